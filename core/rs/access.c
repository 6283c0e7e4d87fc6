/* What a request may do, and the hints for one that may not (RFC 9200 sections 5.10.2 and 5.3). */
#include <acecore/rs.h>

#include "base/bits.h"
#include "base/bytes.h"
#include "base/numbers.h"
#include "token/scope.h"
#include "wire/authz_info.h"

/*@ requires \valid_read(rule);
    assigns \nothing;
    ensures \result != 0 <==> Allows(rule, method);
*/
static bool allows(const ace_rule *rule, uint32_t method)
{
    return method >= 1 && method <= 32 && ace_has_bit(rule->methods, method - 1);
}

ace_status ace_rs_authorize(const ace_rs *rs, int64_t now, uint32_t slot, uint32_t method,
                            ace_bytes path)
{
    if (!ace_rs_is_live(rs, now, slot) || rs->slots[slot].state != ACE_SLOT_CONFIRMED)
        return ACE_NO_TOKEN;

    const ace_rule *rules = rs->config->rules;
    uint64_t scopes = ace_unsigned(rs->slots[slot].scopes);
    bool covered = false;
    /*@ loop invariant i <= rs->config->rule_count;
        loop invariant covered != 0 <==> CoversPath(rules, i, scopes, path.data, path.size);
        loop invariant !CoversRequest(rules, i, scopes, method, path.data, path.size);
        loop assigns i, covered;
        loop variant rs->config->rule_count - i;
    */
    for (uint32_t i = 0; i < rs->config->rule_count; i++) {
        if (rules[i].scope < ACE_MAX_SCOPES && ace_has_bit(scopes, rules[i].scope) &&
            ace_same(rules[i].path, path)) {
            //@ assert Covers(rules + i, scopes, path.data, path.size);
            if (allows(rules + i, method))
                return ACE_OK;
            covered = true;
        }
    }
    return covered ? ACE_WRONG_METHOD : ACE_FORBIDDEN;
}

/*@ requires ValidConfig(config) && Readable(path);
    assigns \nothing;
*/
static uint64_t scopes_allowing(const ace_rs_config *config, uint32_t method, ace_bytes path)
{
    uint64_t scopes = 0;
    /*@ loop invariant i <= config->rule_count;
        loop assigns i, scopes;
        loop variant config->rule_count - i;
    */
    for (uint32_t i = 0; i < config->rule_count; i++) {
        const ace_rule *rule = config->rules + i;
        if (rule->scope < ACE_MAX_SCOPES && allows(rule, method) && ace_same(rule->path, path))
            scopes = ace_with_bit(scopes, rule->scope);
    }
    return scopes;
}

ace_result ace_rs_hints(const ace_rs *rs, int64_t now, uint32_t method, ace_bytes path,
                        ace_rs_work *work, ace_buffer out)
{
    (void)now;
    const ace_rs_config *config = rs->config;
    ace_buffer room = ace_room(work->plain, ACE_MAX_TOKEN);
    uint64_t scopes = scopes_allowing(config, method, path);
    uint32_t size = ace_scope_write(config->scopes, config->scope_count, scopes, room);

    ace_hints hints = {0};
    hints.as = ace_item_if_any(ACE_TEXT, config->as_uri);
    if (config->audience_count > 0)
        hints.audience = ace_item_of(ACE_TEXT, config->audiences[0]);
    hints.scope = ace_item_if_any(ACE_TEXT, ace_written(size, room));
    return ace_finish(ace_hints_encode(0, hints, out));
}

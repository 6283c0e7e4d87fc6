/* AS Request Creation Hints (RFC 9200 section 5.3). */
#include <acecore/rs.h>

#include "base/bits.h"
#include "base/bytes.h"
#include "rs/access.h"
#include "rs/cnonce.h"
#include "token/aif.h"
#include "token/scope.h"
#include "wire/authz_info.h"

/*@ requires ValidConfig(config) && Readable(path);
    assigns \nothing;
*/
static uint64_t scopes_allowing(const ace_rs_config *config, uint32_t method, ace_bytes path)
{
    uint64_t scopes = 0;
    uint32_t deciding = ace_deciding_size(config->rules, config->rule_count, path);
    /*@ loop invariant i <= config->rule_count;
        loop assigns i, scopes;
        loop variant config->rule_count - i;
    */
    for (uint32_t i = 0; i < config->rule_count; i++) {
        const ace_rule *rule = config->rules + i;
        uint32_t scope = ace_rule_scope(rule);
        if (scope < ACE_MAX_SCOPES && ace_rule_allows(rule, method) &&
            rule->path.size == deciding && ace_rule_reaches(rule, path))
            scopes = ace_with_bit(scopes, scope);
    }
    return scopes;
}

/*@ requires ValidConfig(config) && Readable(path);
    assigns \nothing;
*/
static bool has_permission_for(const ace_rs_config *config, uint32_t method, ace_bytes path)
{
    /*@ loop assigns i;
        loop variant config->permission_count - i;
    */
    for (uint32_t i = 0; i < config->permission_count; i++) {
        if (config->permissions[i].method == method && ace_same(config->permissions[i].path, path))
            return true;
    }
    return false;
}

/*@ requires ValidConfig(config) && Readable(path) && Writable(room) && room.size < ACE_FULL;
    assigns room.data[0 .. room.size - 1];
    ensures Readable(\result.bytes);
*/
static ace_item needed_scope(const ace_rs_config *config, uint32_t method, ace_bytes path,
                             ace_buffer room)
{
    if (!ace_with(ACE_PART_AIF) || !config->aif_hints) {
        uint64_t scopes = scopes_allowing(config, method, path);
        uint32_t size = ace_scope_write(config->scopes, config->scope_count, scopes, room);
        return ace_item_if_any(ACE_TEXT, ace_written(size, room));
    }
    ace_permission wanted = {path, method};
    uint32_t size =
        has_permission_for(config, method, path) ? ace_aif_write_one(wanted, false, room) : 0;
    if (size > ACE_MAX_SCOPE) /* no token could hold the path encoded */
        size = ace_aif_write_one(wanted, true, room);
    return ace_item_if_any(ACE_BYTES, ace_written(size, room));
}

/*@ requires ValidConfig(config) && Readable(path) && \valid(work) && Writable(out);
    assigns work->plain[0 .. ACE_MAX_TOKEN - 1], work->nonce[0 .. ACE_NONCE_SIZE - 1],
            out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
static ace_result write_hints(const ace_rs_config *config, uint32_t method, ace_bytes path,
                              ace_cnonce cnonce, ace_rs_work *work, ace_buffer out)
{
    ace_buffer room = ace_room(work->nonce, ACE_NONCE_SIZE);
    uint32_t size = cnonce.until > 0 ? ace_put_number(0, cnonce.value, ACE_NONCE_SIZE, room) : 0;
    ace_hints hints = {0};
    hints.as = ace_item_if_any(ACE_TEXT, config->as_uri);
    if (config->audience_count > 0)
        hints.audience = ace_item_of(ACE_TEXT, config->audiences[0]);
    hints.scope = needed_scope(config, method, path, ace_room(work->plain, ACE_MAX_TOKEN));
    hints.cnonce = ace_item_if_any(ACE_BYTES, ace_written(size, room));
    return ace_finish(ace_hints_encode(0, hints, out));
}

ace_hinted ace_rs_hints(ace_rs *rs, int64_t now, uint32_t method, ace_bytes path, ace_rs_work *work,
                        ace_buffer out)
{
    ace_cnonce cnonce = {0, 0};
    bool wanted = ace_with_cnonces() && ace_cnonce_needed(rs);
    if (wanted)
        cnonce = ace_cnonce_issue(rs, now, work->nonce);
    ace_result written = {ACE_PORT_FAILED, 0};
    if (!wanted || cnonce.until > 0)
        written = write_hints(rs->config, method, path, cnonce, work, out);
    ace_hinted hinted = {written.status, written.size, cnonce.value};
    return hinted;
}

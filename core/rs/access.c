/* What a request may do (RFC 9200 section 5.10.2). */
#include "rs/access.h"

#include "base/bits.h"
#include "base/bytes.h"
#include "base/numbers.h"
#include "rs/kept.h"
#include "rs/table.h"

bool ace_rule_allows(const ace_rule *rule, uint32_t method)
{
    return method >= 1 && method <= 32 && ace_has_bit(rule->methods, method - 1);
}

/*@ requires ValidRules(rules, count) && Readable(path);
    assigns \nothing;
    ensures RulesSay(\result, rules, count, scopes, method, deciding, path.data, path.size);
*/
static ace_status by_rules(const ace_rule *rules, uint32_t count, uint64_t scopes, uint32_t method,
                           uint32_t deciding, ace_bytes path)
{
    bool covered = false;
    /*@ loop invariant i <= count;
        loop invariant covered != 0 <==> CoversPath(rules, i, scopes, deciding, path.data, path.size);
        loop invariant !CoversRequest(rules, i, scopes, method, deciding, path.data, path.size);
        loop assigns i, covered;
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count; i++) {
        uint32_t scope = ace_rule_scope(rules + i);
        if (scope < ACE_MAX_SCOPES && ace_has_bit(scopes, scope) &&
            rules[i].path.size == deciding && ace_rule_reaches(rules + i, path)) {
            //@ assert Covers(rules + i, scopes, deciding, path.data, path.size);
            if (ace_rule_allows(rules + i, method))
                return ACE_OK;
            covered = true;
        }
    }
    return covered ? ACE_WRONG_METHOD : ACE_FORBIDDEN;
}

/*@ requires ValidRs(rs) && slot < rs->capacity && i < rs->config->permission_count;
    assigns \nothing;
    ensures \result != 0 <==> HasPermission(rs, slot, i);
*/
static bool has_permission(const ace_rs *rs, uint32_t slot, uint32_t i)
{
    if (i < ACE_MAX_SCOPES)
        return ace_has_bit(ace_unsigned(rs->slots[slot].scopes), i);
    return ace_with(ACE_PART_CLAIMS) && ace_kept_gives(rs, slot, i);
}

/*@ requires ValidRs(rs) && slot < rs->capacity && Readable(path);
    assigns \nothing;
    ensures AifAccess(\result, rs, slot, method, path.data, path.size);
*/
static ace_status by_permissions(const ace_rs *rs, uint32_t slot, uint32_t method, ace_bytes path)
{
    const ace_permission *permissions = rs->config->permissions;
    uint32_t count = rs->config->permission_count;
    bool covered = false;
    /*@ loop invariant i <= count;
        loop invariant covered != 0 <==> PermitsPath(rs, slot, i, path.data, path.size);
        loop invariant !PermitsRequest(rs, slot, i, method, path.data, path.size);
        loop assigns i, covered;
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count; i++) {
        bool permits = ace_same(permissions[i].path, path) && has_permission(rs, slot, i);
        //@ assert permits != 0 <==> Permits(rs, slot, i, path.data, path.size);
        if (permits && permissions[i].method == method)
            return ACE_OK;
        covered = covered || permits;
    }
    return covered ? ACE_WRONG_METHOD : ACE_FORBIDDEN;
}

ace_status ace_rs_authorize(const ace_rs *rs, int64_t now, uint32_t slot, uint32_t method,
                            ace_bytes path, bool has_query)
{
    if (!ace_rs_is_working(rs, now, slot))
        return ACE_NO_TOKEN;
    const ace_rs_config *config = rs->config;
    uint64_t bits = ace_unsigned(rs->slots[slot].scopes);
    if (rs->slots[slot].aif == 0)
        return by_rules(config->rules, config->rule_count, bits, method,
                        ace_deciding_size(config->rules, config->rule_count, path), path);
    if (!ace_with(ACE_PART_AIF))
        return ACE_FORBIDDEN;
    ace_status status = by_permissions(rs, slot, method, path);
    return status == ACE_OK && has_query ? ACE_FORBIDDEN : status;
}

/* The mistakes in a configuration that would otherwise only show as refusals, or not at all. */
#include "rs/setup.h"

#include "base/parts.h"
#include "rs/reach.h"

/* The checks are inlined in both of their callers, so only ace_rs_check pays for the fields' names. */

/*@ assigns \nothing;
    ensures \result.field == field;
*/
static ACE_INLINE ace_setup_fault setup_fault(const char *field, uint32_t index)
{
    ace_setup_fault fault = {field, index};
    return fault;
}

/*@ requires \valid_read(config);
    assigns \nothing;
    ensures \result == \null <==> BuiltIn(config);
*/
static ACE_INLINE const char *needs_other_part(const ace_rs_config *config)
{
    if (!ace_with(ACE_PART_AIF) && (config->permission_count > 0 || config->aif_hints))
        return config->aif_hints ? "aif_hints" : "permission_count";
    if (!ace_with(ACE_PART_WORKFLOW) && config->workflow)
        return "workflow";
    if (!ace_with(ACE_PART_PEERS) && config->max_lifetime > 0)
        return "max_lifetime";
    if (!ace_with(ACE_PART_CLOCKLESS) && config->clockless)
        return "clockless";
    if (!ace_with(ACE_PART_CLOCKLESS) && (config->cnonce_lifetime > 0 || config->exi_window > 0))
        return config->exi_window > 0 ? "exi_window" : "cnonce_lifetime";
    if (!ace_with(ACE_PART_REVOCATION) &&
        (config->revoked_count > 0 || config->introspection_rate > 0))
        return config->revoked_count > 0 ? "revoked_count" : "introspection_rate";
    return !ace_with(ACE_PART_CLAIMS) && config->claims_count > 0 ? "claims_count" : 0;
}

/*@ requires \valid_read(config);
    assigns \nothing;
    ensures \result == \null <==> CountsFit(config);
*/
static ACE_INLINE const char *wrong_count(const ace_rs_config *config)
{
    if (config->key_count == 0 || config->key_count > ACE_MAX_KEYS)
        return "key_count";
    if (config->scope_count > ACE_MAX_SCOPES)
        return "scope_count";
    if (config->permission_count >
        (config->claims_count > 0 ? ACE_MAX_PERMISSIONS : ACE_MAX_SCOPES))
        return "permission_count";
    return config->max_clients == 0 ? "max_clients" : 0;
}

/*@ assigns \nothing;
    ensures \result != 0 <==> KeySizeFits(alg, size);
*/
static ACE_INLINE bool suits_algorithm(int32_t alg, uint32_t size)
{
    if (size == 0)
        return true;
    if (alg == ACE_HMAC_256_64 || alg == ACE_HMAC_256_256)
        return size >= 32;
    return size == (alg == ACE_ES256                                      ? 65u
                    : alg == ACE_A256GCM || alg == ACE_AES_CCM_16_128_256 ? 32u
                    : alg == ACE_A192GCM                                  ? 24u
                                                                          : 16u);
}

/*@ requires ValidConfig(config);
    assigns \nothing;
    ensures \result.field == \null <==> KeysFit(config->keys, config->key_count);
*/
static ACE_INLINE ace_setup_fault wrong_key(const ace_rs_config *config)
{
    /*@ loop invariant i <= config->key_count && KeysFit(config->keys, i);
        loop assigns i;
        loop variant config->key_count - i;
    */
    for (uint32_t i = 0; i < config->key_count; i++)
        if (!suits_algorithm(config->keys[i].alg, config->keys[i].key.bytes.size))
            return setup_fault("keys.key", i);
    return setup_fault(0, 0);
}

/*@ requires Readable(path);
    assigns \nothing;
    ensures longest == UINT32_MAX ==> (\result != 0 <==> Rooted(path.data, path.size));
*/
static ACE_INLINE bool is_rooted(ace_bytes path, uint32_t longest)
{
    return path.size > 0 && path.size <= longest && path.data[0] == '/';
}

/*@ requires \valid_read(rule);
    assigns \nothing;
    ensures \result != 0 <==> RuleScopeFits(rule, scope_count);
*/
static ACE_INLINE bool has_known_scope(const ace_rule *rule, uint32_t scope_count)
{
    uint32_t scope = ace_rule_scope(rule);
    return (scope < scope_count || scope == ACE_NO_SCOPE) &&
           (ace_with(ACE_PART_SUBTREES) || !ace_rule_is_subtree(rule));
}

/*@ requires ValidConfig(config);
    assigns \nothing;
    ensures longest == UINT32_MAX ==>
      (\result.field == \null <==> RulesFit(config->rules, config->rule_count, config->scope_count));
*/
static ACE_INLINE ace_setup_fault wrong_rule(const ace_rs_config *config, uint32_t longest)
{
    /*@ loop invariant i <= config->rule_count;
        loop invariant longest == UINT32_MAX ==> RulesFit(config->rules, i, config->scope_count);
        loop assigns i;
        loop variant config->rule_count - i;
    */
    for (uint32_t i = 0; i < config->rule_count; i++) {
        if (!has_known_scope(config->rules + i, config->scope_count))
            return setup_fault("rules.scope", i);
        if (!is_rooted(config->rules[i].path, longest))
            return setup_fault("rules.path", i);
    }
    return setup_fault(0, 0);
}

/*@ requires ValidConfig(config);
    assigns \nothing;
    ensures longest == UINT32_MAX ==>
      (\result.field == \null <==> PermissionsFit(config->permissions, config->permission_count));
*/
static ACE_INLINE ace_setup_fault wrong_permission(const ace_rs_config *config, uint32_t longest)
{
    /*@ loop invariant i <= config->permission_count;
        loop invariant longest == UINT32_MAX ==> PermissionsFit(config->permissions, i);
        loop assigns i;
        loop variant config->permission_count - i;
    */
    for (uint32_t i = 0; i < config->permission_count; i++)
        if (!is_rooted(config->permissions[i].path, longest))
            return setup_fault("permissions.path", i);
    return setup_fault(0, 0);
}

/* No path may have more than `longest` bytes. */
/*@ requires ValidConfig(config);
    assigns \nothing;
    ensures longest == UINT32_MAX ==> (\result.field == \null <==> Sound(config));
*/
static ACE_INLINE ace_setup_fault first_mistake(const ace_rs_config *config, uint32_t longest)
{
    const char *field = needs_other_part(config);
    if (!field)
        field = wrong_count(config);
    if (field)
        return setup_fault(field, 0);
    ace_setup_fault fault = wrong_key(config);
    if (!fault.field)
        fault = wrong_rule(config, longest);
    return fault.field ? fault : wrong_permission(config, longest);
}

bool ace_rs_is_usable(const ace_rs_config *config, uint32_t capacity)
{
    return !first_mistake(config, UINT32_MAX).field && config->max_clients < capacity &&
           capacity <= ACE_MAX_SLOTS &&
           (config->claims_count == 0 || config->claims_count > capacity);
}

ace_setup_fault ace_rs_check(const ace_rs_config *config)
{
    return config->audience_count == 0 ? setup_fault("audience_count", 0)
                                       : first_mistake(config, ACE_MAX_PATH);
}

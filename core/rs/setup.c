/* The mistakes in a configuration that would otherwise only show as refusals, or not at all. */
#include <acecore/rs.h>

#include "base/parts.h"
#include "rs/access.h"

/*@ requires Readable(path);
    assigns \nothing;
*/
static bool is_rooted(ace_bytes path)
{
    return path.size > 0 && path.size <= ACE_MAX_PATH && path.data[0] == '/';
}

/* A key with no bytes is a handle, or is filled in later. */
/*@ assigns \nothing; */
static bool suits_algorithm(int32_t alg, uint32_t size)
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

/*@ assigns \nothing; */
static ace_setup_fault setup_fault(const char *field, uint32_t index)
{
    ace_setup_fault fault = {field, index};
    return fault;
}

/*@ requires \valid_read(rule) && Readable(rule->path);
    assigns \nothing;
*/
static const char *rule_fault(const ace_rule *rule, uint32_t scope_count)
{
    uint32_t scope = ace_rule_scope(rule);
    if (scope >= scope_count && scope != ACE_NO_SCOPE)
        return "rules.scope";
    if (ace_rule_is_subtree(rule) && !ace_with(ACE_PART_SUBTREES))
        return "rules.scope";
    return is_rooted(rule->path) ? 0 : "rules.path";
}

/*@ requires ValidConfig(config);
    assigns \nothing;
*/
static ace_setup_fault rights_fault(const ace_rs_config *config)
{
    /*@ loop assigns i;
        loop variant config->rule_count - i;
    */
    for (uint32_t i = 0; i < config->rule_count; i++) {
        const char *field = rule_fault(config->rules + i, config->scope_count);
        if (field)
            return setup_fault(field, i);
    }
    /*@ loop assigns i;
        loop variant config->permission_count - i;
    */
    for (uint32_t i = 0; i < config->permission_count; i++)
        if (!is_rooted(config->permissions[i].path))
            return setup_fault("permissions.path", i);
    return setup_fault(0, 0);
}

ace_setup_fault ace_rs_check(const ace_rs_config *config)
{
    if (config->audience_count == 0)
        return setup_fault("audience_count", 0);
    if (config->key_count == 0 || config->key_count > ACE_MAX_KEYS)
        return setup_fault("key_count", 0);
    if (config->scope_count > ACE_MAX_SCOPES)
        return setup_fault("scope_count", 0);
    if (config->permission_count > ACE_MAX_SCOPES)
        return setup_fault("permission_count", 0);
    /*@ loop assigns i;
        loop variant config->key_count - i;
    */
    for (uint32_t i = 0; i < config->key_count; i++)
        if (!suits_algorithm(config->keys[i].alg, config->keys[i].key.bytes.size))
            return setup_fault("keys.key", i);
    return rights_fault(config);
}

#include "rs_export.h"

#include <acecore/device.h>

#include "adapters/host/bytes.h"
#include "rs_config.h"
#include "services/common/c_source.h"

static const char *const METHOD_NAMES[] = {
    [ACE_GET] = "GET", [ACE_POST] = "POST", [ACE_PUT] = "PUT", [ACE_DELETE] = "DELETE"};

static void put_list_fields(FILE *out, const char *one, const char *array, uint32_t count)
{
    if (count > 0)
        fprintf(out, "    .%ss = %s,\n    .%s_count = %u,\n", one, array, one, count);
}

static void put_names(FILE *out, const char *array, const ace_bytes *names, uint32_t count)
{
    if (count == 0)
        return;
    fprintf(out, "\nstatic const ace_bytes %s[] = {\n", array);
    for (uint32_t i = 0; i < count; i++) {
        fputs("    ", out);
        put_literal(out, names[i], true);
        fputs(",\n", out);
    }
    fputs("};\n", out);
}

static void put_keys(FILE *out, const ace_rs_config *config)
{
    fputs("\nstatic const ace_trusted_key DEVICE_KEYS[] = {", out);
    for (const ace_trusted_key *key = config->keys; key < config->keys + config->key_count; key++) {
        fputs(key == config->keys ? "{\n" : ", {\n", out);
        put_bytes_field(out, "issuer", key->issuer, true);
        put_bytes_field(out, "kid", key->kid, false);
        put_bytes_field(out, "key.bytes", key->key.bytes, false);
        put_number_field(out, "alg", key->alg);
        put_number_field(out, "authority", key->authority);
        put_number_field(out, "exclusive", key->exclusive);
        put_bytes_field(out, "derivation.bytes", key->derivation.bytes, false);
        put_number_field(out, "milliseconds", key->milliseconds);
        fputc('}', out);
    }
    fputs("};\n", out);
}

/* Each of the file's rules has one method, or none. */
static void put_rule(FILE *out, const ace_rule *rule)
{
    uint32_t scope = rule->scope % ACE_AND_BELOW;
    fprintf(out, "    %s(", rule->scope >= ACE_AND_BELOW ? "ACE_SUBTREE" : "ACE_RULE");
    if (scope == ACE_NO_SCOPE)
        fputs("ACE_NO_SCOPE, ", out);
    else
        fprintf(out, "%u, ", scope);
    put_string(out, rule->path, true);
    fprintf(out, ", %s),\n",
            rule->methods ? METHOD_NAMES[__builtin_ctz(rule->methods) + 1] : "NONE");
}

static void put_rules(FILE *out, const ace_rs_config *config)
{
    if (config->rule_count == 0)
        return;
    fputs("\n/* The number is that of a scope in DEVICE_SCOPES. */\n"
          "static const ace_rule DEVICE_RULES[] = {\n",
          out);
    for (uint32_t i = 0; i < config->rule_count; i++)
        put_rule(out, &config->rules[i]);
    fputs("};\n", out);
}

static void put_permissions(FILE *out, const ace_rs_config *config)
{
    if (config->permission_count == 0)
        return;
    fputs("\n#if ACE_WITH_AIF\nstatic const ace_permission DEVICE_PERMISSIONS[] = {\n", out);
    for (uint32_t i = 0; i < config->permission_count; i++) {
        fputs("    {", out);
        put_literal(out, config->permissions[i].path, true);
        fprintf(out, ", ACE_%s},\n", METHOD_NAMES[config->permissions[i].method]);
    }
    fputs("};\n", out);
    if (config->claims_count > 0)
        fprintf(out,
                "\n/* So many permissions need this room: one more entry than there are slots. */\n"
                "#ifndef DEVICE_CLAIMS_COUNT\n#define DEVICE_CLAIMS_COUNT %u\n#endif\n"
                "static ace_rs_claims DEVICE_CLAIMS[DEVICE_CLAIMS_COUNT];\n",
                ACE_DEVICE_CLAIMS(config->max_clients));
    fputs("#endif\n", out);
}

static void put_settings(FILE *out, const ace_rs_config *config)
{
#define PUT_SETTING(name) put_number_field(out, #name, config->name)
    PUT_SETTING(max_clients);
    PUT_SETTING(pending_lifetime);
    PUT_SETTING(token_rate);
    PUT_SETTING(cnonce_lifetime);
    PUT_SETTING(exi_window);
    PUT_SETTING(clockless);
    PUT_SETTING(exi_decimal);
    PUT_SETTING(aif_hints);
    PUT_SETTING(workflow);
    PUT_SETTING(allow_no_expiry);
    PUT_SETTING(omit_absent_salt);
    PUT_SETTING(introspection_rate);
    PUT_SETTING(max_lifetime);
#undef PUT_SETTING
}

/* `blockwise` is left out: it suits only a stack that gathers the blocks, and ACE_DEVICE sets it. */
static void put_config(FILE *out, const ace_rs_config *config)
{
    fputs("\nstatic const ace_rs_config DEVICE_CONFIG = {\n", out);
    put_list_fields(out, "audience", "DEVICE_AUDIENCES", config->audience_count);
    put_list_fields(out, "key", "DEVICE_KEYS", config->key_count);
    put_list_fields(out, "scope", "DEVICE_SCOPES", config->scope_count);
    put_list_fields(out, "rule", "DEVICE_RULES", config->rule_count);
    fputs("#if ACE_WITH_AIF\n", out);
    put_list_fields(out, "permission", "DEVICE_PERMISSIONS", config->permission_count);
    if (config->claims_count > 0)
        fputs("    .claims = DEVICE_CLAIMS,\n    .claims_count = DEVICE_CLAIMS_COUNT,\n", out);
    fputs("#endif\n", out);
    put_bytes_field(out, "as_uri", config->as_uri, true);
    put_bytes_field(out, "links", config->links, true);
    put_settings(out, config);
    fputs("};\n", out);
}

bool rs_export(const char *path, FILE *out, problem *why)
{
    rs_config *config = rs_config_load(path, why);
    if (!config)
        return false;
    const ace_rs_config *core = &config->core;
    put_export_notice(out);
    put_names(out, "DEVICE_AUDIENCES", core->audiences, core->audience_count);
    put_keys(out, core);
    put_names(out, "DEVICE_SCOPES", core->scopes, core->scope_count);
    put_rules(out, core);
    put_permissions(out, core);
    put_config(out, core);
    if (rs_config_shares_context(config))
        put_keying(out, config->as_keying);
    rs_config_free(config);
    return true;
}

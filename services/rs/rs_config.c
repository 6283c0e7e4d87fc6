#include "rs_config.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "adapters/host/bytes.h"
#include "rs_certificate.h"
#include "services/common/block_setting.h"
#include "services/transport/server.h"

enum {
    DEFAULT_MAX_CLIENTS = 64,
    DEFAULT_TOKEN_RATE = 200,
    DEFAULT_MAX_OBSERVERS = 256,
    INTROSPECTION_RATE = 20,
    MOST_OBSERVERS = 4096
};

static const char AUTHZ_LINK[] = "</authz-info>;rt=\"ace.ai\"";
static const char *const METHOD_KEYS[] = {
    [ACE_GET] = "get", [ACE_POST] = "post", [ACE_PUT] = "put", [ACE_DELETE] = "delete"};

static void read_audiences(rs_config *config, const config_section *rs)
{
    ace_bytes names = text_bytes(config_text(rs, "audience", CONFIG_REQUIRED));
    unsigned line = config_line(rs, "audience");
    for (ace_bytes name = next_word(&names); name.size > 0; name = next_word(&names)) {
        if (name.size > URI_MAX_PART)
            config_fault(rs->file, line, "audience is longer than %d bytes", URI_MAX_PART);
        else if (config->core.audience_count == MAX_AUDIENCES)
            config_fault(rs->file, line, "more than %d audiences", MAX_AUDIENCES);
        else
            config->audiences[config->core.audience_count++] = name;
    }
}

static void read_limits(rs_config *config, const config_section *rs)
{
    ace_rs_config *core = &config->core;
    core->max_clients =
        config_number(rs, "max_clients", 1, ACE_MAX_SLOTS - PENDING_SLOTS, DEFAULT_MAX_CLIENTS);
    core->token_rate = config_number(rs, "token_rate", 0, INT32_MAX, DEFAULT_TOKEN_RATE);
    core->pending_lifetime = config_number(rs, "pending_lifetime", 1, INT32_MAX, 0);
    config->max_observers =
        config_number(rs, "max_observers", 0, MOST_OBSERVERS, DEFAULT_MAX_OBSERVERS);
    config->block_size = config_block_size(rs);
}

static void read_timekeeping(rs_config *config, const config_section *rs)
{
    ace_rs_config *core = &config->core;
    core->clockless = config_choice(rs, "clock", "none", "system");
    core->cnonce_lifetime = config_number(rs, "cnonce", 0, INT32_MAX, 0);
    core->exi_decimal = config_choice(rs, "exi_sequence", "decimal", "binary");
    core->exi_window = config_number(rs, "exi_window", 0, INT32_MAX, 0);
    core->max_lifetime = config_number(rs, "max_lifetime", 0, INT32_MAX, 0);
    core->allow_no_expiry = config_choice(rs, "allow_no_expiry", "true", "false");
    config->has_state = read_state_path(rs, CONFIG_OPTIONAL, &config->state);
    if (core->clockless && !config->has_state)
        config_fault(rs->file, config_line(rs, "clock"),
                     "clock = none needs a state file, to remember which tokens have expired");
}

bool rs_config_needs_as(const rs_config *config)
{
    return config->recheck_interval > 0 || config->has_revocation;
}

bool rs_config_shares_context(const rs_config *config)
{
    return rs_config_needs_as(config) || config->core.workflow;
}

static void read_dealings_with_as(rs_config *config, const config_section *rs)
{
    config->recheck_interval = config_number(rs, "introspect", 1, INT32_MAX, 0);
    config->has_revocation = config_choice(rs, "revocation", "true", "false");
    config->revocation_grace = config_number(rs, "revocation_grace", 1, INT32_MAX, 0);
    if (config->revocation_grace > 0 && !config->has_revocation)
        config_fault(rs->file, config_line(rs, "revocation_grace"),
                     "revocation_grace needs revocation = true");
    config->core.introspection_rate = config->recheck_interval > 0 ? INTROSPECTION_RATE : 0;
    config->core.workflow = config_choice(rs, "workflow", "true", "false");
    const char *key = config->has_revocation  ? "revocation"
                      : config->core.workflow ? "workflow"
                                              : "introspect";
    if (rs_config_shares_context(config) && !config->has_state)
        config_fault(rs->file, config_line(rs, key),
                     "%s needs a state file, to never reuse a nonce with the AS", key);
}

static void read_rs(rs_config *config)
{
    const config_section *rs = config_section_named(
        &config->file, "rs",
        "audience listen state scopes hints absent_salt max_clients max_observers token_rate "
        "pending_lifetime clock cnonce exi_sequence exi_window allow_no_expiry max_lifetime "
        "introspect revocation revocation_grace workflow certificate block_size " KEY_PAIR_KEYS);
    read_audiences(config, rs);
    config->listen = config_text(rs, "listen", CONFIG_OPTIONAL);
    if (!config->listen)
        config->listen = DEFAULT_RS_LISTEN;
    problem why;
    if (!udp_check_listen(config->listen, &why))
        config_fault(rs->file, config_line(rs, "listen"), "%s", why.text);
    config->has_dtls = udp_listens_securely(config->listen);
    read_key_pair(rs, &config->own_key);
    config->own_key.chain = read_certificate(rs, &config->own_key);
    if (!add_scopes(&config->scopes, config_text(rs, "scopes", CONFIG_OPTIONAL), &why))
        config_fault(rs->file, config_line(rs, "scopes"), "%s", why.text);
    config->core.aif_hints = config_choice(rs, "hints", "aif", "text");
    config->core.omit_absent_salt = read_omit_absent_salt(rs);
    read_limits(config, rs);
    read_timekeeping(config, rs);
    read_dealings_with_as(config, rs);
}

static void read_as(rs_config *config)
{
    const config_section *as =
        config_section_named(&config->file, "as", "uri " TRUST_KEYS " " CONTEXT_KEYS);
    config->core.as_uri = read_as_uri(as, &config->as_uri);
    read_trusted_keys(as, &config->trusted);
    config->as_keying =
        read_as_keying(as, rs_config_shares_context(config) ? CONFIG_REQUIRED : CONFIG_OPTIONAL);
    config->ignores_clock = read_ignores_clock(as, config->as_keying);
    uint32_t id_size = config->as_keying.recipient_id.size;
    if (config->core.workflow && (id_size == 2 || id_size == 3))
        config_fault(as->file, config_line(as, "recipient_id"),
                     "with workflow, recipient_id must not have 2 or 3 bytes, as clients' IDs do");
    const ace_trusted_key *first = &config->trusted.keys[0];
    if (config->recheck_interval > 0 && (first->alg == ACE_ES256 || first->alg == ACE_HMAC_256_64 ||
                                         first->alg == ACE_HMAC_256_256))
        config_fault(as->file, config_line(as, "token_alg"),
                     "with introspect, the first token_key must be one that encrypts");
}

/* The place that holds this path, or would. */
static resource **place_of(const rs_config *config, ace_bytes path)
{
    size_t at = 0;
    for (uint32_t i = 0; i < path.size; i++)
        at = (at + path.data[i]) * 1000003;
    at %= config->by_path_size;
    while (config->by_path[at] && !same_bytes(config->by_path[at]->path, path))
        at = (at + 1) % config->by_path_size;
    return &config->by_path[at];
}

resource *rs_config_resource(const rs_config *config, ace_bytes path)
{
    resource *found = *place_of(config, path);
    for (uint32_t size = path.size; !found && size-- > 1;) {
        if (path.data[size - 1] != '/' && path.data[size] != '/')
            continue;
        resource *above = *place_of(config, (ace_bytes){path.data, size});
        found = above && above->is_subtree ? above : NULL;
    }
    return found;
}

/* What is wrong with a resource's path, or NULL. */
static const char *path_fault(const rs_config *config, const char *path)
{
    if (!path || path[0] != '/')
        return "does not start with /";
    if (strlen(path) > ACE_MAX_PATH)
        return "is too long";
    if (strcmp(path, "/authz-info") == 0 || strcmp(path, "/.well-known/core") == 0)
        return "is the server's own";
    return *place_of(config, text_bytes(path)) ? "belongs to another resource" : NULL;
}

static uint32_t reach_of(const resource *target)
{
    return target->is_subtree ? ACE_AND_BELOW : 0;
}

static void read_rules(rs_config *config, const config_section *section, uint32_t method,
                       const resource *target)
{
    const char *key = METHOD_KEYS[method];
    ace_bytes names = text_bytes(config_text(section, key, CONFIG_OPTIONAL));
    for (ace_bytes name = next_word(&names); name.size > 0; name = next_word(&names)) {
        ace_rule *rule = &config->rules[config->core.rule_count++];
        *rule = (ace_rule){.methods = ACE_METHOD(method), .path = target->path};
        problem why;
        if (!scope_number(&config->scopes, name, &rule->scope, &why))
            config_fault(section->file, config_line(section, key), "%s", why.text);
        rule->scope += reach_of(target);
    }
}

static void add_permissions(rs_config *config, const char *path)
{
    uint32_t *count = &config->core.permission_count;
    if (*count + ACE_DELETE > ACE_MAX_PERMISSIONS) {
        if (config->beyond_aif_count++ == 0)
            config->first_beyond_aif = path;
        return;
    }
    for (uint32_t method = ACE_GET; method <= ACE_DELETE; method++)
        config->permissions[(*count)++] = (ace_permission){text_bytes(path), method};
}

static void read_resource(rs_config *config, const config_section *section)
{
    config_allow_keys(section, "path value get put post delete aif subtree");
    const char *path = config_text(section, "path", CONFIG_REQUIRED);
    const char *fault = path_fault(config, path);
    if (fault)
        config_fault(section->file, config_line(section, "path"), "the path %s", fault);
    resource *added = &config->resources[config->resource_count++];
    added->path = text_bytes(path);
    *place_of(config, added->path) = added;
    ace_bytes value = text_bytes(config_text(section, "value", CONFIG_OPTIONAL));
    if (!resource_set(added, value, ACE_FORMAT_TEXT))
        config_fault(section->file, config_line(section, "value"),
                     "the value is longer than %d bytes", MAX_VALUE);
    added->is_subtree = config_choice(section, "subtree", "true", "false");
    uint32_t first_rule = config->core.rule_count;
    for (uint32_t method = ACE_GET; method < COUNT(METHOD_KEYS); method++)
        read_rules(config, section, method, added);
    if (config->core.rule_count == first_rule) /* no subtree above it may give it away */
        config->rules[config->core.rule_count++] =
            (ace_rule){ACE_NO_SCOPE + reach_of(added), 0, added->path};
    if (!config_choice(section, "aif", "false", "true"))
        add_permissions(config, path);
}

static void read_resources(rs_config *config)
{
    config_file *file = &config->file;
    config->resources = allocate(file->section_count, sizeof(resource));
    config->by_path_size = 2 * file->section_count + 1;
    config->by_path = allocate(config->by_path_size, sizeof(resource *));
    /* Each rule takes at least a letter and a separator of the file. */
    config->rules = allocate(file->size / 2 + 1, sizeof(ace_rule));
    for (size_t i = 0; i < file->section_count; i++)
        if (config_label(&file->sections[i], "resource"))
            read_resource(config, &file->sections[i]);
}

/* The CoRE Link Format. "osc" marks a resource that needs OSCORE (RFC 8613 section 9). */
static char *make_links(const rs_config *config)
{
    enum { MOST_PER_LINK = (size_t)3 * ACE_MAX_PATH + sizeof ",<>;osc" };
    char *links = allocate(config->resource_count + 1, MOST_PER_LINK);
    char *end = stpcpy(links, AUTHZ_LINK);
    for (size_t i = 0; i < config->resource_count; i++) {
        ace_bytes path = config->resources[i].path;
        end = stpcpy(end, ",<");
        for (uint32_t at = 0; at < path.size; at++) {
            uint8_t byte = path.data[at];
            end += sprintf(end, isalnum(byte) || strchr("/-._~", byte) ? "%c" : "%%%02X", byte);
        }
        end = stpcpy(end, config->has_dtls ? ">" : ">;osc");
    }
    return links;
}

rs_config *rs_config_load(const char *path, problem *why)
{
    rs_config *config = allocate(1, sizeof *config);
    config_open(&config->file, path, why);
    config_allow_sections(&config->file, "rs as", "resource key");
    read_rs(config);
    read_as(config);
    read_resources(config);
    if (config->file.failed) {
        rs_config_free(config);
        return NULL;
    }
    config->links = make_links(config);
    ace_rs_config *core = &config->core;
    core->audiences = config->audiences;
    core->keys = config->trusted.keys;
    core->key_count = config->trusted.count;
    core->permissions = config->permissions;
    core->scopes = config->scopes.names;
    core->scope_count = config->scopes.count;
    core->rules = config->rules;
    core->links = text_bytes(config->links);
    core->blockwise = true;
    if (core->permission_count > ACE_MAX_SCOPES) {
        core->claims_count = core->max_clients + PENDING_SLOTS + 1;
        core->claims = allocate(core->claims_count, sizeof *core->claims);
    }
    return config;
}

void rs_config_free(rs_config *config)
{
    if (!config)
        return;
    config_close(&config->file);
    for (size_t i = 0; i < config->resource_count; i++)
        free(config->resources[i].value);
    free(config->resources);
    chain_free(config->own_key.chain);
    free(config->by_path);
    free(config->rules);
    free(config->core.claims);
    free(config->links);
    release_secret(config, sizeof *config);
}

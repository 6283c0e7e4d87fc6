#include "rs_config.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "adapters/host/bytes.h"
#include "adapters/udp/server.h"

enum { DEFAULT_MAX_CLIENTS = 64, MAX_KID = 32 };

static const char AUTHZ_LINK[] = "</authz-info>;rt=\"ace.ai\"";
static const char *const METHOD_KEYS[] = {
    [ACE_GET] = "get", [ACE_POST] = "post", [ACE_PUT] = "put", [ACE_DELETE] = "delete"};

static void read_rs(rs_config *config)
{
    const config_section *rs = config_section_named(
        &config->file, "rs",
        "audience listen state scopes max_clients allow_no_expiry absent_salt");
    config->audience = text_bytes(config_text(rs, "audience", CONFIG_REQUIRED));
    if (config->audience.size > URI_MAX_PART)
        config_fault(rs->file, config_line(rs, "audience"), "audience is longer than %d bytes",
                     URI_MAX_PART);
    config->listen = config_text(rs, "listen", CONFIG_OPTIONAL);
    if (!config->listen)
        config->listen = DEFAULT_RS_LISTEN;
    problem why;
    if (!udp_check_listen(config->listen, &why))
        config_fault(rs->file, config_line(rs, "listen"), "%s", why.text);
    if (!add_scopes(&config->scopes, config_text(rs, "scopes", CONFIG_OPTIONAL), &why))
        config_fault(rs->file, config_line(rs, "scopes"), "%s", why.text);
    config->core.max_clients =
        config_number(rs, "max_clients", 1, ACE_MAX_SLOTS - PENDING_SLOTS, DEFAULT_MAX_CLIENTS);
    config->core.allow_no_expiry = config_choice(rs, "allow_no_expiry", "true", "false");
    config->core.omit_absent_salt = read_omit_absent_salt(rs);
}

static void read_as(rs_config *config)
{
    const config_section *as = config_section_named(
        &config->file, "as", "uri issuer token_alg token_key token_kid shared_key " OSCORE_KEYS);
    coap_uri uri;
    config->core.as_uri = read_as_uri(as, &uri);
    algorithm alg;
    problem why;
    if (!find_algorithm(config_text(as, "token_alg", CONFIG_OPTIONAL), &alg, &why))
        config_fault(as->file, config_line(as, "token_alg"), "%s", why.text);
    ace_trust *trust = &config->trust;
    trust->alg = alg.id;
    trust->issuer = text_bytes(config_text(as, "issuer", CONFIG_OPTIONAL));
    trust->key.bytes = config_hex(as, "token_key", CONFIG_REQUIRED, alg.key_size, alg.key_size);
    trust->kid = config_hex(as, "token_kid", CONFIG_OPTIONAL, 0, MAX_KID);
    trust->exclusive = !config_choice(as, "shared_key", "true", "false");
    read_as_keying(as, CONFIG_OPTIONAL); /* checked only: the RS sends the AS nothing */
}

resource *rs_config_resource(const rs_config *config, ace_bytes path)
{
    for (size_t i = 0; i < config->resource_count; i++)
        if (same_bytes(config->resources[i].path, path))
            return &config->resources[i];
    return NULL;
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
    return rs_config_resource(config, text_bytes(path)) ? "belongs to another resource" : NULL;
}

static void read_rules(rs_config *config, const config_section *section, uint32_t method,
                       ace_bytes path)
{
    const char *key = METHOD_KEYS[method];
    ace_bytes names = text_bytes(config_text(section, key, CONFIG_OPTIONAL));
    for (ace_bytes name = next_word(&names); name.size > 0; name = next_word(&names)) {
        ace_rule *rule = &config->rules[config->core.rule_count++];
        *rule = (ace_rule){.methods = ACE_METHOD(method), .path = path};
        problem why;
        if (!scope_number(&config->scopes, name, &rule->scope, &why))
            config_fault(section->file, config_line(section, key), "%s", why.text);
    }
}

static void read_resource(rs_config *config, const config_section *section)
{
    config_allow_keys(section, "path value get put post delete");
    const char *path = config_text(section, "path", CONFIG_REQUIRED);
    const char *fault = path_fault(config, path);
    if (fault)
        config_fault(section->file, config_line(section, "path"), "the path %s", fault);
    resource *added = &config->resources[config->resource_count++];
    added->path = text_bytes(path);
    ace_bytes value = text_bytes(config_text(section, "value", CONFIG_OPTIONAL));
    if (!resource_set(added, value, ACE_FORMAT_TEXT))
        config_fault(section->file, config_line(section, "value"),
                     "the value is longer than %d bytes", MAX_VALUE);
    for (uint32_t method = ACE_GET; method < COUNT(METHOD_KEYS); method++)
        read_rules(config, section, method, added->path);
}

static void read_resources(rs_config *config)
{
    config_file *file = &config->file;
    config->resources = allocate(file->section_count, sizeof(resource));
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
        end = stpcpy(end, ">;osc");
    }
    return links;
}

rs_config *rs_config_load(const char *path, problem *why)
{
    rs_config *config = allocate(1, sizeof *config);
    config_open(&config->file, path, why);
    config_allow_sections(&config->file, "rs as", "resource");
    read_rs(config);
    read_as(config);
    read_resources(config);
    if (config->file.failed) {
        rs_config_free(config);
        return NULL;
    }
    config->links = make_links(config);
    ace_rs_config *core = &config->core;
    core->audiences = &config->audience;
    core->audience_count = 1;
    core->keys = &config->trust;
    core->key_count = 1;
    core->scopes = config->scopes.names;
    core->scope_count = config->scopes.count;
    core->rules = config->rules;
    core->links = text_bytes(config->links);
    return config;
}

void rs_config_free(rs_config *config)
{
    if (!config)
        return;
    config_close(&config->file);
    free(config->resources);
    free(config->rules);
    free(config->links);
    free(config);
}

#include "client_config.h"

#include <acecore/port.h>
#include <string.h>

#include "adapters/host/bytes.h"

static ace_bytes read_bounded(const config_section *section, const char *key, uint32_t most)
{
    ace_bytes text = text_bytes(config_text(section, key, CONFIG_OPTIONAL));
    if (text.size > most)
        config_fault(section->file, config_line(section, key), "%s is longer than %u bytes", key,
                     most);
    return text;
}

static void read_client(client_config *config)
{
    const config_section *client = config_section_named(
        &config->file, "client", "id state audience scope default_lifetime absent_salt");
    ace_client_config *core = &config->core;
    core->id = read_bounded(client, "id", URI_MAX_PART);
    core->audience = read_bounded(client, "audience", URI_MAX_PART);
    core->scope = read_bounded(client, "scope", ACE_MAX_SCOPE);
    core->default_lifetime = config_number(client, "default_lifetime", 0, INT32_MAX, 0);
    core->omit_absent_salt = read_omit_absent_salt(client);
    read_state_path(client, CONFIG_REQUIRED, &config->state);
}

static void read_as(client_config *config)
{
    const config_section *as = config_section_named(&config->file, "as", "uri " OSCORE_KEYS);
    const coap_uri *uri = &config->as_uri;
    ace_bytes text = read_as_uri(as, &config->as_uri);
    if (uri->port == 0 || uri->query.size > 0 || uri->path.size > ACE_MAX_PATH ||
        (uri->path.size > 0 && memchr(uri->path.data, '%', uri->path.size)))
        config_fault(as->file, config_line(as, "uri"),
                     "bad URI \"%.*s\": the token endpoint needs a port other than 0, and a short "
                     "path with no %% or query",
                     PRINTED(text));
    config->core.token_path = uri->path;
    config->as_keying = read_as_keying(as, CONFIG_REQUIRED);
}

bool client_config_load(client_config *config, const char *path, problem *why)
{
    memset(config, 0, sizeof *config);
    config_open(&config->file, path, why);
    config_allow_sections(&config->file, "client as", NULL);
    read_client(config);
    read_as(config);
    return !config->file.failed;
}

void client_config_close(client_config *config)
{
    config_close(&config->file);
}

bool client_config_digest(const client_config *config, uint8_t *digest)
{
    const ace_client_config *core = &config->core;
    const ace_bytes parts[] = {config->as_keying.sender_id, config->as_keying.recipient_id,
                               core->audience, core->scope,
                               text_bytes(core->omit_absent_salt ? "omit" : "empty")};
    uint8_t key[ACE_PRK_SIZE];
    bool made = ace_port_extract(text_bytes("acecore session owner"),
                                 config->as_keying.master_secret, digest);
    for (size_t i = 0; made && i < COUNT(parts); i++) {
        memcpy(key, digest, sizeof key);
        made = ace_port_expand(key, parts[i], (ace_buffer){digest, ACE_PRK_SIZE});
    }
    return made;
}

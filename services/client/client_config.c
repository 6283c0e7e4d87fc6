#include "client_config.h"

#include <acecore/port.h>
#include <string.h>

#include "adapters/host/bytes.h"

enum { MIN_PSK = 16 };

static ace_bytes read_bounded(const config_section *section, const char *key, uint32_t most)
{
    ace_bytes text = text_bytes(config_text(section, key, CONFIG_OPTIONAL));
    if (text.size > most)
        config_fault(section->file, config_line(section, key), "%s is longer than %u bytes", key,
                     most);
    return text;
}

/* One blank separates the names in a request (RFC 6749 section 3.3), however the file lists them. */
static ace_bytes read_scope(const config_section *client, ace_buffer room)
{
    ace_bytes rest = text_bytes(config_text(client, "scope", CONFIG_OPTIONAL));
    uint32_t size = 0;
    for (ace_bytes name = next_word(&rest); name.size > 0; name = next_word(&rest)) {
        if (size + (size > 0) + name.size > room.size) {
            config_fault(client->file, config_line(client, "scope"),
                         "scope is longer than %u bytes", room.size);
            break;
        }
        if (size > 0)
            room.data[size++] = ' ';
        memcpy(room.data + size, name.data, name.size);
        size += name.size;
    }
    return (ace_bytes){room.data, size};
}

static uint32_t read_upload(const config_section *client)
{
    uint32_t wanted =
        config_number(client, "token_upload", 0, ACE_UPLOAD_AND_TOKEN - ACE_UPLOAD_ONLY, 0);
    if (config_choice(client, "workflow", "true", "false"))
        return ACE_UPLOAD_ONLY + wanted;
    if (config_has_any(client, "token_upload") && !config_has_any(client, "workflow"))
        config_fault(client->file, config_line(client, "token_upload"),
                     "token_upload needs workflow = true");
    return ACE_UPLOAD_OFF;
}

static void read_client(client_config *config)
{
    const config_section *client =
        config_section_named(&config->file, "client",
                             "id state audience scope default_lifetime absent_salt name_profile "
                             "workflow token_upload server " KEY_PAIR_KEYS);
    ace_client_config *core = &config->core;
    core->id = read_bounded(client, "id", URI_MAX_PART);
    core->audience = read_bounded(client, "audience", URI_MAX_PART);
    core->scope = read_scope(client, BUFFER_OF(config->scope));
    core->server = read_bounded(client, "server", URI_MAX_PART);
    core->upload = read_upload(client);
    core->default_lifetime = config_number(client, "default_lifetime", 0, INT32_MAX, 0);
    core->omit_absent_salt = read_omit_absent_salt(client);
    core->name_profile = config_choice(client, "name_profile", "true", "false");
    read_key_pair(client, &config->own_key);
    read_state_path(client, CONFIG_REQUIRED, &config->state);
}

/* The AS binds tokens only to a key that the handshake proved, so the key pair comes first. */
static void read_as_dtls_keys(client_config *config, const config_section *as)
{
    dtls_keys *keys = &config->as_keys;
    keys->peer = read_public_key(as, CONFIG_OPTIONAL);
    if (config->own_key.has_secret && keys->peer.size > 0)
        keys->own = &config->own_key;
    if (config_has_any(as, "psk psk_identity")) {
        keys->identity = config_hex(as, "psk_identity", CONFIG_REQUIRED, 1, URI_MAX_PART);
        keys->psk = config_hex(as, "psk", CONFIG_REQUIRED, MIN_PSK, ACE_MAX_PSK);
    } else if (config->core.as_dtls && !keys->own) {
        config_fault(as->file, config_line(as, "uri"),
                     "a coaps:// AS needs psk and psk_identity, or else its public_key and a key "
                     "pair in [client]");
    }
}

static void read_as(client_config *config)
{
    const config_section *as =
        config_section_named(&config->file, "as", "uri psk psk_identity public_key " CONTEXT_KEYS);
    const coap_uri *uri = &config->as_uri;
    ace_bytes text = read_as_uri(as, &config->as_uri);
    if (uri->port == 0 || uri->query.size > 0 || uri->path.size > ACE_MAX_PATH ||
        (uri->path.size > 0 && memchr(uri->path.data, '%', uri->path.size)))
        config_fault(as->file, config_line(as, "uri"),
                     "bad URI \"%.*s\": the token endpoint needs a port other than 0, and a short "
                     "path with no %% or query",
                     PRINTED(text));
    uint32_t path_size = uri_clean_path(uri, BUFFER_OF(config->token_path));
    config->core.token_path =
        (ace_bytes){config->token_path, path_size == ACE_FULL ? 0 : path_size};
    config->core.as_dtls = uri->secure;
    config->as_keying = read_as_keying(as, uri->secure ? CONFIG_OPTIONAL : CONFIG_REQUIRED);
    config->ignores_clock = read_ignores_clock(as, config->as_keying);
    read_as_dtls_keys(config, as);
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
    ace_port_wipe(BUFFER_OF(config->own_key));
}

bool client_config_use_dtls(client_config *config, const char *mode, problem *why)
{
    if (!mode)
        mode = config->own_key.has_secret ? "rpk" : "psk";
    if (!is_listed(mode, "rpk psk psk-token"))
        return FAIL(why, "--dtls must be rpk, psk or psk-token");
    config->core.dtls = true;
    config->core.token_identity = strcmp(mode, "psk-token") == 0;
    if (strcmp(mode, "rpk") != 0)
        return true;
    config->core.key = public_key_as_pop(&config->own_key.public);
    return config->own_key.has_secret ||
           FAIL(why, "%s: --dtls rpk needs a key pair in [client]", config->file.path);
}

static ace_key secret_with_as(const client_config *config)
{
    const dtls_keys *keys = &config->as_keys;
    if (!config->core.as_dtls)
        return config->as_keying.master_secret;
    return (ace_key){.bytes = keys->own ? BYTES_OF(keys->own->secret) : keys->psk};
}

bool client_config_digest(const client_config *config, uint8_t *digest)
{
    const ace_client_config *core = &config->core;
    const ace_bytes parts[] = {config->as_keying.sender_id,
                               config->as_keying.recipient_id,
                               core->audience,
                               core->scope,
                               text_bytes(core->omit_absent_salt ? "omit" : "empty"),
                               core->key.key};
    size_t count = COUNT(parts) - (core->key.type == ACE_KEY_NONE);
    uint8_t key[ACE_PRK_SIZE];
    bool made =
        ace_port_extract(text_bytes("acecore session owner"), secret_with_as(config), digest);
    for (size_t i = 0; made && i < count; i++) {
        memcpy(key, digest, sizeof key);
        made = ace_port_expand(key, parts[i], (ace_buffer){digest, ACE_PRK_SIZE});
    }
    return made;
}

/* Configuration files and URIs. They are only read: no address or path in them is used. */
#include <string.h>

#include "acecore/oscore.h"
#include "adapters/udp/uri.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/host.h"
#include "fuzz/support/memory.h"
#include "services/client/client_config.h"
#include "services/rs/rs_config.h"

/* The core must be able to work with whatever is accepted. */
static void use_rs(const ace_rs_config *config)
{
    ace_rs rs;
    uint32_t capacity = config->max_clients + 1;
    ace_rs_slot *slots = reserve(capacity * sizeof *slots);
    EXPECT("configuration", ace_rs_init(&rs, config, 0, slots, capacity) == ACE_OK);
    EXPECT("configuration", config->audience_count > 0 && config->key_count > 0);
    for (uint32_t i = 0; i < config->key_count; i++)
        EXPECT("configuration", copy(config->keys[i].key.bytes).size >= 16);
    for (uint32_t i = 0; i < config->rule_count; i++) {
        uint32_t scope = config->rules[i].scope % ACE_AND_BELOW;
        EXPECT("configuration", scope < config->scope_count || config->rules[i].methods == 0);
        EXPECT("configuration", config->rules[i].path.data[0] == '/');
    }
    ace_bytes path = config->rule_count > 0 ? config->rules[0].path : NOTHING;
    ace_rs_hints(&rs, 0, ACE_GET, path, unset(sizeof(ace_rs_work)), room(ACE_MAX_MESSAGE));
}

HARNESS(config_rs)
{
    clear_folder();
    problem why = {""};
    const char *path = put_file("rs.ini", input);
    rs_config *config = rs_config_load(path, &why);
    if (config)
        use_rs(&config->core);
    else
        expect_explained(&why, path);
    rs_config_free(config);
}

static void use_client(const client_config *config)
{
    uint8_t digest[ACE_PRK_SIZE];
    EXPECT("configuration", client_config_digest(config, digest));
    EXPECT("configuration",
           ace_oscore_derive(reserve(sizeof(ace_oscore)), config->as_keying) == ACE_OK);
    EXPECT("configuration",
           ace_client_write_request(config->core, NOTHING, room(ACE_MAX_MESSAGE)).status == ACE_OK);
}

HARNESS(config_client)
{
    clear_folder();
    problem why = {""};
    const char *path = put_file("client.ini", input);
    client_config *config = reserve(sizeof *config);
    if (client_config_load(config, path, &why))
        use_client(config);
    else
        expect_explained(&why, path);
    client_config_close(config);
}

HARNESS(uri)
{
    coap_uri uri;
    problem why = {""};
    if (!uri_parse(input, &uri, &why)) {
        EXPECT("explanation", why.text[0] != '\0');
        return;
    }
    EXPECT("uri", strlen(uri.host) > 0);
    ace_buffer out = room(2 * input.size + 16);
    uint32_t size = uri_options(&uri, ACE_FORMAT_ACE, out).size;
    if (size != ACE_FULL)
        EXPECT("uri", ace_coap_read(join(RAW("\x40\1\0\0"), written(out, size))).status == ACE_OK);
}

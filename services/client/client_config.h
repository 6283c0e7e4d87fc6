/* A client's configuration file. */
#ifndef SERVICES_CLIENT_CLIENT_CONFIG_H
#define SERVICES_CLIENT_CLIENT_CONFIG_H

#include <acecore/client.h>

#include "adapters/gnutls/link.h"
#include "adapters/host/file.h"
#include "services/common/settings.h"

typedef struct {
    ace_client_config core;
    file_path state;
    coap_uri as_uri;
    ace_keying as_keying; /* for a coap:// AS */
    dtls_keys as_keys;    /* for a coaps:// one */
    bool ignores_clock;   /* in its sequence numbers with the AS */
    key_pair own_key;
    uint8_t token_path[ACE_MAX_PATH], scope[ACE_MAX_SCOPE];
    config_file file;
} client_config;

/* Close the configuration whatever the result. */
bool client_config_load(client_config *config, const char *path, problem *why);
void client_config_close(client_config *config);

/* Sets `core` up for a coaps:// RS. `mode` is "rpk", "psk", "psk-token", or NULL for the first that
 * the client has the keys for. */
bool client_config_use_dtls(client_config *config, const char *mode, problem *why);

/* Digests all that a token depends on, so that a changed file uses none of the old tokens. */
bool client_config_digest(const client_config *config, uint8_t *digest);

#endif

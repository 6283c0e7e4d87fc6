/* A resource server's configuration file. */
#ifndef SERVICES_RS_RS_CONFIG_H
#define SERVICES_RS_RS_CONFIG_H

#include <acecore/rs.h>

#include "resource.h"
#include "trusted_keys.h"

/* Room for contexts that no request has confirmed yet, beside max_clients. */
enum { PENDING_SLOTS = 32 };

enum { MAX_AUDIENCES = 16 };

/* `core` points into the rest. */
typedef struct {
    ace_rs_config core;
    const char *listen;
    bool has_dtls;    /* it listens on a coaps:// URI */
    key_pair own_key; /* without its secret, the RS takes only PSKs */
    bool has_state;
    file_path state;
    uint32_t recheck_interval; /* in seconds; 0 without introspection */
    bool has_revocation;
    uint32_t revocation_grace; /* in seconds; 0 for no limit */
    coap_uri as_uri;
    ace_keying as_keying;
    bool ignores_clock; /* in its sequence numbers with the AS */
    uint32_t max_observers;
    uint32_t block_size;
    resource *resources;
    size_t resource_count;
    size_t beyond_aif_count; /* resources that `permissions` has no room for */
    const char *first_beyond_aif;
    /* Private. */
    config_file file;
    ace_bytes audiences[MAX_AUDIENCES];
    trusted_keys trusted;
    ace_permission permissions[ACE_MAX_PERMISSIONS];
    scope_list scopes;
    ace_rule *rules;
    char *links;
    resource **by_path; /* a hash table, at most half full */
    size_t by_path_size;
} rs_config;

/* NULL on failure. */
rs_config *rs_config_load(const char *path, problem *why);
void rs_config_free(rs_config *config);

/* Whether the RS introspects or follows the revocation list. */
bool rs_config_needs_as(const rs_config *config);

/* Whether it does that or takes uploads, and so has an OSCORE context with the AS. */
bool rs_config_shares_context(const rs_config *config);

/* NULL if no resource has this path. */
resource *rs_config_resource(const rs_config *config, ace_bytes path);

#endif

/* What an authorization server remembers, on top of the store's rows. This part has the settings
 * (as_store.c), the devices (as_devices.c) and their grants (as_grants.c).
 *
 * Changes lie between as_store_begin and as_store_commit. Every failure is explained in the
 * problem given to as_store_open. */
#ifndef SERVICES_AS_AS_STORE_H
#define SERVICES_AS_AS_STORE_H

#include <acecore/as.h>
#include <acecore/as_access.h>
#include <acecore/oscore.h>

#include "adapters/gnutls/keys.h"
#include "adapters/host/store.h"
#include "as_peers.h"

/* The longest payload that a client can decrypt beside its code and options. */
enum { AS_MAX_RESPONSE = ACE_MAX_MESSAGE - 16 };

enum { AS_PROFILE_OSCORE = 1, AS_PROFILE_PSK = 2, AS_PROFILE_RPK = 4 };
enum { AS_PROFILES_DTLS = AS_PROFILE_PSK | AS_PROFILE_RPK };

typedef struct as_store as_store;

typedef struct {
    char uri[AS_MAX_URI + 1];
    char issuer[AS_MAX_URI + 1];
} as_settings;

/* A client or an RS, with its long-lived OSCORE context and its DTLS keys; or a group. */
typedef struct {
    int64_t number;
    char name[AS_MAX_NAME + 1];
    bool is_client, is_group;
    bool workflow; /* it follows the workflow draft */
    uint8_t secret[AS_SECRET_SIZE];
    uint8_t salt[AS_SALT_SIZE];
    oscore_id device_id; /* the device's Sender ID */
    oscore_id as_id;     /* the AS's Sender ID */
    uint64_t sequence;
    ace_window window;
    bool was_restored;           /* from a backup, so the window may have forgotten requests */
    uint32_t profiles;           /* a sum of AS_PROFILE values; 0 is stored as OSCORE */
    uint8_t psk[AS_SECRET_SIZE]; /* with AS_PROFILE_PSK; its identity is the name */
    public_key key;              /* with AS_PROFILE_RPK */
    int64_t origin;              /* of `sequence`: see counter.h */
    bool has_given_secret;       /* for as_store_add_device: it may have been in use before */
} as_device;

/* What the core's rules need to know of it. */
ace_registration as_registration(const as_device *device);
ace_registration as_with_profiles(uint32_t profiles);

/* How the tokens for one RS are made. */
typedef struct {
    uint8_t token_key[ACE_MAX_KEY];
    uint32_t token_key_size;
    int32_t token_alg;
    int32_t oscore_alg;
    uint32_t lifetime;
    bool use_exi;
    bool uses_cnonce;
    bool no_salt;
    bool rfc9770_form;
    bool by_reference;
    bool derives_keys;
    uint8_t derivation_key[AS_DERIVATION_KEY_SIZE];
    const as_peer *peer; /* NULL is stored as an ordinary RS */
    bool has_given_key;  /* for as_store_add_server: the token key may have been in use before */
} as_token_settings;

/* `policy` points into the rest of this, and into the device. */
typedef struct {
    ace_policy policy;
    int64_t server;
    as_settings settings;
    uint8_t token_key[ACE_MAX_KEY];
    uint8_t derivation_key[AS_DERIVATION_KEY_SIZE];
    public_key rs_key;
    char audience[AS_MAX_NAME + 1];
    char scope_names[ACE_MAX_SCOPES][AS_MAX_NAME + 1];
    ace_bytes scopes[ACE_MAX_SCOPES];
    char paths[ACE_MAX_SCOPES][ACE_MAX_PATH + 1];
    ace_permission permissions[ACE_MAX_SCOPES];
    char uri[AS_MAX_URI + 1]; /* where the RS takes uploads */
    oscore_id token_kid;
    uint8_t member_names[AS_MAX_RESPONSE];
    uint8_t group_keys[AS_MAX_RESPONSE]; /* its members', or its anchor */
} as_policy;

/* The two sides of a grant. */
typedef struct {
    int64_t client, server;
    ace_bytes audience;
} as_parties;

/* The file is created whole, with the AS's key pair unless that is NULL. */
bool as_store_create(const char *path, ace_bytes uri, ace_bytes issuer, const key_pair *pair,
                     problem *why);

/* Waits up to `patience_ms` whenever another process holds the lock. NULL on failure. */
as_store *as_store_open(const char *path, int patience_ms, problem *why);
void as_store_close(as_store *store);

/* These are as in store.h. Within a group, no registration may change. */
bool as_store_begin(as_store *store);
bool as_store_commit(as_store *store);
void as_store_abandon(as_store *store);
void as_store_open_group(as_store *store);
bool as_store_end_group(as_store *store);

bool as_store_settings(as_store *store, as_settings *settings);
bool as_store_set_uri(as_store *store, ace_bytes uri);

/* The AS's own. It has no secret if none is stored. */
bool as_store_key_pair(as_store *store, key_pair *pair);
bool as_store_set_key_pair(as_store *store, const key_pair *pair);

/* Fills in the device's number and IDs. No two devices have one name, secret or public key. */
bool as_store_add_device(as_store *store, as_device *device);
bool as_store_add_server(as_store *store, const as_device *device, const as_token_settings *tokens);
bool as_store_add_scope(as_store *store, const as_device *server, ace_bytes scope);

/* An unknown name is a failure. */
bool as_store_find_parties(as_store *store, ace_bytes client, ace_bytes audience, as_parties *out);
bool as_store_grant(as_store *store, as_parties parties, ace_bytes scope);
/* Grants an AIF permission, on a path with no encoding. Two parties have at most ACE_MAX_SCOPES. */
bool as_store_permit(as_store *store, as_parties parties, ace_permission permission);

/* These need no transaction. An unknown device has the number 0. */
bool as_store_find_device(as_store *store, ace_bytes device_id, as_device *device);
bool as_store_find_by_number(as_store *store, int64_t number, as_device *device);
bool as_store_find_by_name(as_store *store, ace_bytes name, as_device *device);
bool as_store_find_by_key(as_store *store, const public_key *key, as_device *device);

/* An audience is a server or a group. */
typedef enum { AS_ANY, AS_CLIENT, AS_SERVER, AS_AUDIENCE } as_role;

/* An unknown name, or a device in another role, is a failure. */
bool as_store_require(as_store *store, ace_bytes name, as_role role, as_device *device);

/* Stores the sequence number and window. It fails if they changed since `device` was read. It waits
 * for the clock if that has not passed the numbers that were used. */
bool as_store_advance(as_store *store, const as_device *device, const ace_oscore *context);

/* An empty `audience` stands for the client's only one, if it has grants for exactly one.
 * The policy has the RS's next sequence number, which as_store_add_token then uses up. Its
 * `client_key` is left for the caller to set. */
bool as_store_policy(as_store *store, const as_device *client, ace_bytes audience, as_policy *out);

/* Puts `key_id` in the policy if a token of this client and RS is bound to it, and still live.
 * Call it within a transaction. */
bool as_store_vouch_for_key(as_store *store, const as_device *client, ace_bytes key_id, int64_t now,
                            as_policy *policy);

/* The same for the ID of a token series. */
bool as_store_vouch_for_series(as_store *store, const as_device *client, ace_bytes series_id,
                               int64_t now, as_policy *policy);

#endif

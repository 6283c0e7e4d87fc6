/* The store interface: the rows that an authorization server keeps, and transactions on them. A
 * database implements it, and holds no rule: it finds rows by their keys, and never judges them.
 *
 * A failure is explained in the problem given to store_open, and lasts: until store_begin or
 * store_abandon, nothing is found or changed. So several calls can share one store_ok. */
#ifndef ADAPTERS_HOST_STORE_H
#define ADAPTERS_HOST_STORE_H

#include "bytes.h"
#include "problem.h"

/* The sizes of fields. */
enum { AS_MAX_NAME = 255, AS_MAX_URI = 320, AS_SECRET_SIZE = 16, AS_SALT_SIZE = 8 };
enum { AS_DERIVATION_KEY_SIZE = 32, AS_RANDOM_ID_SIZE = 7 };

/* Each field is a column of the same name. Empty bytes stand for no key, no URI and so on. */

typedef struct {
    ace_bytes uri, issuer, public_key, private_key;
    int64_t trl_serial, is_backup, file_changes, message_floor, token_floor;
} settings_row;

typedef struct {
    int64_t number; /* the store chooses it, and never gives one out twice */
    ace_bytes name, secret, salt, device_id, as_id, psk, public_key;
    int64_t is_client, profiles, workflow;
    int64_t sequence, origin, window_top, window_bits, was_restored;
} device_row;

typedef struct {
    int64_t device;
    ace_bytes token_key, derivation_key, next_token_key, next_derivation_key, uri, peer;
    int64_t token_alg, oscore_alg, lifetime, last_sequence, key_number;
    int64_t no_salt, rfc9770_form, use_exi, by_reference, uses_cnonce;
} server_row;

typedef struct {
    int64_t server, is_p256, anchor;
    ace_bytes verifying_key, ca_public_key, ca_private_key, ca_certificate;
} group_row;

typedef struct {
    int64_t audience, member;
} member_row;

typedef struct {
    int64_t server;
    ace_bytes name;
} scope_row;

typedef struct {
    int64_t client, server;
    ace_bytes scope;
} grant_row;

typedef struct {
    int64_t client, server, method, is_plain;
    ace_bytes path;
} permission_row;

typedef struct {
    ace_bytes bytes;
    int64_t is_binary;
} text_or_bytes;

typedef struct {
    int64_t number; /* the store chooses it, in rising order */
    int64_t client, server, sequence, is_dtls, expires, usable_until, revoked_in;
    ace_bytes token, claims, material_id, series_id;
    text_or_bytes scope;
} token_row;

/* A token in the revocation list. */
typedef struct {
    int64_t number, client, server, serial, expires, usable_until;
    ace_bytes hash;
} entry_row;

/* One hash in one change of a device's part of the list. */
typedef struct {
    int64_t device, serial, added;
    ace_bytes hash;
} update_row;

/* The index that such a change has at the device. */
typedef struct {
    int64_t device, position, serial;
} index_row;

typedef struct {
    int64_t device, held, heard_at, is_prompt;
} follower_row;

/* A key names a table, and the fields that a row must match. The first key of each table matches all
 * of its rows. After a semicolon comes the order, where there is one. */
typedef enum {
    SETTINGS,

    DEVICES, /* ; name */
    DEVICE_BY_NUMBER,
    DEVICE_BY_NAME,
    DEVICE_BY_ID,
    DEVICE_BY_SECRET,
    DEVICE_BY_KEY,    /* public_key, unless that is empty */
    DEVICE_UNCHANGED, /* number, sequence, window_top, window_bits */

    SERVERS,
    SERVER_BY_DEVICE,

    GROUPS,
    GROUP_BY_SERVER,

    MEMBERS,
    MEMBER_BY_BOTH,
    MEMBERS_OF_GROUP,    /* audience; member */
    MEMBERS_AFTER_GROUP, /* a higher audience; audience */
    MEMBERSHIPS,         /* member; audience */

    SCOPES,
    SCOPE_BY_NAME,    /* server, name */
    SCOPES_OF_SERVER, /* ; name */

    GRANTS,
    GRANT_BY_SCOPE, /* client, server, scope */
    GRANTS_BETWEEN, /* client, server; scope */
    GRANTS_OF_CLIENT,
    GRANTS_OF_SERVER,

    PERMISSIONS,
    PERMISSION_BY_PATH,  /* client, server, path, method */
    PERMISSIONS_BETWEEN, /* client, server; the plain ones first, path, method */
    PERMISSIONS_OF_CLIENT,
    PERMISSIONS_OF_SERVER,

    TOKENS, /* ; number */
    TOKEN_BY_NUMBER,
    TOKEN_BY_VALUE,
    TOKENS_BY_MATERIAL,
    TOKENS_BY_SERIES, /* series_id, unless that is empty */
    TOKENS_OF_CLIENT,
    TOKENS_OF_SERVER,
    TOKENS_BY_END,    /* usable_until, server */
    TOKENS_UP_TO_END, /* the same usable_until, or a lower one */
    TOKENS_PAST_END,  /* a higher usable_until; number */

    ENTRIES,
    ENTRY_BY_NUMBER,
    ENTRIES_OF_CLIENT,
    ENTRIES_OF_SERVER,
    ENTRIES_OF_CHANGE, /* serial */
    ENTRIES_BY_END,    /* usable_until, server */
    ENTRIES_UP_TO_END, /* the same usable_until, or a lower one */

    UPDATES,
    UPDATES_OF_DEVICE,
    UPDATES_OF_CHANGE,    /* device, serial; hash */
    UPDATES_AFTER_DEVICE, /* serial, and a higher device; device */

    INDEXES,
    INDEX_BY_POSITION, /* device, position */
    INDEXES_OF_DEVICE, /* ; position */

    FOLLOWERS,
    FOLLOWER_BY_DEVICE,

    STORE_KEYS
} store_key;

/* A set of a row's fields. Each field's size is a multiple of 8. */
typedef uint64_t store_fields;
#define FIELD(type, name) ((store_fields)1 << offsetof(type, name) / 8)

typedef struct row_store row_store;

/* Creates the store whole, with the first four of these settings. */
bool store_create(const char *path, const settings_row *settings, problem *why);

/* Waits up to `patience_ms` whenever another process holds the lock. NULL on failure. */
row_store *store_open(const char *path, int patience_ms, problem *why);
void store_close(row_store *store);

/* The absolute path, with no symbolic link in it. */
const char *store_real_path(row_store *store);

/* Creates a consistent copy whose `is_backup` is 1. It needs no transaction, and holds up no writer. */
bool store_backup(row_store *store, const char *path);

/* Takes the write lock. Every change lies between this and store_commit. */
bool store_begin(row_store *store);
/* When this is true, the changes are durable. */
bool store_commit(row_store *store);
/* Undoes what is not committed, and forgets a failure. Reads without the lock see one state of the
 * store until this is called. */
void store_abandon(row_store *store);
/* Between these, transactions share one lock and one commit, and are durable only if the second gives
 * true. One that is given up half done undoes them all. */
void store_open_group(row_store *store);
bool store_end_group(row_store *store);

bool store_ok(const row_store *store);
/* Fails the store, because `what` cannot be right. It is false. */
bool store_damaged(row_store *store, const char *what);

/* Below, a row has the type of the key's table.
 *
 * store_find replaces `row` with the first that matches it, and store_next with each further one. If
 * there is none, they are false and leave it alone. A row's bytes last until its key is next used for
 * finding, or the transaction ends. The row that was found last may be changed or deleted. */
bool store_find(row_store *store, store_key key, void *row);
bool store_next(row_store *store, store_key key, void *row);

#define FOR_EACH_ROW(store, key, row)                                                              \
    for (bool found = store_find(store, key, row); found; found = store_next(store, key, row))

/* These give the number of rows that matched, and 0 after a failure. */
int64_t store_count(row_store *store, store_key key, const void *match);
int64_t store_update(row_store *store, store_key key, const void *match, store_fields fields,
                     const void *values);
int64_t store_delete(row_store *store, store_key key, const void *match);

/* Gives the number that the store chose, or else 1, and 0 after a failure. */
int64_t store_insert(row_store *store, store_key table, const void *row);

#endif

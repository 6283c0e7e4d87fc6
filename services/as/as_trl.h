/* The revocation list, and each device's latest updates (RFC 9770 sections 5 and 6.2). as_trl.c
 * changes it, and as_trl_part.c reads a device's part. */
#ifndef SERVICES_AS_AS_TRL_H
#define SERVICES_AS_AS_TRL_H

#include <acecore/as_revocation.h>

#include "as_store.h"

enum { AS_MAX_UPDATES = 16 }; /* RFC 9770's MAX_N, and its MAX_DIFF_BATCH */

/* Takes what can no longer be used off the list. */
void unlist_expired(row_store *rows, int64_t now);

/* Gives a server that has joined a group an update with the group's revoked tokens. */
void list_for_new_member(row_store *rows, int64_t group, int64_t member);

typedef struct {
    int64_t count;
    int64_t unheard; /* those whose RS has no way to learn of it */
    int64_t serial;  /* of this change to the list */
} as_revoked;

/* Revokes the tokens between two parties that may still be in use. A party 0 stands for any. */
bool as_store_revoke(as_store *store, as_parties parties, int64_t now, as_revoked *out);

/* Revokes the token with this number or this hash, and the others that are bound to its key. An
 * unknown token is a failure. */
bool as_store_revoke_token(as_store *store, int64_t number, ace_bytes hash, int64_t now,
                           as_revoked *out);

/* A number that changes with the list, and when a device is removed. */
bool as_store_trl_serial(as_store *store, int64_t *serial);

/* The updates that are kept of one device's part. For a removed device, `end` is -1. */
bool as_store_trl_kept(as_store *store, int64_t device, ace_trl_span *kept);

/* A device's part of the list, or some updates, newest first, which point into `hashes`. */
typedef struct {
    uint8_t *hashes; /* free this, whatever the result */
    uint32_t size;
    ace_trl_update updates[AS_MAX_UPDATES];
    uint32_t update_count;
} as_trl;

/* Call these within a transaction. The list has the oldest token first. */
bool as_store_trl(as_store *store, int64_t device, as_trl *out);
bool as_store_trl_updates(as_store *store, int64_t device, ace_trl_span span, as_trl *out);

#endif

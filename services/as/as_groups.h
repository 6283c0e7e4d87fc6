/* Group audiences. A group is stored as a server whose token key signs, and as a device that
 * nothing can authenticate as, so that names, grants and tokens need no second form. */
#ifndef SERVICES_AS_AS_GROUPS_H
#define SERVICES_AS_AS_GROUPS_H

#include "adapters/gnutls/authority.h"
#include "as_store.h"

/* How a client learns the members' keys. These numbers are stored. */
typedef enum { AS_ANCHOR_NONE, AS_ANCHOR_KEY, AS_ANCHOR_CERTIFICATE } as_anchor;

/* It holds a secret. */
typedef struct {
    int64_t number;
    char name[AS_MAX_NAME + 1];
    uint32_t key_type; /* of its members and clients */
    public_key verifying_key;
    as_anchor anchor;
    authority issuer; /* with an anchor */
} as_group;

/* Makes a group of the server with its number. */
bool as_store_add_group(as_store *store, const as_group *group);

/* An unknown name is a failure. */
bool as_store_require_group(as_store *store, ace_bytes name, as_group *group);

/* It fails, and says why, unless the server and the group suit each other. */
bool as_store_join(as_store *store, const as_group *group, const as_device *server);

/* The name of the server's group at `index`, in the order of their making; empty after the last. */
bool as_store_group_of(as_store *store, const as_device *server, uint32_t index, ace_buffer name);

/* Whether a certificate from a group that still exists names the server. */
bool as_store_is_certified(as_store *store, const as_device *server, bool *is_certified);

/* Adds to a policy what its audience has as a group, if it is one. */
void load_group_policy(row_store *rows, as_policy *out);

/* False, with the cause, if the server is a group whose tokens this client could never get. */
bool suits_group(as_store *store, as_parties parties);

#endif

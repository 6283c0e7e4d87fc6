/* Changes to registrations, and backups. */
#ifndef SERVICES_AS_AS_UPKEEP_H
#define SERVICES_AS_AS_UPKEEP_H

#include "as_trl.h"

/* Withdraws all that a client was granted at a server or, for server 0, anywhere. */
bool as_store_withdraw(as_store *store, as_parties parties);

/* A scope that was not granted is a failure. */
bool as_store_withdraw_scope(as_store *store, as_parties parties, ace_bytes scope);

/* Revokes the device's tokens, and forgets it. */
bool as_store_remove(as_store *store, const as_device *device, int64_t now, as_revoked *out);

bool as_store_set_lifetime(as_store *store, const as_device *server, uint32_t lifetime);
bool as_store_use_rfc9770_form(as_store *store, const as_device *server);
bool as_store_set_server_uri(as_store *store, const as_device *server, ace_bytes uri);

/* Stores the device's `workflow`. */
bool as_store_set_workflow(as_store *store, const as_device *device);

/* Makes the server's next keys, in place of any that are waiting. It sets the keys and
 * `token_alg` of `next`, and a number that no earlier keys had. */
bool as_store_prepare_keys(as_store *store, const as_device *server, as_token_settings *next,
                           int64_t *number);

/* From now on, tokens are made with those. It fails if none are waiting. */
bool as_store_activate_keys(as_store *store, const as_device *server, int64_t *number);

/* Creates a consistent copy, with mode 0600. It needs no transaction, and holds up no writer. It
 * takes twice the database's size in memory, and fails from 2 GiB on. */
bool as_store_backup(as_store *store, const char *path);
bool as_store_is_backup(as_store *store, bool *is_backup);

#endif

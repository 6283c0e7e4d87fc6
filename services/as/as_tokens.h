/* The records of issued tokens. */
#ifndef SERVICES_AS_AS_TOKENS_H
#define SERVICES_AS_AS_TOKENS_H

#include "as_trl.h"

bool as_store_add_token(as_store *store, const as_device *client, const as_policy *policy,
                        const ace_issued *issued);

/* `record` points into the rest of this. */
typedef struct {
    ace_token_record record;
    int64_t number;
    bool is_for_own_group; /* its audience is a group of the asker */
    char client[AS_MAX_NAME + 1];
    char audience[AS_MAX_NAME + 1];
    uint8_t claims[ACE_MAX_TOKEN];
} as_token;

/* Call it within a transaction. */
bool as_store_find_token(as_store *store, ace_bytes token, const as_device *asker, as_token *out);

/* Takes what has expired off the list, and deletes some of the tokens that ended an hour ago. It
 * makes its own transaction, and only if something is due. `has_more` if it may have left some. */
bool as_store_purge(as_store *store, int64_t now, bool *has_more);

#endif

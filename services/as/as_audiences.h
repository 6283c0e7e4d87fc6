/* What a policy takes from the settings and from its audience. The requests that share a commit
 * mostly read it once. */
#ifndef SERVICES_AS_AS_AUDIENCES_H
#define SERVICES_AS_AS_AUDIENCES_H

#include "as_store.h"

/* Adds to a policy all but the client's own part. The audience is the one with this name or, if that
 * is empty, with this number. For an unknown one, `server` is 0. */
bool load_audience(as_store *store, const as_device *client, ace_bytes name, int64_t number,
                   as_policy *out);

/* Uses up the policy's sequence number. */
void spend_sequence(as_store *store, const as_policy *policy);

#endif

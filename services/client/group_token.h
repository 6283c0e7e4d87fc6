/* One token for several resource servers (section 3.4 of the workflow draft). */
#ifndef SERVICES_CLIENT_GROUP_TOKEN_H
#define SERVICES_CLIENT_GROUP_TOKEN_H

#include "adapters/sqlite/client_state.h"

/* Unless the session has a token that is not yet due for renewal, gives it the latest one that
 * another of this owner's sessions can share. False if the state file is damaged. */
bool borrow_group_token(client_state *state, const uint8_t *owner, ace_client_config config,
                        ace_session *session);

#endif

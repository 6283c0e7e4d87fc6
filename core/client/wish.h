/* The scope that a session asks for. */
#ifndef ACE_CLIENT_WISH_H
#define ACE_CLIENT_WISH_H

#include <acecore/session.h>

typedef struct {
    ace_bytes scope;
    bool aif;
} ace_wish;

/* The configured scope, or else the one held with the one hinted: a new token takes the place of
 * the last, so it must cover as much. */
/*@ requires ValidSession(session) && ReadableClientConfig(config) && \valid(work);
    assigns work->scope[0 .. ACE_MAX_SCOPE - 1];
    ensures Readable(\result.scope);
*/
ace_wish ace_session_wish(const ace_session *session, ace_client_config config,
                          ace_session_work *work);

#endif

/* The messages of the flow, before protection. */
#ifndef ACE_CLIENT_COMPOSE_H
#define ACE_CLIENT_COMPOSE_H

#include <acecore/session.h>

/* That of the session's step. */
/*@ requires ValidSession(session) && ReadableClientConfig(config) && ReadableMessage(request);
    requires \valid(work);
    assigns *session, *work;
    ensures ValidSession(session) && ReadableMessage(\result.message);
*/
ace_parsed ace_session_compose(ace_session *session, ace_client_config config, int64_t now,
                               ace_message request, ace_session_work *work);

#endif

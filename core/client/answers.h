/* What each answer means for the flow. A handler returns the status that ends the request, or
 * ACE_GO_ON after choosing the next step. */
#ifndef ACE_CLIENT_ANSWERS_H
#define ACE_CLIENT_ANSWERS_H

#include <acecore/session.h>

#define ACE_GO_ON UINT32_MAX

enum {
    ACE_BAD_REQUEST = ACE_CODE(4, 0),
    ACE_UNAUTHORIZED = ACE_CODE(4, 1),
    ACE_NOT_ALLOWED = ACE_CODE(4, 3),
    ACE_METHOD_NOT_ALLOWED = ACE_CODE(4, 5)
};

/*@ requires ValidSession(session) && ReadableClientConfig(config) && ReadableMessage(response);
    assigns *session;
    ensures ValidSession(session) && \result != ACE_OK;
*/
ace_status ace_on_hints(ace_session *session, ace_client_config config, ace_message response);

/*@ requires ValidSession(session) && ReadableClientConfig(config) && ReadableMessage(response);
    requires \valid(work);
    assigns *session, *work;
    ensures ValidSession(session) && \result != ACE_OK;
*/
ace_status ace_on_token(ace_session *session, ace_client_config config, ace_message response,
                        ace_session_work *work);

/*@ requires ValidSession(session) && ReadableClientConfig(config) && ReadableMessage(response);
    requires \valid(work);
    assigns *session, *work;
    ensures ValidSession(session) && \result != ACE_OK;
*/
ace_status ace_on_post(ace_session *session, ace_client_config config, ace_message response,
                       ace_session_work *work);

/*@ requires ValidSession(session);
    assigns *session;
    ensures ValidSession(session) && \result != ACE_OK;
*/
ace_status ace_on_update(ace_session *session, uint32_t code);

/*@ requires ValidSession(session) && ReadableClientConfig(config) && ReadableMessage(response);
    assigns *session;
    ensures ValidSession(session);
*/
ace_status ace_on_response(ace_session *session, ace_client_config config, ace_message response);

/* An unprotected answer to a protected request is never the result. It may say that the peer lost
 * the context or saw the request before (RFC 8613 section 8.2), which is worth one more try. */
/*@ requires ValidSession(session);
    assigns *session;
    ensures ValidSession(session) && \result != ACE_OK;
*/
ace_status ace_on_unprotected(ace_session *session, uint32_t code);

#endif

/* What a session holds: a token, and a context that rests on it. */
#ifndef ACE_CLIENT_HOLDINGS_H
#define ACE_CLIENT_HOLDINGS_H

#include <acecore/session.h>

/*@ requires ValidSession(session);
    assigns *session;
    ensures ValidSession(session) && session->expires == \old(session->expires);
    ensures wiping: Wiped(&session->context) && session->posted == 0;
*/
void ace_session_drop_context(ace_session *session);

/*@ requires ValidSession(session);
    assigns *session;
    ensures ValidSession(session) && session->grant_size == 0;
    ensures wiping: Wiped(&session->context) && Zeroed(&session->grant[0], ACE_MAX_MESSAGE);
*/
void ace_session_drop_token(ace_session *session);

/* Sets when the token that was last asked for ends, and when it is to be renewed. */
/*@ requires \valid(session);
    assigns session->expires, session->renew_at;
*/
void ace_session_set_lifetime(ace_session *session, uint64_t lifetime);

/* Whether the RS should know this session's key. */
/*@ requires \valid_read(session);
    assigns \nothing;
*/
bool ace_session_has_context(const ace_session *session);

/*@ requires ValidSession(session) && ReadableClientConfig(config);
    assigns \nothing;
    ensures ReadableGrant(\result);
*/
ace_grant ace_session_grant(const ace_session *session, ace_client_config config);

/* Derives the context from the token, N1, and the payload of the RS's 2.01 response. */
/*@ requires ValidSession(session) && ReadableClientConfig(config) && Readable(answer) && \valid(work);
    assigns *session, *work;
    ensures ValidSession(session);
    ensures session->expires == \old(session->expires) && session->grant_size == \old(session->grant_size);
*/
ace_status ace_session_establish(ace_session *session, ace_client_config config, ace_bytes answer,
                                 ace_session_work *work);

#endif

/* What each answer means for the flow. */
#include <acecore/session.h>

#include "base/bytes.h"
#include "base/numbers.h"
#include "client/holdings.h"
#include "coap/message.h"
#include "token/scope.h"
#include "wire/authz_info.h"

enum {
    BAD_REQUEST = ACE_CODE(4, 0),
    UNAUTHORIZED = ACE_CODE(4, 1),
    FORBIDDEN = ACE_CODE(4, 3),
    METHOD_NOT_ALLOWED = ACE_CODE(4, 5)
};

/* A handler returns the status that ends the request, or this after choosing the next step. */
#define GO_ON UINT32_MAX

/*@ requires ValidSession(session);
    assigns *session;
    ensures ValidSession(session) && \result == GO_ON;
*/
static ace_status go_to(ace_session *session, uint16_t step)
{
    session->step = step;
    return GO_ON;
}

/* Adds to the scope that the next token is asked for. */
/*@ requires ValidSession(session) && Readable(scope);
    assigns *session;
    ensures ValidSession(session);
*/
static void widen_scope(ace_session *session, ace_bytes scope)
{
    ace_buffer room = ace_room(session->scope, ACE_MAX_SCOPE);
    uint32_t at = session->scope_size;
    if (ace_scope_lists(ace_view(session->scope, at), scope))
        return;
    at = ace_put(at > 0 ? ace_put_number(at, ' ', 1, room) : 0, scope, room);
    /* With no room, the hints' own scope is asked for. */
    session->scope_size = (uint16_t)ace_finish(at).size;
    if (at == ACE_FULL)
        session->held_size = 0;
}

/*@ requires ValidSession(session) && ReadableMessage(response);
    assigns *session;
    ensures ValidSession(session) && \result != ACE_OK;
*/
static ace_status on_hints(ace_session *session, ace_message response)
{
    if (response.code != UNAUTHORIZED)
        return ACE_NO_HINTS;
    ace_hints hints = ace_hints_decode(response.payload);
    bool usable = hints.valid && response.payload.size <= ACE_MAX_HINTS;
    session->hints_size = usable ? (uint16_t)response.payload.size : 0;
    if (usable)
        ace_copy(response.payload, session->hints);

    /* A new token takes the place of the one held, so it must cover as much. */
    if (session->grant_size == 0 || (usable && hints.scope.kind == ACE_BYTES))
        session->held_size = 0;
    session->scope_size = session->held_size;
    if (usable && hints.scope.kind == ACE_TEXT)
        widen_scope(session, hints.scope.bytes);
    return go_to(session, ACE_STEP_TOKEN);
}

/* A token with the scope of the one held would only take up another of the RS's slots. */
/*@ requires ValidSession(session) && Readable(granted);
    assigns \nothing;
*/
static bool adds_nothing(const ace_session *session, ace_bytes granted)
{
    return session->grant_size > 0 && granted.size > 0 &&
           ace_same(granted, ace_view(session->scope, session->held_size));
}

/*@ requires ValidSession(session) && ReadableMessage(response);
    assigns *session;
    ensures ValidSession(session) && \result != ACE_OK;
*/
static ace_status on_token(ace_session *session, ace_client_config config, ace_message response)
{
    if (response.code != ACE_CREATED && response.code != ACE_CONTENT)
        return ace_client_read_error(response.payload);
    ace_grant grant = ace_client_read_grant(config, response.payload);
    if (grant.status != ACE_OK)
        return grant.status;
    if (response.payload.size > ACE_MAX_MESSAGE)
        return ACE_TOO_LARGE;

    session->token_is_new = true;
    if (adds_nothing(session, grant.scope))
        return go_to(session, ACE_STEP_REQUEST);
    ace_session_drop_token(session);
    ace_copy(response.payload, session->grant);
    session->grant_size = (uint16_t)response.payload.size;
    /* Counted from the request, so that a delayed response cannot lengthen the token's life. */
    session->expires = ace_later(session->asked_at, grant.lifetime);
    if (grant.scope.size > 0) {
        session->scope_size = 0;
        widen_scope(session, grant.scope);
    }
    session->held_size = session->scope_size;
    return go_to(session, ACE_STEP_POST);
}

/*@ requires ValidSession(session) && ReadableMessage(response) && \valid(work);
    assigns *session, *work;
    ensures ValidSession(session) && \result != ACE_OK;
*/
static ace_status on_post(ace_session *session, ace_client_config config, ace_message response,
                          ace_session_work *work)
{
    if (response.code == ACE_CREATED || response.code == ACE_CHANGED) {
        ace_status status = ace_session_establish(session, config, response.payload, work);
        return status != ACE_OK ? status : go_to(session, ACE_STEP_REQUEST);
    }
    if (response.code != BAD_REQUEST && response.code != UNAUTHORIZED && response.code != FORBIDDEN)
        return ACE_RS_REFUSED;
    bool was_new = session->token_is_new;
    ace_session_drop_token(session);
    return was_new ? ACE_RS_REFUSED : go_to(session, ACE_STEP_HINTS);
}

/*@ requires ValidSession(session);
    assigns *session;
    ensures ValidSession(session);
*/
static ace_status on_response(ace_session *session, ace_client_config config, uint32_t code)
{
    if (session->token_is_new)
        return ACE_OK;
    if (code == UNAUTHORIZED)
        ace_session_drop_token(session);
    else if ((code != FORBIDDEN && code != METHOD_NOT_ALLOWED) || config.scope.size > 0)
        return ACE_OK;
    return go_to(session, ACE_STEP_HINTS);
}

/* An unprotected answer to a protected request is never the result. It may say that the peer lost
 * the context or saw the request before (RFC 8613 section 8.2), which is worth one more try. */
/*@ requires ValidSession(session);
    assigns *session;
    ensures ValidSession(session) && \result != ACE_OK;
*/
static ace_status on_unprotected(ace_session *session, uint32_t code)
{
    if (code != UNAUTHORIZED && code != BAD_REQUEST)
        return ACE_UNPROTECTED;
    if (session->step == ACE_STEP_TOKEN) {
        bool again = session->asked_again;
        session->asked_again = true;
        return again ? ACE_UNPROTECTED : GO_ON;
    }
    bool again = session->posted_again;
    session->posted_again = true;
    ace_session_drop_context(session);
    return again ? ACE_UNPROTECTED : GO_ON;
}

/* RFC 8613 Appendix B.1.2: a server that restarted asks for the request again, with Echo. */
/*@ requires ValidSession(session) && ReadableMessage(response);
    assigns *session;
    ensures ValidSession(session);
*/
static bool takes_echo(ace_session *session, ace_message response)
{
    ace_bytes echo = ace_option_find(response.options, ACE_OPTION_ECHO).value;
    if (response.code != UNAUTHORIZED || echo.size == 0 || echo.size > ACE_MAX_ECHO)
        return false;
    ace_copy(echo, session->echo);
    session->echo_size = (uint16_t)echo.size;
    return true;
}

/*@ assigns \nothing;
    ensures \result.status == ACE_OK && \result.progress == ACE_FINISHED ==> status == ACE_OK;
    ensures \result.response == response;
*/
static ace_outcome outcome_of(ace_status status, ace_message response)
{
    ace_outcome outcome = {ACE_FINISHED, status, response};
    if (status == GO_ON) {
        outcome.progress = ACE_SEND_NEXT;
        outcome.status = ACE_OK;
    }
    return outcome;
}

/*@ requires ValidSession(session) && \valid_read(as) && ReadableMessage(outer) && \valid(work);
    assigns *session, *work;
    ensures ValidSession(session) && ReadableMessage(\result.response);
    ensures \result.progress == ACE_FINISHED && \result.status == ACE_OK ==>
      now < \old(session->expires);
*/
static ace_outcome on_protected(ace_session *session, const ace_oscore *as,
                                ace_client_config config, int64_t now, ace_message outer,
                                ace_session_work *work)
{
    bool from_as = session->step == ACE_STEP_TOKEN;
    if (!from_as && now >= session->expires)
        return outcome_of(ACE_EXPIRED, outer);
    ace_buffer room = ace_room(work->message, ACE_MAX_MESSAGE);
    ace_verified inner =
        from_as ? ace_oscore_verify_response(as, session->binding, outer, room)
                : ace_oscore_verify_response(&session->context, session->binding, outer, room);
    if (inner.status != ACE_OK) {
        ace_outcome ignored = {ACE_KEEP_WAITING, inner.status, outer};
        return ignored;
    }
    if (takes_echo(session, inner.message))
        return outcome_of(GO_ON, inner.message);
    ace_status status = from_as ? on_token(session, config, inner.message)
                                : on_response(session, config, inner.message.code);
    return outcome_of(status, inner.message);
}

ace_outcome ace_session_receive(ace_session *session, const ace_oscore *as,
                                ace_client_config config, int64_t now, ace_bytes datagram,
                                ace_session_work *work)
{
    ace_parsed parsed = ace_coap_read(datagram);
    ace_message outer = parsed.message;
    ace_outcome outcome = {ACE_KEEP_WAITING, ACE_BAD_MESSAGE, outer};
    if (!session->waiting || parsed.status != ACE_OK || !ace_coap_is_response(outer.code))
        return outcome;

    if (session->step == ACE_STEP_HINTS)
        outcome = outcome_of(on_hints(session, outer), outer);
    else if (session->step == ACE_STEP_POST)
        outcome = outcome_of(on_post(session, config, outer, work), outer);
    else if (!ace_option_find(outer.options, ACE_OPTION_OSCORE).found)
        outcome = outcome_of(on_unprotected(session, outer.code), outer);
    else
        outcome = on_protected(session, as, config, now, outer, work);
    session->waiting = outcome.progress == ACE_KEEP_WAITING;
    return outcome;
}

/* From a datagram to the answer in it. */
#include <acecore/coap_critical.h>
#include <acecore/session.h>

#include "base/bytes.h"
#include "client/answers.h"
#include "client/dtls.h"
#include "coap/message.h"

#ifdef ACE_LOGIC
#include "lemmas/octets.acsl"
#endif

/* RFC 8613 Appendix B.1.2: a server that restarted asks for the request again, with Echo. */
/*@ requires ValidSession(session) && ReadableMessage(response);
    assigns *session;
    ensures ValidSession(session);
*/
static bool takes_echo(ace_session *session, ace_message response)
{
    ace_bytes echo = ace_option_find(response.options, ACE_OPTION_ECHO).value;
    if (response.code != ACE_UNAUTHORIZED || echo.size == 0 || echo.size > ACE_MAX_ECHO)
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
    if (status == ACE_GO_ON) {
        outcome.progress = ACE_SEND_NEXT;
        outcome.status = ACE_OK;
    }
    return outcome;
}

bool ace_session_unanswered(ace_session *session)
{
    bool go_on = session->renewing && session->grant_size > 0;
    session->renewing = false;
    session->waiting = false;
    if (go_on)
        session->step = ACE_STEP_REQUEST;
    return go_on;
}

/*@ requires ValidSession(session) && ReadableClientConfig(config) && ReadableMessage(inner);
    requires \valid(work);
    assigns *session, *work;
    ensures ValidSession(session) && (\result == ACE_OK ==> step != ACE_STEP_TOKEN);
    ensures \result == ACE_OK && \separated(session, work) && BodyIn(inner, &work->message[0], ACE_MAX_MESSAGE) ==>
      Octets(inner.options) == \old(Octets(inner.options)) && Octets(inner.payload) == \old(Octets(inner.payload));
*/
static ace_status on_verified(ace_session *session, ace_client_config config, uint32_t step,
                              ace_message inner, ace_session_work *work)
{
    if (takes_echo(session, inner))
        return ACE_GO_ON;
    if (step == ACE_STEP_TOKEN)
        return ace_on_token(session, config, inner, work);
    if (step == ACE_STEP_UPDATE)
        return ace_on_update(session, inner.code);
    return ace_on_response(session, config, inner);
}

/*@ requires ValidSession(session) && \valid_read(as) && ReadableMessage(outer) && \valid(work);
    assigns work->message[0 .. ACE_MAX_MESSAGE - 1];
    ensures ReadableMessage(\result.message);
    ensures \result.status == ACE_OK && session->step != ACE_STEP_TOKEN && config.dtls == 0 &&
      RoomApart(&session->context, outer.payload, &work->message[0], ACE_MAX_MESSAGE) ==>
      BodyIn(\result.message, &work->message[0], ACE_MAX_MESSAGE) &&
      ResponseHolds(RECIPIENT_AT(Pre, &session->context), session->binding, OUTER(outer), CONTENTS(\result.message));
*/
static ace_verified open_response(const ace_session *session, const ace_oscore *as,
                                  ace_client_config config, ace_message outer,
                                  ace_session_work *work)
{
    ace_buffer room = ace_room(work->message, ACE_MAX_MESSAGE);
    if (ace_step_is_dtls(config, session->step))
        return ace_dtls_verified(outer, 0, true);
    if (session->step == ACE_STEP_TOKEN)
        return ace_oscore_verify_response(as, session->binding, outer, room);
    return ace_oscore_verify_response(&session->context, session->binding, outer, room);
}

/*@ requires ValidSession(session) && \valid_read(as) && ReadableClientConfig(config);
    requires ReadableMessage(outer) && \valid(work);
    assigns *session, *work;
    ensures ValidSession(session) && ReadableMessage(\result.response);
    ensures \result.progress == ACE_FINISHED && \result.status == ACE_OK ==>
      now < \old(session->expires);
    ensures \result.progress == ACE_FINISHED && \result.status == ACE_OK && config.dtls == 0 && \separated(session, work) &&
      \separated(work, outer.payload.data + (0 .. outer.payload.size - 1)) ==>
      ResponseHolds(RECIPIENT_AT(Pre, &session->context), \old(session->binding), OUTER(outer), CONTENTS(\result.response));
*/
static ace_outcome on_protected(ace_session *session, const ace_oscore *as,
                                ace_client_config config, int64_t now, ace_message outer,
                                ace_session_work *work)
{
    uint32_t step = session->step;
    if (step != ACE_STEP_TOKEN && now >= session->expires)
        return outcome_of(step == ACE_STEP_UPDATE ? ACE_GO_ON : ACE_EXPIRED, outer);
    ace_verified inner = open_response(session, as, config, outer, work);
    if (inner.status == ACE_OK && !session->observing && !ace_step_is_dtls(config, step) &&
        ace_option_find(inner.message.options, ACE_OPTION_OBSERVE).found)
        inner.status = ACE_BAD_RESPONSE; /* RFC 8613 section 4.1.3.5.2 */
    if (inner.status != ACE_OK) {
        ace_outcome ignored = {ACE_KEEP_WAITING, inner.status, outer};
        return ignored;
    }
    if (!ace_response_understood(inner.message.options, false))
        return outcome_of(ACE_BAD_OPTION, inner.message);
    session->order = inner.order;
    session->heard_at = now;
    return outcome_of(on_verified(session, config, step, inner.message, work), inner.message);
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
    if (!ace_response_understood(outer.options, true)) {
        outcome.status = ACE_BAD_OPTION;
        return outcome;
    }

    bool in_dtls = ace_step_is_dtls(config, session->step);
    if (session->step == ACE_STEP_HINTS)
        outcome = outcome_of(ace_on_hints(session, config, outer), outer);
    else if (session->step == ACE_STEP_POST)
        outcome = outcome_of(ace_on_post(session, config, outer, work), outer);
    else if (!in_dtls && !ace_option_find(outer.options, ACE_OPTION_OSCORE).found)
        outcome = outcome_of(ace_on_unprotected(session, outer.code), outer);
    else
        outcome = on_protected(session, as, config, now, outer, work);
    session->waiting = outcome.progress == ACE_KEEP_WAITING;
    /* If an early renewal fails, the token held may still serve. */
    if (outcome.progress == ACE_FINISHED && outcome.status != ACE_OK &&
        ace_session_unanswered(session))
        return outcome_of(ACE_GO_ON, outcome.response);
    return outcome;
}

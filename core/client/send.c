/* Which message of the flow is due, and how it leaves. */
#include <acecore/session.h>

#include "base/bytes.h"
#include "client/compose.h"
#include "client/dtls.h"
#include "client/holdings.h"

/* Twice the whole flow, and a few repeats. */
#define MAX_EXCHANGES 16u

/* Discards what may no longer be used (RFC 9203 section 6). */
/*@ requires ValidSession(session);
    assigns *session;
    ensures ValidSession(session) && (session->grant_size > 0 ==> now < \old(session->expires));
*/
static void discard_stale(ace_session *session, int64_t now)
{
    bool expired = now >= session->expires;
    bool no_context = !ace_session_has_context(session);
    /* Only a first token can make a context; an update is of no use without one. */
    bool needs_context = session->updated || session->step == ACE_STEP_UPDATE;
    if (expired && session->exchanges == 0)
        session->scope_size = 0;
    if (expired || (no_context && needs_context))
        ace_session_drop_token(session);
    else if (no_context)
        ace_session_drop_context(session);
}

/* Whether to renew the token first. If that fails, the next try is halfway to its end. */
/*@ requires \valid(session);
    assigns session->renew_at, session->renewing;
*/
static bool starts_renewal(ace_session *session, int64_t now)
{
    if (session->exchanges > 0 || session->grant_size == 0 || now < session->renew_at)
        return false;
    session->renew_at = now / 2 + session->expires / 2;
    if (session->renew_at <= now)
        session->renew_at = session->expires;
    session->renewing = true;
    return true;
}

/* Steps back as far as needed. */
/*@ requires ValidSession(session);
    assigns *session;
    ensures ValidSession(session) && \result == session->step;
    ensures \result >= ACE_STEP_POST ==> now < \old(session->expires);
*/
static uint32_t due_step(ace_session *session, bool skips_hints, bool skips_post, int64_t now)
{
    discard_stale(session, now);
    uint16_t step = starts_renewal(session, now) ? ACE_STEP_HINTS : session->step;
    if (step >= ACE_STEP_REQUEST && !ace_session_has_context(session))
        step = ACE_STEP_POST;
    if (step >= ACE_STEP_POST && session->grant_size == 0)
        step = ACE_STEP_HINTS;
    /* Should the RS want a cnonce, it refuses this token, and the second try gets hints. */
    if (skips_hints && session->exchanges == 0 && session->grant_size == 0) {
        session->hints_size = 0;
        step = ACE_STEP_TOKEN;
    }
    if (step == ACE_STEP_POST && skips_post) {
        session->posted = true;
        step = ACE_STEP_REQUEST;
    }
    if (step == ACE_STEP_POST || step == ACE_STEP_REQUEST)
        session->renewing = false;
    if (!ace_session_has_context(session))
        session->wants_update = false;
    session->step = step;
    return step;
}

/*@ requires ValidSession(session) && \valid(as) && \separated(session, as);
    requires ReadableMessage(message) && Writable(out);
    assigns *session, as->sequence, out.data[0 .. out.size - 1];
    ensures ValidSession(session) && \result.size <= out.size;
*/
static ace_result transmit(ace_session *session, ace_oscore *as, bool in_dtls, ace_message message,
                           ace_buffer out)
{
    if (in_dtls || session->step == ACE_STEP_HINTS || session->step == ACE_STEP_POST)
        return ace_coap_write(message, out);
    ace_protected sent = session->step == ACE_STEP_TOKEN
                             ? ace_oscore_protect_request(as, message, out)
                             : ace_oscore_protect_request(&session->context, message, out);
    session->binding.kid = sent.binding.kid;
    session->binding.partial_iv = sent.binding.partial_iv;
    ace_result result = {sent.status, sent.size};
    return result;
}

ace_outgoing ace_session_send(ace_session *session, ace_oscore *as, ace_client_config config,
                              int64_t now, ace_message request, ace_session_work *work,
                              ace_buffer out)
{
    ace_outgoing next = {0};
    bool skips_hints = config.upload != ACE_UPLOAD_OFF && config.audience.size > 0 &&
                       config.scope.size > 0 && !ace_token_is_identity(config);
    next.step = due_step(session, skips_hints, ace_token_is_identity(config), now);
    next.dtls = ace_step_is_dtls(config, next.step);
    if (session->token_is_new) /* the AS's response, with the key, was opened there */
        ace_port_wipe(ace_room(work->message, ACE_MAX_MESSAGE));
    session->waiting = false;
    next.status = ACE_GAVE_UP;
    if (session->exchanges >= MAX_EXCHANGES)
        return next;
    session->exchanges++;

    ace_parsed plain = ace_session_compose(session, config, now, request, work);
    next.status = plain.status;
    if (plain.status != ACE_OK)
        return next;
    ace_result written = transmit(session, as, next.dtls, plain.message, out);
    next.status = written.status;
    next.size = written.size;
    next.plain = plain.message;
    session->echo_size = 0;
    session->observing = ace_option_find(plain.message.options, ACE_OPTION_OBSERVE).found;
    session->waiting = written.status == ACE_OK;
    return next;
}

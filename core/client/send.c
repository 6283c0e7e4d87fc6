/* Which message of the flow is due, and its bytes. */
#include <acecore/session.h>

#include "base/bytes.h"
#include "base/numbers.h"
#include "client/holdings.h"
#include "client/wish.h"
#include "coap/options.h"

/* Twice the whole flow, and a few repeats. */
#define MAX_EXCHANGES 16u

static const uint8_t default_token_path[] = "/token";
static const uint8_t authz_info_path[] = "/authz-info";

void ace_session_begin(ace_session *session)
{
    session->step = ACE_STEP_REQUEST;
    session->exchanges = 0;
    session->echo_size = 0;
    session->waiting = false;
    session->token_is_new = false;
    session->asked_again = false;
    session->posted_again = false;
    session->renewing = false;
    session->wants_update = false;
    session->update_failed = false;
    session->token_refused = false;
}

/* Discards what may no longer be used (RFC 9203 section 6). */
/*@ requires ValidSession(session);
    assigns *session;
    ensures ValidSession(session) && (session->grant_size > 0 ==> now < \old(session->expires));
*/
static void discard_stale(ace_session *session, int64_t now)
{
    bool expired = now >= session->expires;
    bool no_context = session->context.alg == 0 || session->context.sequence >= ACE_SEQUENCE_END;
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
static uint32_t due_step(ace_session *session, int64_t now)
{
    discard_stale(session, now);
    uint16_t step = starts_renewal(session, now) ? ACE_STEP_HINTS : session->step;
    if (step >= ACE_STEP_REQUEST && session->context.alg == 0)
        step = ACE_STEP_POST;
    if (step >= ACE_STEP_POST && session->grant_size == 0)
        step = ACE_STEP_HINTS;
    if (step == ACE_STEP_POST || step == ACE_STEP_REQUEST)
        session->renewing = false;
    if (session->context.alg == 0)
        session->wants_update = false;
    session->step = step;
    return step;
}

/*@ requires ValidSession(session);
    assigns \nothing;
    ensures Readable(\result.value);
*/
static ace_option echo_of(const ace_session *session)
{
    ace_option echo = {session->echo_size > 0, ACE_OPTION_ECHO, {0, 0}, 0};
    echo.value = ace_view(session->echo, session->echo_size);
    return echo;
}

/* The request with a selection of its options. */
/*@ requires ReadableMessage(request) && Readable(extra.value) && \valid(work);
    assigns *work;
    ensures ReadableMessage(\result.message);
*/
static ace_parsed select_options(ace_message request, uint32_t selection, ace_option extra,
                                 ace_session_work *work)
{
    ace_buffer room = ace_room(work->options, sizeof work->options);
    uint32_t size = ace_options_copy(0, request.options, selection, extra, room);
    ace_parsed next = {ace_finish(size).status, request};
    next.message.options = ace_written(size, room);
    return next;
}

/* A POST of what is in work->message. */
/*@ requires ReadableMessage(head) && Readable(host.value) && Readable(path) && \valid(work);
    requires Readable(echo.value) && payload.size <= ACE_MAX_MESSAGE;
    assigns *work;
    ensures ReadableMessage(\result.message);
*/
static ace_parsed post_to(ace_message head, ace_option host, ace_bytes path, ace_option echo,
                          ace_result payload, ace_session_work *work)
{
    ace_buffer room = ace_room(work->options, sizeof work->options);
    ace_cursor at = {0, 0};
    if (host.found)
        at = ace_option_put(at, host.number, host.value, room);
    at = ace_option_put_path(at, path, room);
    at = ace_option_put_number(at, ACE_OPTION_CONTENT_FORMAT, ACE_FORMAT_ACE, room);
    if (echo.found)
        at = ace_option_put(at, echo.number, echo.value, room);

    ace_parsed next = {payload.status != ACE_OK ? payload.status : ace_finish(at.size).status,
                       head};
    next.message.code = ACE_POST;
    next.message.options = ace_written(at.size, room);
    next.message.payload = ace_view(work->message, payload.size);
    return next;
}

/*@ requires ValidSession(session) && ReadableClientConfig(config) && ReadableMessage(head);
    requires \valid(work);
    assigns *work;
    ensures ReadableMessage(\result.message);
*/
static ace_parsed token_request(const ace_session *session, ace_client_config config,
                                ace_message head, ace_session_work *work)
{
    ace_wish wish = ace_session_wish(session, config, work);
    config.scope = wish.scope;
    config.aif = wish.aif;
    if (config.token_path.size == 0)
        config.token_path = ace_view(default_token_path, sizeof default_token_path - 1);
    ace_bytes hints = ace_view(session->hints, session->hints_size);
    ace_buffer room = ace_room(work->message, ACE_MAX_MESSAGE);
    ace_result payload =
        session->wants_update
            ? ace_client_ask_update(config, hints, ace_session_grant(session).material.id, room)
            : ace_client_ask(config, hints, room);
    ace_option no_host = {0};
    return post_to(head, no_host, config.token_path, echo_of(session), payload, work);
}

/*@ requires ValidSession(session) && ReadableMessage(request) && \valid(work);
    assigns *session, *work;
    ensures ValidSession(session) && ReadableMessage(\result.message);
*/
static ace_parsed token_post(ace_session *session, ace_message request, ace_session_work *work)
{
    /* The old context goes with the N1 that it was derived from. */
    ace_session_drop_context(session);
    ace_result payload = {ACE_PORT_FAILED, 0};
    if (ace_port_random(ace_room(session->nonce1, ACE_NONCE_SIZE))) {
        ace_bytes id1 = ace_unpack(session->recipient_id, work->salt);
        payload = ace_client_post(ace_session_grant(session).token,
                                  ace_view(session->nonce1, ACE_NONCE_SIZE), id1,
                                  ace_room(work->message, ACE_MAX_MESSAGE));
    }
    ace_option no_echo = {0};
    return post_to(request, ace_option_find(request.options, ACE_OPTION_URI_HOST),
                   ace_view(authz_info_path, sizeof authz_info_path - 1), no_echo, payload, work);
}

/*@ requires ValidSession(session) && ReadableMessage(request) && \valid(work);
    assigns *work;
    ensures ReadableMessage(\result.message);
*/
static ace_parsed update_post(const ace_session *session, ace_message request,
                              ace_session_work *work)
{
    ace_bytes none = {0};
    ace_result payload = ace_client_post(ace_view(session->update, session->update_size), none,
                                         none, ace_room(work->message, ACE_MAX_MESSAGE));
    return post_to(request, ace_option_find(request.options, ACE_OPTION_URI_HOST),
                   ace_view(authz_info_path, sizeof authz_info_path - 1), echo_of(session), payload,
                   work);
}

/*@ requires ValidSession(session) && ReadableClientConfig(config) && ReadableMessage(request);
    requires \valid(work);
    assigns *session, *work;
    ensures ValidSession(session) && ReadableMessage(\result.message);
*/
static ace_parsed compose(ace_session *session, ace_client_config config, int64_t now,
                          ace_message request, ace_session_work *work)
{
    ace_option nothing = {0};
    if (session->step == ACE_STEP_HINTS) {
        request.payload.size = 0; /* unprotected, so it only names the resource */
        return select_options(request, ACE_TARGET, nothing, work);
    }
    if (session->step == ACE_STEP_TOKEN) {
        session->asked_at = now;
        return token_request(session, config, request, work);
    }
    if (session->step == ACE_STEP_POST)
        return token_post(session, request, work);
    if (session->step == ACE_STEP_UPDATE)
        return update_post(session, request, work);
    return select_options(request, ACE_ALL_OPTIONS, echo_of(session), work);
}

/*@ requires ValidSession(session) && \valid(as) && \separated(session, as);
    requires ReadableMessage(message) && Writable(out);
    assigns *session, as->sequence, out.data[0 .. out.size - 1];
    ensures ValidSession(session) && \result.size <= out.size;
*/
static ace_result transmit(ace_session *session, ace_oscore *as, ace_message message,
                           ace_buffer out)
{
    if (session->step == ACE_STEP_HINTS || session->step == ACE_STEP_POST)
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
    next.step = due_step(session, now);
    session->waiting = false;
    next.status = ACE_GAVE_UP;
    if (session->exchanges >= MAX_EXCHANGES)
        return next;
    session->exchanges++;

    ace_parsed plain = compose(session, config, now, request, work);
    next.status = plain.status;
    if (plain.status != ACE_OK)
        return next;
    ace_result written = transmit(session, as, plain.message, out);
    next.status = written.status;
    next.size = written.size;
    next.plain = plain.message;
    session->echo_size = 0;
    session->observing = ace_option_find(plain.message.options, ACE_OPTION_OBSERVE).found;
    session->waiting = written.status == ACE_OK;
    return next;
}

#include "client/compose.h"

#include <acecore/profile.h>

#include "base/bytes.h"
#include "base/numbers.h"
#include "cbor/item.h"
#include "client/holdings.h"
#include "client/wish.h"
#include "coap/options.h"

static const uint8_t default_token_path[] = "/token";
static const uint8_t post_path[] = "/authz-info";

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
                          uint32_t format, ace_result payload, ace_session_work *work)
{
    ace_buffer room = ace_room(work->options, sizeof work->options);
    ace_cursor at = {0, 0};
    if (host.found)
        at = ace_option_put(at, host.number, host.value, room);
    at = ace_option_put_path(at, path, room);
    at = ace_option_put_uint(at, ACE_OPTION_CONTENT_FORMAT, format, room);
    if (echo.found)
        at = ace_option_put(at, echo.number, echo.value, room);

    ace_parsed next = {payload.status != ACE_OK ? payload.status : ace_finish(at.size).status,
                       head};
    next.message.code = ACE_POST;
    next.message.options = ace_written(at.size, room);
    next.message.payload = ace_view(work->message, payload.size);
    return next;
}

/*@ requires ValidSession(session) && ReadableClientConfig(config);
    assigns \nothing;
    ensures Readable(\result);
*/
static ace_bytes key_id(const ace_session *session, ace_client_config config)
{
    ace_grant grant = ace_session_grant(session, config);
    if (!config.dtls)
        return grant.material.id;
    return config.key.type == ACE_KEY_NONE ? grant.key.kid : grant.series_id;
}

/* Writes the token request to work->message. */
/*@ requires ValidSession(session) && ReadableClientConfig(config) && \valid(work);
    assigns session->relayed[0 .. ACE_NONCE_SIZE - 1], *work;
    ensures \result.size <= ACE_MAX_MESSAGE;
*/
static ace_result write_question(ace_session *session, ace_client_config config,
                                 ace_session_work *work)
{
    ace_bytes hints = ace_view(session->hints, session->hints_size);
    ace_buffer room = ace_room(work->message, ACE_MAX_MESSAGE);
    if (session->wants_update)
        return ace_client_write_update(config, hints, key_id(session, config), room);
    if (!ace_with(ACE_PART_WORKFLOW) || config.dtls || config.upload == ACE_UPLOAD_OFF)
        return ace_client_write_request(config, hints, room);
    ace_result failed = {ACE_PORT_FAILED, 0};
    if (!ace_port_random(ace_room(session->relayed, ACE_NONCE_SIZE)))
        return failed;
    return ace_client_write_relayed(config, hints, ace_view(session->relayed, ACE_NONCE_SIZE),
                                    ace_unpack(session->recipient_id, work->salt), room);
}

/*@ requires ValidSession(session) && ReadableClientConfig(config) && ReadableMessage(head);
    requires \valid(work);
    assigns session->relayed[0 .. ACE_NONCE_SIZE - 1], *work;
    ensures ReadableMessage(\result.message);
*/
static ace_parsed token_request(ace_session *session, ace_client_config config, ace_message head,
                                ace_session_work *work)
{
    ace_wish wish = ace_session_wish(session, config, work);
    config.scope = wish.scope;
    config.aif = wish.aif;
    if (config.token_path.size == 0)
        config.token_path = ace_view(default_token_path, sizeof default_token_path - 1);
    ace_result payload = write_question(session, config, work);
    ace_option no_host = {0};
    return post_to(head, no_host, config.token_path, echo_of(session), ACE_FORMAT_ACE, payload,
                   work);
}

/* A token that is no COSE message has no format of its own (RFC 9200 section 5.10.1). */
/*@ requires Readable(token);
    assigns \nothing;
*/
static uint32_t format_of(ace_bytes token)
{
    uint32_t kind = token.size > 0 ? token.data[0] / 32u + 1 : ACE_ABSENT;
    return kind == ACE_ARRAY || kind == ACE_TAG ? ACE_FORMAT_CWT : ACE_FORMAT_OCTETS;
}

/* In the DTLS profile the payload is the bare token. */
/*@ requires ReadableMessage(request) && Readable(token) && Readable(nonce1) && Readable(id1);
    requires Readable(echo.value) && \valid(work);
    assigns *work;
    ensures ReadableMessage(\result.message);
*/
static ace_parsed authz_post(ace_profile_id profile, ace_message request, ace_bytes token,
                             ace_bytes nonce1, ace_bytes id1, ace_option echo,
                             ace_session_work *work)
{
    ace_buffer room = ace_room(work->message, ACE_MAX_MESSAGE);
    bool bare = profile == ACE_PROFILE_COAP_DTLS;
    ace_result payload = bare ? ace_finish(ace_put(0, token, room))
                              : ace_client_write_post(token, nonce1, id1, room);
    return post_to(request, ace_option_find(request.options, ACE_OPTION_URI_HOST),
                   ace_view(post_path, sizeof post_path - 1), echo,
                   bare ? format_of(token) : ACE_FORMAT_ACE, payload, work);
}

/*@ requires ValidSession(session) && ReadableClientConfig(config) && ReadableMessage(request);
    requires \valid(work);
    assigns *session, *work;
    ensures ValidSession(session) && ReadableMessage(\result.message);
*/
static ace_parsed token_post(ace_session *session, ace_client_config config, ace_message request,
                             ace_session_work *work)
{
    /* The old context goes with the N1 that it was derived from. */
    ace_session_drop_context(session);
    if (!ace_port_random(ace_room(session->nonce1, ACE_NONCE_SIZE))) {
        ace_parsed failed = {ACE_PORT_FAILED, request};
        return failed;
    }
    ace_option no_echo = {0};
    ace_bytes id1 = ace_unpack(session->recipient_id, work->salt);
    return authz_post(ACE_PROFILE_OF(config.dtls), request,
                      ace_session_grant(session, config).token,
                      ace_view(session->nonce1, ACE_NONCE_SIZE), id1, no_echo, work);
}

ace_parsed ace_session_compose(ace_session *session, ace_client_config config, int64_t now,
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
        return token_post(session, config, request, work);
    if (session->step == ACE_STEP_UPDATE)
        return authz_post(ACE_PROFILE_OF(config.dtls), request,
                          ace_view(session->update, session->update_size), nothing.value,
                          nothing.value, echo_of(session), work);
    return select_options(request, ACE_ALL_OPTIONS, echo_of(session), work);
}

/* The authorization server at packet level. */
#include <acecore/as_server.h>

#include "base/bytes.h"
#include "coap/options.h"
#include "oscore/object.h"
#include "oscore/serve.h"

#ifdef ACE_LOGIC
#include "lemmas/octets.acsl"
#endif

static const uint8_t token_path[] = "/token";
static const uint8_t introspect_path[] = "/introspect";
static const uint8_t trl_path[] = "/revoke/trl";
static const uint8_t links[] = "</token>,</introspect>,</revoke/trl>;obs";

ace_sender ace_as_sender(ace_bytes datagram)
{
    ace_parsed parsed = ace_coap_read(datagram);
    ace_oscore_option option =
        ace_oscore_option_read(parsed.message.options, parsed.message.payload.size);
    ace_sender sender = {parsed.status == ACE_OK && option.valid && option.has_kid, option.kid};
    return sender;
}

/* What a request to this path is for, or ACE_DO_SEND if it is none of the endpoints. */
/*@ requires Readable(path);
    assigns \nothing;
*/
static uint32_t endpoint_of(ace_bytes path)
{
    if (ace_same(path, ace_view(token_path, sizeof token_path - 1)))
        return ACE_DO_SERVE;
    if (ace_same(path, ace_view(introspect_path, sizeof introspect_path - 1)))
        return ACE_DO_INTROSPECT;
    return ace_same(path, ace_view(trl_path, sizeof trl_path - 1)) ? ACE_DO_LIST : ACE_DO_SEND;
}

/*@ requires Readable(options) && Readable(path);
    assigns \nothing;
    ensures \result == ACE_OK && endpoint != ACE_DO_SEND ==> secured != 0 && method == (endpoint == ACE_DO_LIST ? ACE_GET : ACE_POST);
*/
static ace_status check_endpoint(uint32_t endpoint, bool secured, uint32_t method,
                                 ace_bytes options, ace_bytes path)
{
    bool listing = endpoint == ACE_DO_LIST;
    ace_status known = listing ? ACE_OK : ace_options_check(options, ACE_OWN);
    if (known != ACE_OK)
        return known;
    if (endpoint == ACE_DO_SEND)
        return ace_serve_is_discovery(path) ? ace_serve_check(method, options, true)
                                            : ACE_NOT_FOUND;
    if (method != (listing ? ACE_GET : ACE_POST))
        return ACE_WRONG_METHOD;
    if (!secured)
        return ACE_INVALID_CLIENT;
    return listing ? ACE_OK : ace_serve_check(method, options, false);
}

/* The reply to discovery, or a refusal. */
/*@ requires \valid(work);
    assigns work->message[0 .. ACE_MAX_MESSAGE - 1];
    ensures Readable(\result.payload);
*/
static ace_reply own_reply(ace_status status, ace_as_server_work *work)
{
    ace_reply discovery = {ACE_CONTENT, ACE_FORMAT_LINKS, ACE_UNSET,
                           ace_view(links, sizeof links - 1)};
    if (status == ACE_OK)
        return discovery;
    ace_bytes error = ace_error_write(status, false, ace_room(work->message, ACE_MAX_MESSAGE));
    return ace_serve_reply(ace_status_code(status), error);
}

/* The event gets ACE_DO_SEND unless it is the caller's to serve. */
/*@ requires \valid(exchange) && ReadableEvent(*exchange) && \valid(work);
    assigns exchange->action, exchange->status, exchange->path, work->path[0 .. ACE_MAX_PATH - 1];
    ensures ReadableEvent(*exchange) && (exchange->action != ACE_DO_SEND ==> secured != 0);
    ensures exchange->action != ACE_DO_SEND ==> exchange->request.code == (exchange->action == ACE_DO_LIST ? ACE_GET : ACE_POST);
    ensures exchange->action != ACE_DO_SEND && BodyIn(exchange->request, &work->message[0], ACE_MAX_MESSAGE) ==> Routed(*exchange);
*/
static void route(ace_event *exchange, bool secured, ace_as_server_work *work)
{
    if (exchange->status == ACE_OK)
        ace_serve_route(exchange, true, work->path);
    uint32_t endpoint = endpoint_of(exchange->path);
    if (exchange->status == ACE_OK)
        exchange->status = check_endpoint(endpoint, secured, exchange->request.code,
                                          exchange->request.options, exchange->path);
    exchange->action = exchange->status == ACE_OK ? endpoint : ACE_DO_SEND;
}

ace_event ace_as_receive(ace_oscore *context, uint16_t fresh_id, ace_bytes datagram,
                         ace_as_server_work *work, ace_buffer out)
{
    ace_event event = {0};
    ace_serve_screen(&event, fresh_id, datagram, out);
    if (event.action != ACE_DO_SERVE)
        return event;
    if (ace_serve_has(event.request.options, ACE_OPTION_OSCORE)) {
        event.status = ace_options_check(event.request.options, ACE_AROUND);
        if (event.status == ACE_OK)
            ace_serve_verify(context, &event, work->message);
    }
    route(&event, event.secured, work);
    if (event.action == ACE_DO_SEND && event.secured)
        ace_serve_protected(context, &event, own_reply(event.status, work), out);
    else if (event.action == ACE_DO_SEND)
        ace_serve_plain(&event, own_reply(event.status, work), out);
    return event;
}

ace_event ace_as_receive_dtls(uint16_t fresh_id, ace_bytes datagram, ace_as_server_work *work,
                              ace_buffer out)
{
    ace_event event = {0};
    ace_serve_screen(&event, fresh_id, datagram, out);
    if (event.action != ACE_DO_SERVE)
        return event;
    event.dtls = true;
    event.secured = true;
    route(&event, true, work);
    if (event.action == ACE_DO_SEND)
        ace_serve_plain(&event, own_reply(event.status, work), out);
    return event;
}

ace_result ace_as_respond_token(ace_oscore *context, ace_event event, ace_issued issued,
                                ace_buffer out)
{
    ace_result result = {ACE_BAD_SETUP, 0};
    if (event.action != ACE_DO_SERVE)
        return result;
    ace_reply reply = ace_serve_reply(ace_status_code(issued.status), issued.payload);
    if (issued.status == ACE_OK) {
        reply.code = ACE_CREATED;
        reply.max_age = issued.lifetime;
    } else if (issued.problem && issued.payload.size > 0) {
        reply.format = ACE_FORMAT_PROBLEM;
    }
    if (event.dtls)
        ace_serve_plain(&event, reply, out);
    else
        ace_serve_protected(context, &event, reply, out);
    result.size = event.size;
    result.status = result.size > 0 ? ACE_OK : ACE_NO_ROOM;
    return result;
}

ace_result ace_as_respond_other(ace_oscore *context, ace_event event, bool notification,
                                ace_message response, ace_buffer out)
{
    ace_result refused = {ACE_BAD_SETUP, 0};
    if (event.action != ACE_DO_INTROSPECT && event.action != ACE_DO_LIST)
        return refused;
    if (!notification)
        response = ace_serve_address(event.request, event.reply_id, response);
    if (event.dtls)
        return ace_coap_write(response, out);
    ace_protected sent = ace_oscore_protect_response(context, event.binding, response, out);
    ace_result result = {sent.status, sent.size};
    return result;
}

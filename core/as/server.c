/* The authorization server at packet level. */
#include <acecore/as_server.h>

#include "base/bytes.h"
#include "oscore/object.h"
#include "oscore/serve.h"

static const uint8_t token_path[] = "/token";
static const uint8_t links[] = "</token>";

ace_sender ace_as_sender(ace_bytes datagram)
{
    ace_parsed parsed = ace_coap_read(datagram);
    ace_oscore_option option = ace_oscore_option_read(parsed.message);
    ace_sender sender = {parsed.status == ACE_OK && option.valid && option.has_kid, option.kid};
    return sender;
}

/*@ requires ReadableEvent(event);
    assigns \nothing;
    ensures \result == ACE_OK ==> event.secured != 0;
*/
static ace_status check_token_request(ace_event event)
{
    if (!ace_same(event.path, ace_view(token_path, sizeof token_path - 1)))
        return ACE_NOT_FOUND;
    if (event.request.code == ACE_POST && !event.secured)
        return ACE_INVALID_CLIENT;
    return event.secured ? ace_serve_check_post(event) : ACE_WRONG_METHOD;
}

/* The reply to anything but a token request. */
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
    ace_bytes error = ace_as_error(status, ace_room(work->message, ACE_MAX_MESSAGE));
    return ace_serve_reply(ace_status_code(status), error);
}

/* The event goes on with ACE_SERVE only if it is a token request. */
/*@ requires ReadableEvent(event) && \valid(work);
    assigns work->path[0 .. ACE_MAX_PATH - 1];
    ensures ReadableEvent(\result) && \result.size == event.size;
    ensures \result.action == ACE_SERVE ==> \result.secured != 0;
*/
static ace_event route(ace_event event, ace_as_server_work *work)
{
    if (event.status == ACE_OK)
        event = ace_serve_route(event, false, work->path);
    bool discovery = ace_serve_is_discovery(event);
    if (event.status == ACE_OK)
        event.status = discovery ? ace_serve_check_discovery(event) : check_token_request(event);
    event.action = event.status == ACE_OK && !discovery ? ACE_SERVE : ACE_SEND;
    return event;
}

ace_event ace_as_receive(ace_oscore *context, uint16_t fresh_id, ace_bytes datagram,
                         ace_as_server_work *work, ace_buffer out)
{
    ace_event event = ace_serve_screen(fresh_id, datagram, out);
    if (event.action != ACE_SERVE)
        return event;
    if (event.status == ACE_OK && ace_serve_has_oscore(event))
        event = ace_serve_verify(context, event, work->message);
    event = route(event, work);
    if (event.action == ACE_SERVE)
        return event;
    if (event.secured)
        return ace_serve_protected(context, event, own_reply(event.status, work), out);
    return ace_serve_plain(event, own_reply(event.status, work), out);
}

ace_event ace_as_receive_dtls(uint16_t fresh_id, ace_bytes datagram, ace_as_server_work *work,
                              ace_buffer out)
{
    ace_event event = ace_serve_screen(fresh_id, datagram, out);
    if (event.action != ACE_SERVE)
        return event;
    event.dtls = true;
    event.secured = true;
    event = route(event, work);
    if (event.action == ACE_SERVE)
        return event;
    return ace_serve_plain(event, own_reply(event.status, work), out);
}

ace_result ace_as_respond(ace_oscore *context, ace_event event, ace_issued issued, ace_buffer out)
{
    ace_result result = {ACE_BAD_SETUP, 0};
    if (event.action != ACE_SERVE)
        return result;
    ace_reply reply = ace_serve_reply(ace_status_code(issued.status), issued.payload);
    if (issued.status == ACE_OK) {
        reply.code = ACE_CREATED;
        reply.max_age = issued.lifetime;
    }
    result.size = event.dtls ? ace_serve_plain(event, reply, out).size
                             : ace_serve_protected(context, event, reply, out).size;
    result.status = result.size > 0 ? ACE_OK : ACE_NO_ROOM;
    return result;
}

#include "oscore/serve.h"

#include "base/bytes.h"
#include "coap/message.h"
#include "coap/options.h"

enum { OPTIONS_ROOM = 24 };

static const uint8_t discovery_path[] = "/.well-known/core";

ace_event ace_serve_screen(uint16_t fresh_id, ace_bytes datagram, ace_buffer out)
{
    ace_event event = {0};
    ace_parsed parsed = ace_coap_read(datagram);
    event.request = parsed.message;
    event.reply_id = parsed.message.type == ACE_CON ? parsed.message.id : fresh_id;
    if (parsed.status == ACE_OK && parsed.message.type <= ACE_NON &&
        ace_coap_is_request(parsed.message.code)) {
        event.action = ACE_SERVE;
        if (ace_serve_has_oscore(event))
            event.status = ace_options_check(event.request.options, ACE_AROUND);
        return event;
    }

    event.status = ACE_BAD_MESSAGE;
    if (parsed.message.type == ACE_CON) {
        ace_message reset = {0};
        reset.type = ACE_RST;
        reset.id = parsed.message.id;
        event.size = ace_coap_write(reset, out).size;
        event.action = event.size > 0 ? ACE_SEND : ACE_IGNORE;
    }
    return event;
}

bool ace_serve_has_oscore(ace_event event)
{
    return ace_option_find(event.request.options, ACE_OPTION_OSCORE).found;
}

ace_event ace_serve_verify(ace_oscore *context, ace_event event, uint8_t *room)
{
    ace_verified v =
        ace_oscore_verify_request(context, event.request, ace_room(room, ACE_MAX_MESSAGE));
    event.status = v.status;
    event.secured = v.status == ACE_OK;
    if (event.secured) {
        event.request = v.message;
        event.binding = v.binding;
    }
    return event;
}

ace_event ace_serve_route(ace_event event, bool blocks, uint8_t *room)
{
    event.status = ace_options_check(event.request.options, blocks ? ACE_OWN_WITH_BLOCKS : ACE_OWN);
    event.path = ace_options_path(event.request.options, ace_room(room, ACE_MAX_PATH));
    return event;
}

/*@ requires ReadableEvent(event);
    assigns \nothing;
*/
static ace_status check_accept(ace_event event, uint32_t format)
{
    int64_t accept = ace_option_number(event.request.options, ACE_OPTION_ACCEPT);
    return accept < 0 || accept == format ? ACE_OK : ACE_NOT_ACCEPTABLE;
}

ace_status ace_serve_check_post(ace_event event)
{
    if (event.request.code != ACE_POST)
        return ACE_WRONG_METHOD;
    int64_t format = ace_option_number(event.request.options, ACE_OPTION_CONTENT_FORMAT);
    if (format >= 0 && format != ACE_FORMAT_ACE)
        return ACE_WRONG_FORMAT;
    return check_accept(event, ACE_FORMAT_ACE);
}

bool ace_serve_is_discovery(ace_event event)
{
    return ace_same(event.path, ace_view(discovery_path, sizeof discovery_path - 1));
}

ace_status ace_serve_check_discovery(ace_event event)
{
    return event.request.code != ACE_GET ? ACE_WRONG_METHOD : check_accept(event, ACE_FORMAT_LINKS);
}

ace_reply ace_serve_reply(uint32_t code, ace_bytes payload)
{
    ace_reply reply = {code, payload.size > 0 ? ACE_FORMAT_ACE : ACE_UNSET, ACE_UNSET, payload};
    return reply;
}

ace_message ace_serve_address(ace_event event, ace_message response)
{
    response.type = event.request.type == ACE_CON ? ACE_ACK : ACE_NON;
    response.id = event.reply_id;
    response.token = event.request.token;
    return response;
}

/*@ requires ReadableEvent(event) && Readable(reply.payload) && Writable(room);
    assigns room.data[0 .. room.size - 1];
    ensures ReadableMessage(\result);
*/
static ace_message compose(ace_event event, ace_reply reply, ace_buffer room)
{
    ace_cursor at = {0, 0};
    if (reply.format != ACE_UNSET)
        at = ace_option_put_number(at, ACE_OPTION_CONTENT_FORMAT, reply.format, room);
    if (reply.max_age != ACE_UNSET)
        at = ace_option_put_number(at, ACE_OPTION_MAX_AGE, reply.max_age, room);
    if (reply.code == ace_status_code(ACE_TOO_LARGE)) /* RFC 7252 section 5.9.2.9 */
        at = ace_option_put_number(at, ACE_OPTION_SIZE1, ACE_MAX_TOKEN, room);

    ace_message response = {0};
    response.code = reply.code;
    response.options = ace_written(at.size, room);
    response.payload = reply.payload;
    return ace_serve_address(event, response);
}

ace_event ace_serve_plain(ace_event event, ace_reply reply, ace_buffer out)
{
    uint8_t options[OPTIONS_ROOM];
    /* A refusal says nothing about the next request, so no proxy may keep it. */
    if (event.status != ACE_OK && reply.max_age == ACE_UNSET)
        reply.max_age = 0;
    event.size = 0;
    /* A non-confirmable request with a bad option is rejected (RFC 7252 section 5.4.1). */
    if (event.status != ACE_BAD_OPTION || event.request.type == ACE_CON)
        event.size =
            ace_coap_write(compose(event, reply, ace_room(options, OPTIONS_ROOM)), out).size;
    event.action = event.size > 0 ? ACE_SEND : ACE_IGNORE;
    return event;
}

ace_event ace_serve_protected(ace_oscore *context, ace_event event, ace_reply reply, ace_buffer out)
{
    uint8_t options[OPTIONS_ROOM];
    ace_message response = compose(event, reply, ace_room(options, OPTIONS_ROOM));
    event.size = ace_oscore_protect_response(context, event.binding, response, out).size;
    event.action = event.size > 0 ? ACE_SEND : ACE_IGNORE;
    return event;
}

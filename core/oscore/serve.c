#include "oscore/serve.h"

#include "base/bytes.h"
#include "coap/message.h"
#include "coap/options.h"

#ifdef ACE_LOGIC
#include "lemmas/octets.acsl"
#endif

enum { OPTIONS_ROOM = 24 };

static const uint8_t discovery_path[] = "/.well-known/core";

void ace_serve_screen(ace_event *exchange, uint16_t fresh_id, ace_bytes datagram, ace_buffer out)
{
    ace_parsed parsed = ace_coap_read(datagram);
    bool confirmable = parsed.message.type == ACE_CON;
    exchange->request = parsed.message;
    exchange->reply_id = confirmable ? parsed.message.id : fresh_id;
    exchange->size = 0;
    exchange->action = ACE_DO_SERVE;
    exchange->status = ACE_OK;
    if (parsed.status == ACE_OK && parsed.message.type <= ACE_NON &&
        ace_coap_is_request(parsed.message.code))
        return;

    exchange->status = ACE_BAD_MESSAGE;
    ace_message reset = {.type = ACE_RST, .id = parsed.message.id};
    if (confirmable)
        exchange->size = ace_coap_write(reset, out).size;
    exchange->action = exchange->size > 0 ? ACE_DO_SEND : ACE_DO_NOTHING;
}

bool ace_serve_has(ace_bytes options, uint32_t number)
{
    return ace_option_find(options, number).found;
}

void ace_serve_verify(ace_oscore *context, ace_event *exchange, uint8_t *room)
{
    ace_verified v =
        ace_oscore_verify_request(context, exchange->request, ace_room(room, ACE_MAX_MESSAGE));
    exchange->status = v.status;
    exchange->secured = v.status == ACE_OK;
    if (v.status == ACE_OK) {
        exchange->request = v.message;
        exchange->binding = v.binding;
    }
}

void ace_serve_route(ace_event *exchange, bool blocks, uint8_t *room)
{
    ace_bytes options = exchange->request.options;
    exchange->status = ace_options_check(options, blocks ? ACE_OWN_WITH_BLOCKS : ACE_OWN);
    exchange->path = ace_options_path(options, ace_room(room, ACE_MAX_PATH));
}

ace_status ace_serve_check(uint32_t method, ace_bytes options, bool discovery)
{
    if (method != (discovery ? ACE_GET : ACE_POST))
        return ACE_WRONG_METHOD;
    int64_t format = ace_option_uint(options, ACE_OPTION_CONTENT_FORMAT);
    if (!discovery && format >= 0 && format != ACE_FORMAT_ACE)
        return ACE_WRONG_FORMAT;
    int64_t accept = ace_option_uint(options, ACE_OPTION_ACCEPT);
    return accept < 0 || accept == (discovery ? ACE_FORMAT_LINKS : ACE_FORMAT_ACE)
               ? ACE_OK
               : ACE_NOT_ACCEPTABLE;
}

bool ace_serve_is_discovery(ace_bytes path)
{
    return ace_same(path, ace_view(discovery_path, sizeof discovery_path - 1));
}

ace_reply ace_serve_reply(uint32_t code, ace_bytes payload)
{
    ace_reply reply = {code, payload.size > 0 ? ACE_FORMAT_ACE : ACE_UNSET, ACE_UNSET, payload};
    return reply;
}

ace_message ace_serve_address(ace_message request, uint32_t id, ace_message response)
{
    ace_message addressed = {request.type == ACE_CON ? ACE_ACK : ACE_NON,
                             response.code,
                             id,
                             request.token,
                             response.options,
                             response.payload};
    return addressed;
}

/*@ requires \valid_read(exchange) && ReadableMessage(exchange->request) && Readable(reply.payload);
    requires \valid(options + (0 .. OPTIONS_ROOM - 1));
    assigns options[0 .. OPTIONS_ROOM - 1];
    ensures ReadableMessage(\result);
*/
static ace_message compose(const ace_event *exchange, uint8_t *options, ace_reply reply)
{
    ace_buffer room = ace_room(options, OPTIONS_ROOM);
    bool too_many = reply.code == ace_status_code(ACE_TOO_MANY); /* RFC 8516 section 4 */
    ace_cursor at = {0, 0};
    if (reply.format != ACE_UNSET)
        at = ace_option_put_uint(at, ACE_OPTION_CONTENT_FORMAT, reply.format, room);
    if (too_many || reply.max_age != ACE_UNSET)
        at = ace_option_put_uint(at, ACE_OPTION_MAX_AGE, too_many ? 1 : reply.max_age, room);
    if (reply.code == ace_status_code(ACE_TOO_LARGE)) /* RFC 7252 section 5.9.2.9 */
        at = ace_option_put_uint(at, ACE_OPTION_SIZE1, ACE_MAX_TOKEN, room);
    ace_message response = {
        .code = reply.code, .options = ace_written(at.size, room), .payload = reply.payload};
    return ace_serve_address(exchange->request, exchange->reply_id, response);
}

void ace_serve_plain(ace_event *exchange, ace_reply reply, ace_buffer out)
{
    uint8_t options[OPTIONS_ROOM];
    /* A refusal says nothing about the next request, so no proxy may keep it. */
    if (exchange->status != ACE_OK && reply.max_age == ACE_UNSET)
        reply.max_age = 0;
    uint32_t size = 0;
    /* A non-confirmable request with a bad option is rejected (RFC 7252 section 5.4.1). */
    if (exchange->status != ACE_BAD_OPTION || exchange->request.type == ACE_CON)
        size = ace_coap_write(compose(exchange, options, reply), out).size;
    exchange->size = size;
    exchange->action = size > 0 ? ACE_DO_SEND : ACE_DO_NOTHING;
}

void ace_serve_protected(ace_oscore *context, ace_event *exchange, ace_reply reply, ace_buffer out)
{
    uint8_t options[OPTIONS_ROOM];
    uint32_t size = ace_oscore_protect_response(context, exchange->binding,
                                                compose(exchange, options, reply), out)
                        .size;
    exchange->size = size;
    exchange->action = size > 0 ? ACE_DO_SEND : ACE_DO_NOTHING;
}

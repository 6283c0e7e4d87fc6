#include "service.h"

#include "tables.h"

ace_peer udp_peer_of(const udp_request *request)
{
    return peer_at(request->peer, request->session.id);
}

bool udp_is_request(ace_parsed parsed)
{
    return parsed.status == ACE_OK && parsed.message.type <= ACE_NON &&
           parsed.message.code >= ACE_GET && parsed.message.code < ACE_CODE(1, 0);
}

bool udp_has_blocks(ace_message message)
{
    return ace_option_find(message.options, ACE_OPTION_BLOCK1).found ||
           ace_option_find(message.options, ACE_OPTION_BLOCK2).found;
}

bool udp_is_receipt(ace_parsed parsed)
{
    return parsed.status == ACE_OK && parsed.message.code == 0 && parsed.message.type >= ACE_ACK;
}

ace_message udp_addressed(const udp_request *request, ace_message response)
{
    ace_message asked = ace_coap_read(request->datagram).message;
    response.type = asked.type == ACE_CON ? ACE_ACK : ACE_NON;
    response.id = asked.type == ACE_CON ? asked.id : request->fresh_id;
    response.token = asked.token;
    return response;
}

ace_event udp_refuse(const udp_request *request, ace_status status, ace_bytes options,
                     ace_buffer out)
{
    ace_message response = {.code = ace_status_code(status), .options = options};
    ace_result written = ace_coap_write(udp_addressed(request, response), out);
    return (ace_event){.action = written.status == ACE_OK ? ACE_DO_SEND : ACE_DO_NOTHING,
                       .status = status,
                       .size = written.size};
}

ace_event udp_refuse_for_now(const udp_request *request, ace_buffer out)
{
    uint8_t options[4];
    ace_cursor end = ace_option_put_uint((ace_cursor){0}, ACE_OPTION_MAX_AGE, 1,
                                         (ace_buffer){options, sizeof options});
    return udp_refuse(request, ACE_TOO_MANY, (ace_bytes){options, end.size}, out);
}

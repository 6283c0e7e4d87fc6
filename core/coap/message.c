#include "coap/message.h"

#include "base/bytes.h"
#include "coap/options.h"

enum { HEADER_SIZE = 4, MAX_TOKEN_SIZE = 8, VERSION = 1 };

bool ace_coap_is_request(uint32_t code)
{
    return code >= ACE_GET && code < ACE_CODE(1, 0);
}

bool ace_coap_is_response(uint32_t code)
{
    return code / 32 == 2 || code / 32 == 4 || code / 32 == 5;
}

ace_parsed ace_coap_read_body(ace_message head, ace_bytes in, uint32_t at)
{
    ace_parsed parsed = {ACE_BAD_MESSAGE, head};
    ace_bytes body = ace_view(in.data + at, in.size - at);
    ace_option last = {0};
    /*@ loop invariant last.end <= body.size;
        loop assigns last;
        loop variant body.size - last.end;
    */
    while (last.end < body.size && body.data[last.end] != ACE_PAYLOAD_MARKER) {
        last = ace_option_after(body, last.end, last.number);
        if (!last.found)
            return parsed;
    }
    uint32_t rest = body.size - last.end;
    if (rest == 1) /* a marker with no payload */
        return parsed;

    parsed.status = ACE_OK;
    parsed.message.options = ace_view(body.data, last.end);
    parsed.message.payload = ace_view(body.data, 0);
    if (rest > 0)
        parsed.message.payload = ace_view(body.data + last.end + 1, rest - 1);
    return parsed;
}

ace_parsed ace_coap_read(ace_bytes datagram)
{
    /* What is not CoAP at all reads as a Reset, which nobody answers. */
    ace_parsed parsed = {0};
    parsed.status = ACE_BAD_MESSAGE;
    parsed.message.type = ACE_RST;
    if (datagram.size < HEADER_SIZE || datagram.data[0] / 64 != VERSION)
        return parsed;

    uint32_t token_size = datagram.data[0] % 16u;
    parsed.message.type = datagram.data[0] / 16u % 4;
    parsed.message.code = datagram.data[1];
    parsed.message.id = datagram.data[2] * 256u + datagram.data[3];
    if (token_size > MAX_TOKEN_SIZE || token_size > datagram.size - HEADER_SIZE)
        return parsed;
    if (parsed.message.code == 0 && datagram.size != HEADER_SIZE) /* RFC 7252 section 4.1 */
        return parsed;
    parsed.message.token = ace_view(datagram.data + HEADER_SIZE, token_size);
    return ace_coap_read_body(parsed.message, datagram, HEADER_SIZE + token_size);
}

uint32_t ace_coap_put_head(ace_message message, ace_buffer out)
{
    if (message.type > ACE_RST || message.code > 255 || message.id > 65535 ||
        message.token.size > MAX_TOKEN_SIZE)
        return ACE_FULL;
    uint32_t first = VERSION * 64 + message.type * 16 + message.token.size;
    if (out.size < HEADER_SIZE)
        return ACE_FULL;
    out.data[0] = (uint8_t)first;
    out.data[1] = (uint8_t)message.code;
    out.data[2] = (uint8_t)(message.id / 256);
    out.data[3] = (uint8_t)(message.id % 256);
    return ace_put(HEADER_SIZE, message.token, out);
}

uint32_t ace_coap_put_payload(uint32_t at, ace_bytes payload, ace_buffer out)
{
    if (payload.size == 0)
        return at;
    return ace_put(ace_put_byte(at, ACE_PAYLOAD_MARKER, out), payload, out);
}

ace_result ace_coap_write(ace_message message, ace_buffer out)
{
    uint32_t at = ace_put(ace_coap_put_head(message, out), message.options, out);
    return ace_finish(ace_coap_put_payload(at, message.payload, out));
}

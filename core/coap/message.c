#include "coap/message.h"

#include "base/bytes.h"
#include "coap/options.h"

#ifdef ACE_LOGIC
#include "lemmas/reading.acsl"
#endif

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
    ace_bytes body = ace_subview(in, at, in.size - at);
    ace_option last = {0};
    /*@ loop invariant last.end <= body.size && last.number <= 65535;
        loop invariant OptionsEnd(Octets(body), last.end, last.number) == OptionsEnd(Octets(body), 0, 0);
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
    parsed.message.options = ace_subview(body, 0, last.end);
    parsed.message.payload = ace_view(body.data, 0);
    if (rest > 0)
        parsed.message.payload = ace_subview(body, last.end + 1, rest - 1);
    return parsed;
}

ace_parsed ace_coap_read(ace_bytes datagram)
{
    /* What is not CoAP at all reads as a Reset, which nobody answers. */
    ace_parsed parsed = {0};
    parsed.status = ACE_BAD_MESSAGE;
    parsed.message.type = ACE_RST;
    if (datagram.size < ACE_COAP_HEADER || datagram.data[0] / 64 != ACE_COAP_VERSION)
        return parsed;

    uint32_t token_size = datagram.data[0] % 16u;
    parsed.message.type = datagram.data[0] / 16u % 4;
    parsed.message.code = datagram.data[1];
    parsed.message.id = datagram.data[2] * 256u + datagram.data[3];
    if (token_size > ACE_COAP_LONGEST_TOKEN || token_size > datagram.size - ACE_COAP_HEADER)
        return parsed;
    if (parsed.message.code == 0 && datagram.size != ACE_COAP_HEADER) /* RFC 7252 section 4.1 */
        return parsed;
    parsed.message.token = ace_subview(datagram, ACE_COAP_HEADER, token_size);
    return ace_coap_read_body(parsed.message, datagram, ACE_COAP_HEADER + token_size);
}

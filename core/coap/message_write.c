/* Writing a message (RFC 7252 section 3). */
#include "coap/message.h"

#include "base/bytes.h"
#include "coap/options.h"

#ifdef ACE_LOGIC
#include "lemmas/hints.acsl"
#include "lemmas/joining.acsl"
#endif

uint32_t ace_coap_put_head(ace_message message, ace_buffer out)
{
    if (message.type > ACE_RST || message.code > 255 || message.id > 65535 ||
        message.token.size > ACE_COAP_LONGEST_TOKEN)
        return ACE_FULL;
    uint32_t first = ACE_COAP_VERSION * 64 + message.type * 16 + message.token.size;
    if (out.size < ACE_COAP_HEADER)
        return ACE_FULL;
    out.data[0] = (uint8_t)first;
    out.data[1] = (uint8_t)message.code;
    out.data[2] = (uint8_t)(message.id / 256);
    out.data[3] = (uint8_t)(message.id % 256);
    //@ ghost spell_out(out.data, ACE_COAP_HEADER);
    /*@ assert Part(out.data, 0, ACE_COAP_HEADER) ==
          Join(Join(Join(Octet(first), Octet(message.code)), Octet(message.id / 256)), Octet(message.id % 256)); */
    //@ assert Apart(message.token, out) ==> Octets(message.token) == Octets{Pre}(message.token);
    return ace_put(ACE_COAP_HEADER, message.token, out);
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

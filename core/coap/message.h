/* The parts of a message, which OSCORE reads and writes one by one. */
#ifndef ACE_COAP_MESSAGE_H
#define ACE_COAP_MESSAGE_H

#include <acecore/coap.h>

#include "base/parts.h"

enum { ACE_COAP_HEADER = 4, ACE_COAP_LONGEST_TOKEN = 8, ACE_COAP_VERSION = 1 };

/* Fills in the options and payload of `head` from `in`, starting at `at`. */
/*@ requires ReadableMessage(head) && Readable(in) && 0 < at <= in.size;
    assigns \nothing;
    ensures ReadableMessage(\result.message);
    ensures \result.status \in {ACE_OK, ACE_BAD_MESSAGE};
    ensures \result.message.type == head.type && \result.message.code == head.code && \result.message.id == head.id &&
      \result.message.token.data == head.token.data && \result.message.token.size == head.token.size;
    ensures \result.status == ACE_OK <==> IsBody(Slice(Octets(in), at, in.size));
    ensures \result.status == ACE_OK ==> HasBody(\result.message, Slice(Octets(in), at, in.size)) &&
      BodyIn(\result.message, in.data, in.size);
*/
ACE_HOT ace_parsed ace_coap_read_body(ace_message head, ace_bytes in, uint32_t at);

/* Writes the header and the token at the start of `out`. */
/*@ requires ReadableMessage(message) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures \result != ACE_FULL ==> message.type <= ACE_RST && message.code <= 255 && message.id <= 65535 && message.token.size <= 8;
    ensures \result != ACE_FULL && Apart(message.token, out) ==>
      Part(out.data, 0, \result) == HeaderFor(message.type, message.code, message.id, Octets{Pre}(message.token));
*/
ACE_HOT uint32_t ace_coap_put_head(ace_message message, ace_buffer out);

/*@ requires Readable(payload) && Writable(out) && Within(at, out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures at == ACE_FULL ==> \result == ACE_FULL;
    ensures Apart(payload, out) ==> Appended{Pre, Post}(out, at, \result, Marked(Octets{Pre}(payload)));
*/
ACE_SHARED uint32_t ace_coap_put_payload(uint32_t at, ace_bytes payload, ace_buffer out);

/*@ assigns \nothing;
    ensures \result != 0 <==> 1 <= code < 32;
*/
bool ace_coap_is_request(uint32_t code);

/*@ assigns \nothing;
    ensures \result != 0 <==> code / 32 \in {2, 4, 5};
*/
bool ace_coap_is_response(uint32_t code);

#endif

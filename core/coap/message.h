/* The parts of a message, which OSCORE reads and writes one by one. */
#ifndef ACE_COAP_MESSAGE_H
#define ACE_COAP_MESSAGE_H

#include <acecore/coap.h>

#include "base/parts.h"

/* Fills in the options and payload of `head` from `in`, starting at `at`. */
/*@ requires ReadableMessage(head) && Readable(in) && 0 < at <= in.size;
    assigns \nothing;
    ensures ReadableMessage(\result.message);
*/
ACE_HOT ace_parsed ace_coap_read_body(ace_message head, ace_bytes in, uint32_t at);

/* Writes the header and the token at the start of `out`. */
/*@ requires ReadableMessage(message) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
*/
ACE_HOT uint32_t ace_coap_put_head(ace_message message, ace_buffer out);

/*@ requires Readable(payload) && Writable(out) && Within(at, out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
*/
ACE_SHARED uint32_t ace_coap_put_payload(uint32_t at, ace_bytes payload, ace_buffer out);

/*@ assigns \nothing; */
bool ace_coap_is_request(uint32_t code);

/*@ assigns \nothing; */
bool ace_coap_is_response(uint32_t code);

#endif

/* For stacks that carry the OSCORE profile in JSON. */
#ifndef ACECORE_JSON_SALT_H
#define ACECORE_JSON_SALT_H

#include "base.h"

/* Writes the Master Salt in its JSON form (RFC 9203 section 4.3, Figure 14): base64 of the three
 * parts, each after a byte that holds its size. A part is at most 255 bytes. */
/*@ requires Readable(salt) && Readable(nonce1) && Readable(nonce2) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_master_salt_json(ace_bytes salt, ace_bytes nonce1, ace_bytes nonce2, ace_buffer out)
    ACE_CHECK_IF_STRICT;

#endif

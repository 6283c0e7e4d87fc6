/* The COSE object of a message: its option, nonce and AAD (RFC 8613 sections 5 and 6.1). */
#ifndef ACE_OSCORE_OBJECT_H
#define ACE_OSCORE_OBJECT_H

#include <acecore/oscore.h>

#include "base/parts.h"

#define ACE_MAX_PARTIAL_IV 5u
#define ACE_MAX_OSCORE_OPTION (2u + ACE_MAX_PARTIAL_IV + ACE_MAX_ID_CONTEXT + ACE_MAX_ID)
#define ACE_AEAD_ROOM 80u

typedef struct {
    bool valid;
    bool has_kid;
    bool has_kid_context;
    uint64_t partial_iv; /* packed; 0 if absent */
    ace_bytes kid;
    ace_bytes kid_context;
} ace_oscore_option;

/* Not valid if the message has no OSCORE option, or no ciphertext. */
/*@ requires Readable(options);
    assigns \nothing;
    ensures Readable(\result.kid) && Readable(\result.kid_context);
*/
ACE_HOT ace_oscore_option ace_oscore_option_read(ace_bytes options, uint32_t payload_size);

/* These two write the value of the option. */
/*@ requires \valid_read(context) && \valid(room + (0 .. ACE_MAX_OSCORE_OPTION - 1));
    assigns room[0 .. ACE_MAX_OSCORE_OPTION - 1];
    ensures Readable(\result);
*/
ACE_HOT ace_bytes ace_oscore_request_option(const ace_oscore *context, ace_binding request,
                                            uint8_t *room);

/*@ requires \valid(room + (0 .. ACE_MAX_OSCORE_OPTION - 1));
    assigns room[0 .. ACE_MAX_OSCORE_OPTION - 1];
    ensures Readable(\result);
*/
ace_bytes ace_oscore_response_option(uint64_t partial_iv, uint8_t *room);

/*@ requires \valid_read(context);
    assigns \nothing;
    ensures Readable(\result);
*/
ace_bytes ace_oscore_id_context(const ace_oscore *context);

/* The AEAD inputs for a message of the exchange `request`, with the nonce of `source`: a Partial
 * IV and the ID of whoever chose it. They are built in `room`. */
/*@ requires \valid_read(context) && \valid_read(key + (0 .. ACE_MAX_KEY - 1));
    requires \valid(room + (0 .. ACE_AEAD_ROOM - 1));
    assigns room[0 .. ACE_AEAD_ROOM - 1];
    ensures ReadableAead(\result) && \result.tag_size <= 64 && \result.key.bytes.data == key;
*/
ACE_HOT ace_aead ace_oscore_aead(const ace_oscore *context, const uint8_t *key, ace_binding request,
                                 ace_binding source, uint8_t *room);

#endif

/* The other end of an OSCORE context (RFC 8613), written without the core's OSCORE. It seals any
 * plaintext under any sequence number. */
#ifndef FUZZ_SUPPORT_PEER_H
#define FUZZ_SUPPORT_PEER_H

#include "acecore/coap.h"
#include "fuzz/support/script.h"
#include "fuzz/support/tree.h"

#define NO_NUMBER UINT64_MAX

/* Which request a message is, or answers. */
typedef struct {
    ace_bytes kid;
    ace_bytes partial_iv;
} exchange;

typedef struct {
    ace_keying keying;
    ace_bytes sender_key, recipient_key, common_iv;
    uint64_t next;
    uint64_t accepted[MAX_STEPS]; /* its numbers that the core has accepted */
    uint32_t accepted_count;
} peer;

/* `keying` is the peer's own. */
peer *new_peer(ace_keying keying);
/* The same parameters, for the other end. */
ace_keying mirrored(ace_keying keying);
/* From an OSCORE_Input_Material and the nonces (RFC 9203 section 4.3), with no IDs yet. */
ace_keying profile_keying(const tree *osc, bool omit_absent_salt, ace_bytes nonce1,
                          ace_bytes nonce2);

/* The next number for 0; for 1 to 127 one that far back; beyond that, a leap ahead. */
uint64_t pick_number(peer *p, uint8_t choice);
/* Aborts if the core has accepted this number before. */
void note_accepted(peer *p, uint64_t number);
/* Whether a replay window must let this number pass. */
bool is_fresh(const peer *p, uint64_t number);

exchange exchange_of(const peer *p, uint64_t number);
/* A confirmable request's datagram. A plaintext is a code, options and a payload. */
ace_bytes peer_request(const peer *p, uint64_t number, ace_bytes plaintext);
ace_bytes peer_response(const peer *p, exchange request, uint64_t number, ace_bytes plaintext);

/* Each returns the plaintext of a datagram from the core, or nothing if it does not verify. */
ace_bytes peer_open_request(const peer *p, ace_bytes datagram, exchange *request);
ace_bytes peer_open_response(const peer *p, exchange request, ace_bytes datagram);

/* A plaintext as a message. */
ace_parsed read_plaintext(ace_bytes plaintext);
ace_bytes plaintext_of(ace_message message);

#endif

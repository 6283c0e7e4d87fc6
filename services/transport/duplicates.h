/* The latest responses, to answer a repeated request without processing it again
 * (RFC 7252 section 4.5). */
#ifndef SERVICES_TRANSPORT_DUPLICATES_H
#define SERVICES_TRANSPORT_DUPLICATES_H

#include "adapters/udp/address.h"

enum { DUPLICATES_CAPACITY = 4096, EXCHANGE_LIFETIME_MS = 247000 };

/* A duplicate repeats the whole datagram, not just its Message ID. A short forged request thus
 * cannot draw a long response, nor take the place of a real request. */
typedef struct {
    udp_address peer;
    uint32_t size;
    uint64_t hash;
    uint64_t session; /* the ID of its DTLS session; duplicates_key leaves it 0 */
} request_key;

typedef struct duplicates duplicates;

request_key duplicates_key(uint64_t seed, const udp_address *peer, ace_bytes request);

duplicates *duplicates_new(void);
void duplicates_free(duplicates *cache);

/* The response stays valid until the next duplicates_add. */
bool duplicates_find(const duplicates *cache, int64_t now_ms, const request_key *key,
                     ace_bytes *response);

/* In a full cache, the oldest response makes room. */
void duplicates_add(duplicates *cache, int64_t now_ms, const request_key *key, ace_bytes response);

/* Unless they `stand`, forgets the responses that were added since the last call. */
void duplicates_settle(duplicates *cache, bool stand);

#endif

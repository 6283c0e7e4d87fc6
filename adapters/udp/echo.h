/* Echo values that show that a peer receives at its address (RFC 9175 section 2.4, item 3).
 * A value is a MAC of the address and the period of time, so the server keeps no table. */
#ifndef ADAPTERS_UDP_ECHO_H
#define ADAPTERS_UDP_ECHO_H

#include "address.h"

enum { ECHO_SIZE = 8, ECHO_PERIOD_MS = 120000, UNVERIFIED_LIMIT = 136 };

typedef struct {
    uint8_t bytes[32];
} echo_key;

typedef struct {
    uint8_t bytes[ECHO_SIZE];
} echo_value;

bool echo_make(const echo_key *key, int64_t now_ms, const udp_address *peer, echo_value *out);

/* A value holds for the rest of its period and all of the next. */
bool echo_holds(const echo_key *key, int64_t now_ms, const udp_address *peer, ace_bytes value);

#endif

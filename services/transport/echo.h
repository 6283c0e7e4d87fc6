/* Echo values that show that a peer receives at its address (RFC 9175 section 2.4, item 3).
 * A value is a MAC of the address and the period of time, so the server keeps no table. */
#ifndef SERVICES_TRANSPORT_ECHO_H
#define SERVICES_TRANSPORT_ECHO_H

#include <acecore/coap.h>

#include "adapters/udp/address.h"

/* The most that a client answers for one request, and the most that an answer adds to its options. */
enum { MAX_CHALLENGES = 2, ECHO_GROWTH = ACE_MAX_ECHO + 4 };

/* The client's side (section 2.3). An inner challenge is answered inside OSCORE, and an outer one
 * outside. */

/* The value that a 4.01 asks to have repeated, or nothing. */
ace_bytes echo_challenge(ace_message response);

/* Moves the request's options into `room`, with this Echo in place of any. An empty `value` changes
 * nothing. False if they do not fit. */
bool echo_add(ace_message *request, ace_bytes value, ace_buffer room);

/* A challenge that is kept for the rest of an exchange. Start from zero. */
typedef struct {
    unsigned count;
    uint32_t size;
    uint8_t bytes[ACE_MAX_ECHO];
} echo_memory;

/* False if the response is no challenge, or one too many. */
bool echo_remember(echo_memory *memory, ace_message response);
ace_bytes echo_recall(const echo_memory *memory);

#endif

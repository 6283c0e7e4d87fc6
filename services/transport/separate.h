/* Separate responses (RFC 7252 section 5.2.2). */
#ifndef SERVICES_TRANSPORT_SEPARATE_H
#define SERVICES_TRANSPORT_SEPARATE_H

#include "server.h"

/* The way back to a request's sender, which outlasts the request. */
typedef struct {
    const udp_listener *listener;
    udp_route route;
    udp_session session;
    ace_passage passage, inner;
    bool has_inner, confirmable, verified;
} udp_return;

typedef struct separate_responses separate_responses;

udp_return udp_return_of(const udp_request *request, bool verified);

/* What a service answers meanwhile: an empty ACK, or nothing to a non-confirmable request. A
 * duplicate of the request gets the same, and does not reach the service. */
ace_event udp_acknowledge(const udp_request *request, bool verified, ace_buffer out);

separate_responses *separate_new(udp_server *server);
void separate_free(separate_responses *table);

/* The plaintext to protect, in `room`, of a response to a request that `has_inner` blocks. */
ace_message separate_cut_inner(separate_responses *table, const udp_return *to, ace_bytes response,
                               ace_buffer room);

/* Sends a response, or its first block, with the type of its request. In a full table, one of the
 * greediest host is no longer retransmitted. */
void separate_send(separate_responses *table, const udp_return *to, ace_bytes response);

/* Pass every datagram, for the ACKs and Resets among them. */
void separate_hear(separate_responses *table, const udp_request *request);

/* Retransmits. Returns when to call it again, or INT64_MAX. */
int64_t separate_attend(separate_responses *table);

#endif

/* What a CoAP server asks of the service on top of it. */
#ifndef SERVICES_TRANSPORT_SERVICE_H
#define SERVICES_TRANSPORT_SERVICE_H

#include <acecore/endpoint_responder.h>
#include <stdio.h>

#include "sessions.h"

typedef struct {
    const udp_address *peer;
    udp_session session; /* its ID is 0 without DTLS */
    ace_origin origin;   /* the same, as the core knows it */
    ace_bytes datagram;
} udp_request;

typedef struct {
    void *state;
    /* It is told when a session has ended, and where nobody listens. */
    const ace_responder *responder;
    /* Takes a datagram, or the plaintext of a record. */
    void (*take)(void *state, const udp_request *request);
    /* Optional. Makes the effects of a batch of answers durable. None of its messages leaves before
     * that; if it fails, those of udp_server_send_instead do. */
    bool (*commit)(void *state);
    /* Optional. Flushed before any message leaves, and before each wait. */
    FILE *log;
    /* Called after each batch of datagrams is answered, and at the time that it last returned, which is
     * on the monotonic clock or INT64_MAX. */
    int64_t (*attend)(void *state);
    /* Optional. `attend` is also called whenever this descriptor can be read, and must read it. */
    const int *own_socket;
    /* Without `select_psk`, there is no DTLS. A port that has DTLS takes plain CoAP too. */
    session_gate gate;
    bool has_dtls_everywhere; /* and not only at the coaps:// URIs */
} udp_service;

#endif

/* What a CoAP server asks of the service on top of it, and how that answers. */
#ifndef SERVICES_TRANSPORT_SERVICE_H
#define SERVICES_TRANSPORT_SERVICE_H

#include <acecore/event.h>
#include <acecore/msg_blocks.h>
#include <stdio.h>

#include "sessions.h"

typedef struct {
    const udp_address *peer;
    uint16_t fresh_id; /* for the response to a non-confirmable request */
    ace_bytes datagram;
    /* The way back, for later messages. */
    const udp_listener *listener;
    const udp_route *route;
    udp_session session;        /* its ID is 0 without DTLS */
    const ace_passage *passage; /* what a separate response needs of its blocks; it may be NULL */
    uint64_t context;           /* unless 0, the datagram is the plaintext of this one's request */
    const ace_passage *inner;   /* the same as `passage`, of that plaintext */
    uint32_t block_size;        /* the largest that suits both the service and the session */
} udp_request;

typedef struct {
    void *state;
    /* Returns ACE_DO_SEND or ACE_DO_NOTHING. See separate.h for a response that must wait. */
    ace_event (*answer)(void *state, const udp_request *request, ace_buffer out);
    /* Optional. Makes the effects of a batch of answers durable. None of its messages leaves before
     * that; if it fails, they are forgotten, and each request gets an unprotected 5.03. */
    bool (*commit)(void *state);
    /* Optional. Flushed before any message leaves, and before each wait. */
    FILE *log;
    /* Optional. Called after each batch of datagrams is answered, and at the time that it last
     * returned, which is on the monotonic clock or INT64_MAX. */
    int64_t (*attend)(void *state);
    /* Optional. `attend` is also called whenever this descriptor can be read, and must read it. */
    const int *own_socket;
    /* A longer payload goes out in blocks. 0 stands for 1,024. */
    uint32_t block_size;
    /* The service keeps protected responses to that size itself, before it protects them. */
    bool has_inner_blocks;
    /* Optional. Whether it did so for the response that it has just written. */
    bool (*has_cut_response)(void *state);
    /* Optional. Whether the service itself deals with the blocks of this request in a session. */
    bool (*takes_blocks)(ace_message request);
    /* Without `select_psk`, there is no DTLS. A port that has DTLS takes plain CoAP too. */
    session_gate gate;
    bool has_dtls_everywhere; /* and not only at the coaps:// URIs */
} udp_service;

ace_peer udp_peer_of(const udp_request *request);
bool udp_is_request(ace_parsed parsed);

bool udp_has_blocks(ace_message message);

/* An empty ACK, or a Reset. */
bool udp_is_receipt(ace_parsed parsed);

/* Gives a response the type, Message ID and token that its request calls for. */
ace_message udp_addressed(const udp_request *request, ace_message response);

/* Writes an unprotected response with the code of `status` and no payload. */
ace_event udp_refuse(const udp_request *request, ace_status status, ace_bytes options,
                     ace_buffer out);

/* The same with 4.29, and a Max-Age of one second (RFC 8516). */
ace_event udp_refuse_for_now(const udp_request *request, ace_buffer out);

#endif

/* A CoAP server's message layer: sockets, DTLS, duplicate detection, block-wise transfer and the
 * limit on amplification. */
#ifndef SERVICES_TRANSPORT_SERVER_H
#define SERVICES_TRANSPORT_SERVER_H

#include <acecore/event.h>
#include <stdio.h>

#include "block.h"
#include "sessions.h"
#include "transfers.h"

enum { UDP_MAX_LISTENERS = 16 };
enum { MAX_HANDSHAKES = 128, MAX_SESSIONS = 1024, SESSIONS_PER_HOLDER = 32 };

/* What a separate response needs of its request's block-wise transfer. */
typedef struct {
    option_edits edits;
    block wanted;     /* its size is 0 if the response is not to be cut */
    transfer_key key; /* by which the later blocks are asked for */
} udp_blocks;

typedef struct outer_passage outer_passage;

typedef struct {
    const udp_address *peer;
    uint16_t fresh_id; /* for the response to a non-confirmable request */
    ace_bytes datagram;
    /* The way back, for later messages. */
    const udp_listener *listener;
    const udp_route *route;
    udp_session session;          /* its ID is 0 without DTLS */
    const outer_passage *passage; /* for outer_server_blocks; it may be NULL */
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

typedef struct udp_server udp_server;

/* Listens on each URI of a list that blanks separate. From here on, SIGTERM and SIGINT end
 * udp_server_run rather than the process. NULL on failure. */
udp_server *udp_server_open(const char *uris, problem *why);
void udp_server_close(udp_server *server);

/* Checks the form of such a list. */
bool udp_check_listen(const char *uris, problem *why);

/* Whether it is well formed, and has a coaps:// URI. */
bool udp_listens_securely(const char *uris);

/* NULL after the last. */
const udp_address *udp_server_address(const udp_server *server, size_t index);
address_text udp_server_uri(const udp_server *server, size_t index);

/* A Message ID for a message that answers no datagram. */
uint16_t udp_server_take_id(udp_server *server);

/* Sends a message in the session with this ID or, for 0, in the clear. */
void udp_server_send(udp_server *server, const udp_listener *listener, udp_route *route,
                     uint64_t session, ace_bytes message);
bool udp_server_has_session(const udp_server *server, uint64_t session);

/* As outer_server_cut. */
void udp_server_cut(udp_server *server, udp_blocks *blocks, bool verified, ace_message *response);

/* Serves until a signal says to stop. */
bool udp_server_run(udp_server *server, udp_service service, problem *why);

/* Writes an unprotected response with the code of `status` and no payload. */
ace_event udp_refuse(const udp_request *request, ace_status status, ace_bytes options,
                     ace_buffer out);

#endif

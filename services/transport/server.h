/* A CoAP server on the core's messaging: it moves datagrams between the sockets, DTLS, the core and a
 * service. */
#ifndef SERVICES_TRANSPORT_SERVER_H
#define SERVICES_TRANSPORT_SERVER_H

#include <acecore/msg_server.h>

#include "service.h"

enum { UDP_MAX_LISTENERS = 16 };
enum { MAX_HANDSHAKES = 128, MAX_SESSIONS = 1024, SESSIONS_PER_HOLDER = 32 };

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
uint16_t udp_server_take_id(udp_server *server, ace_peer to);

/* The way to a peer. */
typedef struct {
    const udp_listener *listener;
    udp_route route;
    uint64_t session; /* its ID, or 0 to send in the clear */
} udp_way;

void udp_server_send(udp_server *server, const udp_way *way, ace_bytes message);
bool udp_server_has_session(const udp_server *server, uint64_t session);

/* Answers the plaintext of a verified request, with its inner blocks, as `service` does the whole. The
 * response in `out` is plaintext too. `context` names the sender's, and is not 0. */
ace_event udp_server_answer_inner(udp_server *server, const udp_service *service,
                                  const udp_request *request, uint64_t context, ace_message plain,
                                  ace_buffer out);

/* Has the request that is being served count as a replay if it comes again from anywhere else. */
void udp_server_pin(udp_server *server);

/* As outer_server_write, for the inner blocks or the outer. */
uint32_t udp_server_write(udp_server *server, bool is_inner, const ace_passage *passage,
                          bool verified, ace_message response, ace_buffer out);

/* Has each address reported at which nobody listens, as far as ICMP says. */
void udp_server_report_unreachable(udp_server *server, void *state,
                                   void (*take)(void *state, const udp_address *address));

/* Serves until a signal says to stop. */
bool udp_server_run(udp_server *server, udp_service service, problem *why);

#endif

/* Moves a server's datagrams between the sockets, DTLS and a service, in batches. */
#ifndef SERVICES_TRANSPORT_SERVER_H
#define SERVICES_TRANSPORT_SERVER_H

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

/* Holds a message until its batch is committed. `to` is a request's peer. */
void udp_server_send(udp_server *server, ace_peer to, ace_bytes message);

/* Holds one that leaves only if the commit fails. */
void udp_server_send_instead(udp_server *server, ace_peer to, ace_bytes message);

/* Serves until a signal says to stop. */
bool udp_server_run(udp_server *server, udp_service service, problem *why);

#endif

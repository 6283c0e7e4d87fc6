/* A client's socket to one peer, which may have several addresses. Until one of them answers, it goes
 * on to the next after an error, and for each retransmission. */
#ifndef ADAPTERS_UDP_CONNECTION_H
#define ADAPTERS_UDP_CONNECTION_H

#include "address.h"

enum { UDP_MAX_REQUEST = 4096 };

/* The bytes of UDP payload, and the datagrams both ways. */
typedef struct {
    uint64_t sent, received, datagrams;
} udp_traffic;

typedef struct {
    int socket; /* connected, so only the peer's datagrams arrive; it never changes */
    int last_error;
    bool was_answered;
    udp_traffic *traffic; /* optional; it must outlast the connection */
    /* Private. */
    address_list peer;
    uint32_t current, refusals;
    uint32_t unanswered_size;
    uint8_t unanswered[UDP_MAX_REQUEST];
} udp_connection;

typedef enum { CONNECTION_QUIET, CONNECTION_READY, CONNECTION_STOPPED } connection_news;

/* Close it whatever the result. errno explains a failure. One that has a socket, but no route yet,
 * may still be used. */
bool connection_open(udp_connection *connection, const address_list *peer);
void connection_close(udp_connection *connection);

/* A failure counts as a lost datagram, and sets `last_error`. */
void connection_send(udp_connection *connection, ace_bytes datagram);

/* Call it before a retransmission. It takes the next address if none has answered, and otherwise
 * follows a change of this host's own address. */
void connection_reroute(udp_connection *connection);

/* Waits up to `wait_ms`, or until `stop`, a descriptor or -1, can be read. The datagram lies in
 * `room`. */
connection_news connection_receive(udp_connection *connection, int wait_ms, int stop,
                                   ace_buffer room, ace_bytes *datagram);

#endif

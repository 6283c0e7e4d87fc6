/* A client's exchanges with block-wise transfer below the core, which thus sees only whole
 * messages. For OSCORE these are the outer Block options (RFC 8613 section 4.1.3.4.2). */
#ifndef SERVICES_TRANSPORT_OUTER_CLIENT_H
#define SERVICES_TRANSPORT_OUTER_CLIENT_H

#include "block_client.h"
#include "client.h"

/* Set `stamps` to those of the links; the rest is private. */
typedef struct {
    udp_stamps *stamps;
    udp_client *link;
    bool passes;
    block_client blocks;
    uint8_t body[MAX_UNFRAGMENTED];
    uint8_t datagram[UDP_MAX_REQUEST];
} outer_client;

/* As udp_client_send, but the datagram must last until the exchange is over. */
bool outer_client_send(outer_client *client, udp_client *link, ace_bytes datagram,
                       block_sizes sizes, problem *why);

/* For a request whose Block options, and its response's, are the caller's own. */
void outer_client_pass(outer_client *client, udp_client *link, ace_bytes datagram);

/* As udp_client_await. */
udp_outcome outer_client_await(outer_client *client, ace_bytes *response, problem *why);

#endif

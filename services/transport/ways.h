/* Socket addresses as the core's peers. A server's peer also names the way back: the listener, and the
 * local address that was asked. */
#ifndef SERVICES_TRANSPORT_WAYS_H
#define SERVICES_TRANSPORT_WAYS_H

#include <acecore/msg_table.h>

#include "adapters/udp/listener.h"

/* One that names no way. `session` is 0 without DTLS. */
ace_peer peer_at(const udp_address *address, uint64_t session);
udp_address address_of(ace_peer peer);

typedef struct {
    const udp_listener *listener;
    udp_route route;
} udp_way;

/* With more local addresses in use than this, a late message may leave from the wrong one. */
enum { MAX_WAYS = 256 };

/* Start from zero. */
typedef struct {
    udp_way each[MAX_WAYS];
    uint32_t count, replaced;
} udp_ways;

ace_peer ways_enter(udp_ways *ways, const udp_listener *listener, const udp_route *route,
                    uint64_t session);

/* The peer at this address, on the way with this number. */
ace_peer ways_peer(uint32_t number, const udp_address *address, uint64_t session);

/* `peer` must be from ways_enter. */
udp_way ways_back_to(const udp_ways *ways, ace_peer peer);

#endif

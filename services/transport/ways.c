#include "ways.h"

#include <string.h>

/* A peer's `port` holds, from its lowest bit: the port, a mark for IPv6, the way, and the scope. */
enum { IS_IPV6 = 1 << 16, WAY_SHIFT = 17, SCOPE_SHIFT = 32 };

ace_peer peer_at(const udp_address *address, uint64_t session)
{
    uint64_t words[2] = {0};
    ace_bytes host = address_host(address);
    memcpy(words, host.data, host.size);
    uint64_t port = address->any.sa_family == AF_INET6
                        ? address->v6.sin6_port | (uint64_t)IS_IPV6 |
                              (uint64_t)address->v6.sin6_scope_id << SCOPE_SHIFT
                        : address->v4.sin_port;
    return (ace_peer){words[0], words[1], port, session};
}

udp_address address_of(ace_peer peer)
{
    const uint64_t words[2] = {peer.network, peer.host};
    udp_address address;
    memset(&address, 0, sizeof address);
    if (peer.port & IS_IPV6) {
        address.v6.sin6_family = AF_INET6;
        address.v6.sin6_port = (uint16_t)peer.port;
        address.v6.sin6_scope_id = (uint32_t)(peer.port >> SCOPE_SHIFT);
        memcpy(&address.v6.sin6_addr, words, sizeof address.v6.sin6_addr);
    } else {
        address.v4.sin_family = AF_INET;
        address.v4.sin_port = (uint16_t)peer.port;
        memcpy(&address.v4.sin_addr, words, sizeof address.v4.sin_addr);
    }
    return address;
}

ace_peer ways_peer(uint32_t number, const udp_address *address, uint64_t session)
{
    ace_peer peer = peer_at(address, session);
    peer.port |= (uint64_t)number << WAY_SHIFT;
    return peer;
}

static bool is_way(const udp_way *way, const udp_listener *listener, const udp_route *route)
{
    return way->listener == listener && way->route.control_size == route->control_size &&
           memcmp(way->route.control, route->control, route->control_size) == 0;
}

ace_peer ways_enter(udp_ways *ways, const udp_listener *listener, const udp_route *route,
                    uint64_t session)
{
    uint32_t number = 0;
    while (number < ways->count && !is_way(&ways->each[number], listener, route))
        number++;
    if (number == ways->count) {
        number = ways->count < MAX_WAYS ? ways->count++ : ways->replaced++ % MAX_WAYS;
        ways->each[number] = (udp_way){listener, *route};
    }
    return ways_peer(number, &route->peer, session);
}

udp_way ways_back_to(const udp_ways *ways, ace_peer peer)
{
    udp_way way = ways->each[(peer.port >> WAY_SHIFT) % MAX_WAYS];
    way.route.peer = address_of(peer);
    return way;
}

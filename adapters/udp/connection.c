#include "connection.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "adapters/host/bytes.h"

static int open_socket(int family)
{
    int opened = socket(family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0), off = 0;
    if (opened >= 0 && family == AF_INET6)
        setsockopt(opened, IPPROTO_IPV6, IPV6_V6ONLY, &off, sizeof off);
    return opened;
}

/* RFC 4291 section 2.5.5.2. */
static udp_address mapped_to_ipv6(const udp_address *address)
{
    udp_address mapped = {.v6 = {.sin6_family = AF_INET6, .sin6_port = address->v4.sin_port}};
    memset(mapped.v6.sin6_addr.s6_addr + 10, 0xff, 2);
    memcpy(mapped.v6.sin6_addr.s6_addr + 12, &address->v4.sin_addr, 4);
    return mapped;
}

/* One socket serves both families, so that whoever watches it need not follow a change. */
static int open_socket_for(address_list *peer)
{
    bool has_ipv6 = false;
    for (uint32_t i = 0; i < peer->count; i++)
        has_ipv6 |= peer->each[i].any.sa_family == AF_INET6;
    int opened = has_ipv6 ? open_socket(AF_INET6) : -1;
    if (opened < 0)
        return open_socket(peer->each[0].any.sa_family);
    for (uint32_t i = 0; i < peer->count; i++)
        if (peer->each[i].any.sa_family == AF_INET)
            peer->each[i] = mapped_to_ipv6(&peer->each[i]);
    return opened;
}

static bool connect_to(int socket, const udp_address *peer)
{
    return connect(socket, &peer->any, address_size(peer)) == 0;
}

/* A connected socket keeps its first source address, unless it is disconnected. Its port changes. */
static bool reconnect(udp_connection *connection)
{
    struct sockaddr nobody = {.sa_family = AF_UNSPEC};
    return connect(connection->socket, &nobody, sizeof nobody) == 0 &&
           connect_to(connection->socket, &connection->peer.each[connection->current]);
}

static bool take_next_address(udp_connection *connection)
{
    if (connection->was_answered || connection->peer.count < 2)
        return false;
    for (uint32_t tried = 0; tried < connection->peer.count; tried++) {
        connection->current = (connection->current + 1) % connection->peer.count;
        if (reconnect(connection))
            return true;
    }
    return false;
}

bool connection_open(udp_connection *connection, const address_list *peer)
{
    *connection = (udp_connection){.peer = *peer};
    connection->socket = open_socket_for(&connection->peer);
    return connection->socket >= 0 && (connect_to(connection->socket, &connection->peer.each[0]) ||
                                       take_next_address(connection));
}

void connection_close(udp_connection *connection)
{
    if (connection->socket >= 0)
        close(connection->socket);
}

static udp_address source_of(int connected)
{
    udp_address source = {0};
    socklen_t size = sizeof source;
    getsockname(connected, &source.any, &size);
    return source;
}

static void follow_route(udp_connection *connection)
{
    const udp_address *peer = &connection->peer.each[connection->current];
    int probe = open_socket(peer->any.sa_family);
    if (probe < 0)
        return;
    bool has_route = connect_to(probe, peer);
    udp_address present = source_of(probe), former = source_of(connection->socket);
    close(probe);
    if (has_route && !same_bytes(address_host(&present), address_host(&former)))
        reconnect(connection); /* if that fails, the next call does it */
}

void connection_reroute(udp_connection *connection)
{
    if (!take_next_address(connection))
        follow_route(connection);
}

static void tally(udp_traffic *traffic, uint32_t sent, uint32_t received)
{
    if (!traffic)
        return;
    traffic->sent += sent;
    traffic->received += received;
    traffic->datagrams++;
}

static bool try_to_send(udp_connection *connection, ace_bytes datagram)
{
    if (send(connection->socket, datagram.data, datagram.size, 0) < 0)
        return false;
    tally(connection->traffic, datagram.size, 0);
    return true;
}

/* Anyone can forge an ICMP error, so one ends nothing (RFC 7252 section 4.2). */
static void note_error(udp_connection *connection)
{
    int error = errno;
    ace_bytes unanswered = {connection->unanswered, connection->unanswered_size};
    while (unanswered.size > 0 && ++connection->refusals < connection->peer.count &&
           take_next_address(connection))
        if (try_to_send(connection, unanswered))
            return;
    connection->last_error = error;
}

/* A first failure may only report an earlier ICMP error, or that this host has a new address. */
void connection_send(udp_connection *connection, ace_bytes datagram)
{
    bool keeps = !connection->was_answered && datagram.size <= sizeof connection->unanswered;
    connection->refusals = 0;
    connection->unanswered_size = keeps ? datagram.size : 0;
    memcpy(connection->unanswered, datagram.data, connection->unanswered_size);
    if (try_to_send(connection, datagram))
        return;
    follow_route(connection);
    if (!try_to_send(connection, datagram))
        note_error(connection);
}

connection_news connection_receive(udp_connection *connection, int wait_ms, int stop,
                                   ace_buffer room, ace_bytes *datagram)
{
    struct pollfd watched[] = {{.fd = stop, .events = POLLIN},
                               {.fd = connection->socket, .events = POLLIN}};
    if (poll(watched, COUNT(watched), wait_ms) <= 0)
        return CONNECTION_QUIET;
    if (watched[0].revents)
        return CONNECTION_STOPPED;
    ssize_t size = recv(connection->socket, room.data, room.size, 0);
    if (size < 0) {
        note_error(connection);
        return CONNECTION_QUIET;
    }
    connection->was_answered = true;
    tally(connection->traffic, 0, (uint32_t)size);
    *datagram = (ace_bytes){room.data, (uint32_t)size};
    return CONNECTION_READY;
}

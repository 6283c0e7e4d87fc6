#include "channel.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

#include "adapters/host/bytes.h"
#include "adapters/host/clock.h"

bool channel_open(udp_channel *channel, const udp_address *peer)
{
    channel->dtls = NULL;
    channel->traffic = NULL;
    channel->socket = socket(peer->any.sa_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    return channel->socket >= 0 && connect(channel->socket, &peer->any, address_size(peer)) == 0;
}

void channel_close(udp_channel *channel)
{
    dtls_link_close(channel->dtls);
    if (channel->socket >= 0)
        close(channel->socket);
}

static udp_address source_of(int connected)
{
    udp_address source = {0};
    socklen_t size = sizeof source;
    getsockname(connected, &source.any, &size);
    return source;
}

void socket_follow_route(int connected, const udp_address *peer)
{
    int probe = socket(peer->any.sa_family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (probe < 0)
        return;
    bool has_route = connect(probe, &peer->any, address_size(peer)) == 0;
    udp_address present = source_of(probe), former = source_of(connected);
    close(probe);
    if (!has_route || same_bytes(address_host(&present), address_host(&former)))
        return;
    struct sockaddr nobody = {.sa_family = AF_UNSPEC};
    if (connect(connected, &nobody, sizeof nobody) == 0)
        (void)connect(connected, &peer->any, address_size(peer)); /* if not, the next call does */
}

static void tally(udp_traffic *traffic, uint32_t sent, uint32_t received)
{
    if (!traffic)
        return;
    traffic->sent += sent;
    traffic->received += received;
    traffic->datagrams++;
}

static void transmit(void *state, ace_bytes datagram)
{
    udp_channel *channel = state;
    if (send(channel->socket, datagram.data, datagram.size, 0) < 0)
        channel->last_error = errno;
    else
        tally(channel->traffic, datagram.size, 0);
}

void channel_send(udp_channel *channel, ace_bytes message)
{
    if (channel->dtls)
        dtls_link_send(channel->dtls, message);
    else
        transmit(channel, message);
}

/* Anyone can forge an ICMP error, so one is only noted (RFC 7252 section 4.2). */
static channel_news await_datagram(udp_channel *channel, int wait_ms, int stop, ace_buffer room,
                                   ace_bytes *datagram)
{
    struct pollfd watched[] = {{.fd = stop, .events = POLLIN},
                               {.fd = channel->socket, .events = POLLIN}};
    if (poll(watched, COUNT(watched), wait_ms) <= 0)
        return CHANNEL_QUIET;
    if (watched[0].revents)
        return CHANNEL_STOPPED;
    ssize_t size = recv(channel->socket, room.data, room.size, 0);
    if (size < 0) {
        channel->last_error = errno;
        return CHANNEL_QUIET;
    }
    channel->was_answered = true;
    tally(channel->traffic, 0, (uint32_t)size);
    *datagram = (ace_bytes){room.data, (uint32_t)size};
    return CHANNEL_READY;
}

static channel_news next_record(udp_channel *channel, ace_buffer room, ace_bytes *message)
{
    static const channel_news NEWS[] = {[DTLS_IDLE] = CHANNEL_QUIET,
                                        [DTLS_ESTABLISHED] = CHANNEL_READY,
                                        [DTLS_DATA] = CHANNEL_READY,
                                        [DTLS_CLOSED] = CHANNEL_CLOSED,
                                        [DTLS_FAILED] = CHANNEL_FAILED};
    return NEWS[dtls_link_next(channel->dtls, room, message)];
}

channel_news channel_receive(udp_channel *channel, int wait_ms, int stop, ace_buffer room,
                             ace_bytes *message)
{
    if (!channel->dtls)
        return await_datagram(channel, wait_ms, stop, room, message);
    channel_news news = next_record(channel, room, message); /* a datagram may hold several */
    if (news != CHANNEL_QUIET)
        return news;
    ace_bytes datagram;
    news = await_datagram(channel, wait_ms, stop, BUFFER_OF(channel->in), &datagram);
    if (news != CHANNEL_READY)
        return news;
    dtls_link_feed(channel->dtls, datagram);
    return next_record(channel, room, message);
}

channel_news channel_secure(udp_channel *channel, const dtls_keys *keys, uint32_t retransmit_ms,
                            int64_t deadline_ms)
{
    channel->dtls = dtls_link_connect((dtls_transport){channel, transmit, retransmit_ms}, keys);
    if (!channel->dtls) {
        shutdown(channel->socket, SHUT_RDWR);
        return CHANNEL_FAILED;
    }
    ace_buffer no_room = {0};
    ace_bytes no_message;
    channel_news news = next_record(channel, no_room, &no_message);
    for (int64_t left_ms; news == CHANNEL_QUIET && (left_ms = deadline_ms - monotonic_ms()) > 0;) {
        int64_t wait_ms = dtls_link_patience_ms(channel->dtls);
        news = channel_receive(channel, (int)(wait_ms < left_ms ? wait_ms : left_ms), -1, no_room,
                               &no_message);
        if (channel->was_answered && channel->stall_limit_ms > 0)
            deadline_ms = earlier(deadline_ms, monotonic_ms() + channel->stall_limit_ms);
    }
    return news;
}

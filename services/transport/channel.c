#include "channel.h"

#include "adapters/host/bytes.h"
#include "adapters/host/clock.h"

bool channel_open(udp_channel *channel, const address_list *peer)
{
    channel->dtls = NULL;
    channel->has_greeted = false;
    channel->receipt = (ace_receipt){0};
    fill_random(BUFFER_OF(channel->next_id));
    return connection_open(&channel->udp, peer);
}

void channel_close(udp_channel *channel)
{
    dtls_link_close(channel->dtls);
    connection_close(&channel->udp);
}

static void transmit_records(void *state, ace_bytes datagram)
{
    udp_channel *channel = state;
    if (channel->has_greeted && !channel->udp.was_answered)
        connection_reroute(&channel->udp);
    channel->has_greeted = true;
    connection_send(&channel->udp, datagram);
}

void channel_send(udp_channel *channel, ace_bytes message)
{
    if (channel->dtls)
        dtls_link_send(channel->dtls, message);
    else
        connection_send(&channel->udp, message);
}

uint32_t channel_max_message(const udp_channel *channel)
{
    return channel->dtls ? dtls_link_max_message(channel->dtls) : UDP_MAX_SEND;
}

void channel_answer(udp_channel *channel, ace_message message, bool accepted)
{
    channel->receipt = ace_receipt_for(channel->receipt, message, accepted);
    if (channel->receipt.is_due)
        channel_send(channel, BYTES_OF(channel->receipt.datagram));
}

static channel_news await_datagram(udp_channel *channel, int wait_ms, int stop, ace_buffer room,
                                   ace_bytes *datagram)
{
    static const channel_news NEWS[] = {[CONNECTION_QUIET] = CHANNEL_QUIET,
                                        [CONNECTION_READY] = CHANNEL_READY,
                                        [CONNECTION_STOPPED] = CHANNEL_STOPPED};
    return NEWS[connection_receive(&channel->udp, wait_ms, stop, room, datagram)];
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
    channel->dtls =
        dtls_link_connect((dtls_transport){channel, transmit_records, retransmit_ms}, keys);
    if (!channel->dtls) {
        shutdown(channel->udp.socket, SHUT_RDWR);
        return CHANNEL_FAILED;
    }
    ace_buffer no_room = {0};
    ace_bytes no_message;
    channel_news news = next_record(channel, no_room, &no_message);
    for (int64_t left_ms; news == CHANNEL_QUIET && (left_ms = deadline_ms - monotonic_ms()) > 0;) {
        int64_t wait_ms = dtls_link_patience_ms(channel->dtls);
        news = channel_receive(channel, (int)(wait_ms < left_ms ? wait_ms : left_ms), -1, no_room,
                               &no_message);
        if (channel->udp.was_answered && channel->stall_limit_ms > 0)
            deadline_ms = earlier(deadline_ms, monotonic_ms() + channel->stall_limit_ms);
    }
    return news;
}

#include "notifications.h"

#include "adapters/host/bytes.h"

static void answer_empty(udp_channel *channel, uint32_t type, uint32_t id)
{
    uint8_t datagram[4];
    ace_result written = ace_coap_write((ace_message){.type = type, .id = id}, BUFFER_OF(datagram));
    channel_send(channel, (ace_bytes){datagram, written.size});
}

static bool take(udp_channel *channel, ace_bytes token, ace_bytes datagram)
{
    ace_parsed parsed = ace_coap_read(datagram);
    ace_message message = parsed.message;
    if (parsed.status != ACE_OK || (message.type != ACE_CON && message.type != ACE_NON))
        return false;
    bool is_watched = message.code / 32 >= 2 && same_bytes(message.token, token);
    if (!is_watched || message.type == ACE_CON)
        answer_empty(channel, is_watched ? ACE_ACK : ACE_RST, message.id);
    return is_watched;
}

udp_news udp_await_notification(udp_watch watch, int wait_ms, ace_buffer room,
                                ace_bytes *notification)
{
    *notification = udp_client_take_held(watch.link, room);
    if (notification->size > 0)
        return UDP_NOTIFICATION;
    udp_channel *channel = udp_client_channel(watch.link);
    channel_news news = channel_receive(channel, wait_ms, watch.stop, room, notification);
    if (news == CHANNEL_READY)
        return take(channel, watch.token, *notification) ? UDP_NOTIFICATION : UDP_QUIET;
    return news == CHANNEL_QUIET     ? UDP_QUIET
           : news == CHANNEL_STOPPED ? UDP_STOPPED
                                     : UDP_DISCONNECTED;
}

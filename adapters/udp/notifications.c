#include "notifications.h"

#include <poll.h>

#include "adapters/host/bytes.h"

static void answer_empty(int socket, uint32_t type, uint32_t id)
{
    uint8_t datagram[4];
    ace_result written = ace_coap_write((ace_message){.type = type, .id = id}, BUFFER_OF(datagram));
    send(socket, datagram, written.size, 0);
}

static bool take(int socket, ace_bytes token, ace_bytes datagram)
{
    ace_parsed parsed = ace_coap_read(datagram);
    ace_message message = parsed.message;
    if (parsed.status != ACE_OK || (message.type != ACE_CON && message.type != ACE_NON))
        return false;
    bool is_watched = message.code / 32 >= 2 && same_bytes(message.token, token);
    if (!is_watched || message.type == ACE_CON)
        answer_empty(socket, is_watched ? ACE_ACK : ACE_RST, message.id);
    return is_watched;
}

udp_news udp_await_notification(udp_watch watch, int wait_ms, ace_buffer room,
                                ace_bytes *notification)
{
    *notification = udp_client_take_held(watch.link, room);
    if (notification->size > 0)
        return UDP_NOTIFICATION;
    int socket = udp_client_socket(watch.link);
    struct pollfd watched[] = {{.fd = watch.stop, .events = POLLIN},
                               {.fd = socket, .events = POLLIN}};
    if (poll(watched, COUNT(watched), wait_ms) <= 0)
        return UDP_QUIET;
    if (watched[0].revents)
        return UDP_STOPPED;
    ssize_t size = recv(socket, room.data, room.size, 0);
    if (size < 0)
        return UDP_QUIET;
    *notification = (ace_bytes){room.data, (uint32_t)size};
    return take(socket, watch.token, *notification) ? UDP_NOTIFICATION : UDP_QUIET;
}

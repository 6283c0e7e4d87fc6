#include "fuzz/support/network.h"

#include <errno.h>
#include <netinet/in.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>

#include "adapters/host/clock.h"
#include "fuzz/support/harness.h"
#include "fuzz/support/memory.h"

/* The linker's --wrap sends the adapters' calls here. */
int wait_for(struct pollfd *watched, nfds_t count, int timeout_ms) __asm__("__wrap_poll");
ssize_t receive(int socket, void *out, size_t size, int flags) __asm__("__wrap_recv");
int receive_many(int socket, struct mmsghdr *messages, unsigned most, int flags,
                 struct timespec *timeout) __asm__("__wrap_recvmmsg");
ssize_t transmit(int socket, const void *data, size_t size, int flags) __asm__("__wrap_send");
int transmit_to(int socket, struct mmsghdr *messages, unsigned count,
                int flags) __asm__("__wrap_sendmmsg");

enum { FIRST_PORT = 50000 };

static network_script script;
static int64_t now_ms;
static struct {
    uint8_t peer;
    ace_bytes datagram;
} queue[512];
static uint32_t taken, queued;

void start_network(network_script given)
{
    script = given;
    now_ms = NETWORK_START_S * INT64_C(1000);
    taken = queued = 0;
}

void queue_datagram(uint8_t peer, ace_bytes datagram)
{
    if (queued == COUNT(queue))
        return;
    queue[queued].peer = peer;
    queue[queued++].datagram = datagram;
}

void pass_time(int64_t ms)
{
    now_ms += ms;
}

static bool is_socket(int descriptor)
{
    int type;
    socklen_t size = sizeof type;
    return getsockopt(descriptor, SOL_SOCKET, SO_TYPE, &type, &size) == 0;
}

int wait_for(struct pollfd *watched, nfds_t count, int timeout_ms)
{
    bool over = taken == queued && !script.on_idle();
    if (over && timeout_ms > 0)
        now_ms += timeout_ms;
    int ready = 0;
    for (nfds_t i = 0; i < count; i++) {
        bool readable = count == 1 || is_socket(watched[i].fd) ? taken < queued : over;
        watched[i].revents = readable ? POLLIN : 0;
        ready += readable;
    }
    return ready;
}

ssize_t receive(int socket, void *out, size_t size, int flags)
{
    (void)socket;
    (void)flags;
    errno = EAGAIN;
    if (taken == queued)
        return -1;
    ace_bytes datagram = queue[taken++].datagram;
    size = datagram.size < size ? datagram.size : size;
    memcpy(out, datagram.data, size);
    return (ssize_t)size;
}

static ssize_t receive_from(int socket, struct msghdr *message, int flags)
{
    uint8_t peer = queue[taken].peer;
    struct sockaddr_in from = {.sin_family = AF_INET,
                               .sin_port = htons((uint16_t)(FIRST_PORT + peer)),
                               .sin_addr = {htonl(INADDR_LOOPBACK)}};
    memcpy(message->msg_name, &from, sizeof from);
    message->msg_controllen = 0;
    return receive(socket, message->msg_iov->iov_base, message->msg_iov->iov_len, flags);
}

int receive_many(int socket, struct mmsghdr *messages, unsigned most, int flags,
                 struct timespec *timeout)
{
    (void)timeout;
    errno = EAGAIN;
    unsigned count = 0;
    for (; count < most && taken < queued; count++)
        messages[count].msg_len = (unsigned)receive_from(socket, &messages[count].msg_hdr, flags);
    return count > 0 ? (int)count : -1;
}

static ssize_t hand_over(uint8_t peer, const void *data, size_t size)
{
    script.on_send(peer, copy((ace_bytes){data, (uint32_t)size}));
    return (ssize_t)size;
}

ssize_t transmit(int socket, const void *data, size_t size, int flags)
{
    (void)socket;
    (void)flags;
    return hand_over(0, data, size);
}

/* It takes only the first, as the system may. */
int transmit_to(int socket, struct mmsghdr *messages, unsigned count, int flags)
{
    (void)socket;
    (void)count;
    (void)flags;
    const struct msghdr *message = &messages->msg_hdr;
    const struct sockaddr_in *to = message->msg_name;
    hand_over((uint8_t)(ntohs(to->sin_port) - FIRST_PORT), message->msg_iov->iov_base,
              message->msg_iov->iov_len);
    return 1;
}

int64_t monotonic_ms(void)
{
    return now_ms;
}

int64_t uptime_ms(void)
{
    return now_ms;
}

int64_t unix_ms(void)
{
    return now_ms;
}

int64_t unix_seconds(void)
{
    return now_ms / 1000;
}

int64_t earlier(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

/* The floor for a server's rate: it sends each datagram back, in batches of the size that ours use. */
#include <arpa/inet.h>
#include <poll.h>
#include <stdio.h>
#include <sys/socket.h>

enum { PER_RECEIVE = 16, PER_SEND = 32, LONGEST = 2048 };

static struct mmsghdr headers[PER_SEND];
static struct iovec parts[PER_SEND];
static struct sockaddr_in peers[PER_SEND];
static char datagrams[PER_SEND][LONGEST];

/* Takes what is waiting, behind the `taken` that are there. */
static unsigned receive(int endpoint, unsigned taken)
{
    for (unsigned i = taken; i < taken + PER_RECEIVE; i++) {
        parts[i] = (struct iovec){datagrams[i], LONGEST};
        headers[i].msg_hdr = (struct msghdr){.msg_name = &peers[i],
                                             .msg_namelen = sizeof peers[i],
                                             .msg_iov = &parts[i],
                                             .msg_iovlen = 1};
    }
    int count = recvmmsg(endpoint, headers + taken, PER_RECEIVE, MSG_DONTWAIT, NULL);
    return count > 0 ? taken + (unsigned)count : taken;
}

int main(void)
{
    struct sockaddr_in own = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof own;
    int endpoint = socket(AF_INET, SOCK_DGRAM, 0);
    if (endpoint < 0 || bind(endpoint, (struct sockaddr *)&own, size) != 0 ||
        getsockname(endpoint, (struct sockaddr *)&own, &size) != 0) {
        perror("echo");
        return 1;
    }
    printf("listening on coap://127.0.0.1:%u\n", ntohs(own.sin_port));
    (void)fflush(stdout);
    while (poll(&(struct pollfd){.fd = endpoint, .events = POLLIN}, 1, -1) >= 0) {
        unsigned taken = receive(endpoint, 0);
        if (taken == PER_RECEIVE)
            taken = receive(endpoint, taken);
        for (unsigned i = 0; i < taken; i++)
            parts[i].iov_len = headers[i].msg_len;
        sendmmsg(endpoint, headers, taken, 0);
    }
    return 1;
}

/* The board's clock, network and console, on a POSIX host. Every peer is a port on 127.0.0.1. */
#include "board.h"

#include <arpa/inet.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static int udp = -1;

static struct sockaddr_in address_of(uint32_t port)
{
    return (struct sockaddr_in){.sin_family = AF_INET,
                                .sin_port = htons((uint16_t)port),
                                .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
}

static uint32_t open_port(uint32_t port)
{
    struct sockaddr_in address = address_of(port);
    socklen_t size = sizeof address;
    udp = socket(AF_INET, SOCK_DGRAM, 0);
    if (udp < 0 || bind(udp, (struct sockaddr *)&address, size) != 0 ||
        getsockname(udp, (struct sockaddr *)&address, &size) != 0) {
        perror("cannot listen");
        exit(2);
    }
    return ntohs(address.sin_port);
}

int64_t board_time(void)
{
    return time(NULL);
}

uint32_t board_peer(const char *name)
{
    const char *text = getenv(name);
    char *end = NULL;
    unsigned long port = text ? strtoul(text, &end, 10) : 0;
    if (!text || end == text || *end || port > UINT16_MAX) {
        fprintf(stderr, "%s: set this to a port\n", name);
        exit(2);
    }
    return (uint32_t)port;
}

void board_listen(void)
{
    printf("listening on coap://127.0.0.1:%u\n", open_port(board_peer("RS_PORT")));
    fflush(stdout);
}

board_datagram board_receive(int64_t deadline)
{
    static uint8_t bytes[BOARD_MTU + 1];
    board_datagram none = {.bytes.data = bytes};
    struct pollfd ready = {.fd = udp, .events = POLLIN};
    if (poll(&ready, 1, deadline > board_time() ? 1000 : 0) != 1)
        return none;
    struct sockaddr_in from = {0};
    socklen_t from_size = sizeof from;
    ssize_t size =
        recvfrom(udp, bytes, sizeof bytes, MSG_DONTWAIT, (struct sockaddr *)&from, &from_size);
    if (size <= 0 || size > BOARD_MTU || from.sin_addr.s_addr != htonl(INADDR_LOOPBACK))
        return none;
    return (board_datagram){ntohs(from.sin_port), {bytes, (uint32_t)size}};
}

void board_send(uint32_t peer, ace_bytes bytes)
{
    if (udp < 0)
        open_port(0);
    struct sockaddr_in to = address_of(peer);
    sendto(udp, bytes.data, bytes.size, 0, (struct sockaddr *)&to, sizeof to);
}

/* The text may be a peer's, so it must not steer the terminal. */
void board_print(ace_bytes line)
{
    for (uint32_t i = 0; i < line.size; i++)
        putchar(line.data[i] >= ' ' && line.data[i] <= '~' ? line.data[i] : '?');
    putchar('\n');
    fflush(stdout);
}

/* UDP on 127.0.0.1, for the boards that run on a PC. */
#ifndef EXAMPLES_POSIX_LOOPBACK_H
#define EXAMPLES_POSIX_LOOPBACK_H

#include "acecore.h"

#include <arpa/inet.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    uint16_t port;
    ace_bytes bytes;
} loopback_datagram;

static inline struct sockaddr_in loopback_address(uint16_t port)
{
    return (struct sockaddr_in){
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
}

/* Gives a socket, or exits. A port of 0 becomes a free one. */
static inline int loopback_open(uint16_t *port)
{
    struct sockaddr_in address = loopback_address(*port);
    socklen_t size = sizeof address;
    int udp = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (udp < 0 || bind(udp, (struct sockaddr *)&address, size) != 0 ||
        getsockname(udp, (struct sockaddr *)&address, &size) != 0) {
        perror("cannot listen");
        exit(2);
    }
    *port = ntohs(address.sin_port);
    return udp;
}

/* The same, and says where it listens. */
static inline int loopback_listen(uint16_t port)
{
    int udp = loopback_open(&port);
    printf("listening on coap://127.0.0.1:%u\n", port);
    fflush(stdout);
    return udp;
}

/* A datagram that is shorter than `room`, or an empty one from port 0. */
static inline loopback_datagram loopback_receive(int udp, int wait_ms, ace_buffer room)
{
    loopback_datagram none = {.bytes.data = room.data};
    struct pollfd ready = {.fd = udp, .events = POLLIN};
    if (poll(&ready, 1, wait_ms) != 1)
        return none;
    struct sockaddr_in from = {0};
    socklen_t from_size = sizeof from;
    ssize_t size =
        recvfrom(udp, room.data, room.size, MSG_DONTWAIT, (struct sockaddr *)&from, &from_size);
    if (size <= 0 || (size_t)size >= room.size || from.sin_addr.s_addr != htonl(INADDR_LOOPBACK))
        return none;
    return (loopback_datagram){ntohs(from.sin_port), {room.data, (uint32_t)size}};
}

static inline void loopback_send(int udp, uint16_t port, ace_bytes bytes)
{
    struct sockaddr_in to = loopback_address(port);
    sendto(udp, bytes.data, bytes.size, 0, (struct sockaddr *)&to, sizeof to);
}

#endif

/* The board's clock, network and console, on a POSIX host. Every peer is a port on 127.0.0.1. */
#include "board.h"
#include "loopback.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static int udp = -1;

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
    udp = loopback_listen((uint16_t)board_peer("RS_PORT"));
}

board_datagram board_receive(int64_t deadline)
{
    static uint8_t bytes[BOARD_MTU + 1];
    loopback_datagram in = loopback_receive(udp, deadline > board_time() ? 1000 : 0,
                                            (ace_buffer){bytes, sizeof bytes});
    return (board_datagram){in.port, in.bytes};
}

void board_send(uint32_t peer, ace_bytes bytes)
{
    if (udp < 0)
        udp = loopback_open(&(uint16_t){0});
    loopback_send(udp, (uint16_t)peer, bytes);
}

/* The text may be a peer's, so it must not steer the terminal. */
void board_print(ace_bytes line)
{
    for (uint32_t i = 0; i < line.size; i++)
        putchar(line.data[i] >= ' ' && line.data[i] <= '~' ? line.data[i] : '?');
    putchar('\n');
    fflush(stdout);
}

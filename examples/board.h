/* All that the packet level's examples need from a device. posix/ has one; write yours. */
#ifndef EXAMPLES_BOARD_H
#define EXAMPLES_BOARD_H

#include "acecore.h"

/* `peer` stands for an address and port. */
typedef struct {
    uint32_t peer;
    ace_bytes bytes;
} board_datagram;

enum { BOARD_MTU = 1280 };

/* Seconds since 1970. */
int64_t board_time(void);

/* A key or ID that the device was provisioned with. Its bytes stay valid. */
ace_bytes board_key(const char *name);

/* One number that outlives a restart, 0 at first. If it is damaged, board_load does not return. */
uint64_t board_load(void);
bool board_store(uint64_t number);

/* A server calls board_listen once. A client gets its peers' addresses from board_peer. */
void board_listen(void);
uint32_t board_peer(const char *name);

/* The next datagram, which is valid until the next call, or an empty one by `deadline`. */
board_datagram board_receive(int64_t deadline);
void board_send(uint32_t peer, ace_bytes bytes);

void board_print(ace_bytes line);

#endif

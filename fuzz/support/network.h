/* The host's network and clocks, simulated. Sockets are opened on loopback, but no datagram goes
 * through them, and no wait takes time. */
#ifndef FUZZ_SUPPORT_NETWORK_H
#define FUZZ_SUPPORT_NETWORK_H

#include "acecore/base.h"

enum { NETWORK_START_S = 1000 };

typedef struct {
    /* Called when the program waits and no datagram is queued. False once the script is over: the
     * program then gets its signal to stop, or its timeout. */
    bool (*on_idle)(void);
    void (*on_send)(uint8_t peer, ace_bytes datagram);
} network_script;

void start_network(network_script script);
/* `peer` tells the senders apart. */
void queue_datagram(uint8_t peer, ace_bytes datagram);
void pass_time(int64_t ms);

#endif

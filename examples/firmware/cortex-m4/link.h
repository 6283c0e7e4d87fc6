/* The emulated board has no radio, timer, entropy source or flash. It asks the host for them, one call at
 * a time: a link_message and its bytes go out, and another comes back. */
#ifndef EXAMPLES_FIRMWARE_CORTEX_M4_LINK_H
#define EXAMPLES_FIRMWARE_CORTEX_M4_LINK_H

#include "../board.h"

enum { LINK_TIME, LINK_RECEIVE, LINK_SEND, LINK_ENTROPY, LINK_READ, LINK_ERASE, LINK_PROGRAM };

/* It has no padding, and both ends are little-endian. */
typedef struct {
    ace_peer peer;
    int64_t number; /* a time, a place in the flash, or whether the call succeeded */
    uint32_t operation;
    uint16_t size; /* of the bytes that follow */
    uint16_t room; /* for those of the reply */
} link_message;

/* On the device. */
link_message link_ask(link_message call, ace_bytes bytes, ace_buffer out);
_Noreturn void link_exit(int status);

#endif

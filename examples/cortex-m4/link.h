/* The emulated board has no radio, flash or crypto library. It asks the host for them, one call at
 * a time: a link_call and its inputs go out, and a link_reply and its bytes come back. */
#ifndef EXAMPLES_CORTEX_M4_LINK_H
#define EXAMPLES_CORTEX_M4_LINK_H

#include "board.h"

enum {
    LINK_TIME,
    LINK_KEY,
    LINK_LOAD,
    LINK_STORE,
    LINK_LISTEN,
    LINK_PEER,
    LINK_RECEIVE,
    LINK_SEND,
    LINK_PRINT,
    LINK_SEAL,
    LINK_OPEN,
    LINK_VERIFY,
    LINK_SIGN,
    LINK_SHA256,
    LINK_EXTRACT,
    LINK_EXPAND,
    LINK_RANDOM
};
enum { LINK_TEXT, LINK_PROOF, LINK_SECRET, LINK_NONCE, LINK_AAD, LINK_INPUTS };

/* Neither has padding, and both ends are little-endian. */
typedef struct {
    int64_t number;
    uint32_t operation;
    uint32_t room; /* the most bytes that the reply may have */
    uint32_t tag_size;
    uint32_t sizes[LINK_INPUTS];
} link_call;

typedef struct {
    int64_t number; /* for the port, whether it succeeded */
    int64_t size;
} link_reply;

/* On the device. */
link_reply link_ask(link_call call, const ace_bytes inputs[LINK_INPUTS], ace_buffer out);
_Noreturn void link_exit(int status);

#endif

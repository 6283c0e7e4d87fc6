/* A call's request and response, in blocks inside OSCORE or DTLS. */
#ifndef SERVICES_CLIENT_CALL_BLOCKS_H
#define SERVICES_CLIENT_CALL_BLOCKS_H

#include "call_state.h"

ace_block_sizes call_block_sizes(const caller *c);

bool call_build_request(caller *c);

/* Makes the block that is due the caller's `message`. */
bool call_cut_block(caller *c);

/* The same, as a new request of the session. These two give GO_ON or an exit code. */
int call_begin_block(caller *c);

/* Takes the response to that block, and fills the result after the last. */
int call_take_block(caller *c, ace_message response);

#endif

/* The sizes of the endpoint that `acecore rs` runs, and its memory. */
#ifndef SERVICES_RS_RS_ENDPOINT_H
#define SERVICES_RS_RS_ENDPOINT_H

#include "rs_state.h"

/* Call it once the tokens' table and the context with the AS are set up. Close it whatever the result. */
bool rs_endpoint_open(rs_state *rs, uint64_t mark, problem *why);
void rs_endpoint_close(rs_state *rs);

#endif

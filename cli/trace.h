/* Shows a client's exchanges, decoded, for -v and the demo. */
#ifndef CLI_TRACE_H
#define CLI_TRACE_H

#include <acecore/rs.h>
#include <acecore/session.h>
#include <stdio.h>

typedef struct {
    FILE *out;        /* NULL for no trace */
    const ace_rs *rs; /* if set, a posted token's claims are shown as this RS reads them */
} tracer;

void trace_request(tracer trace, const ace_outgoing *sent, const char *peer);
void trace_response(tracer trace, uint32_t step, ace_bytes datagram, const ace_outcome *outcome);

#endif

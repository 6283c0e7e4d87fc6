/* Shows a client's exchanges, decoded, for -v and the demo. */
#ifndef SERVICES_CLIENT_TRACE_H
#define SERVICES_CLIENT_TRACE_H

#include <acecore/profile.h>
#include <acecore/rs.h>
#include <acecore/session.h>
#include <stdio.h>

#include "adapters/gnutls/link.h"

typedef struct {
    FILE *out;        /* NULL for no trace */
    const ace_rs *rs; /* if set, a posted token's claims are shown as this RS reads them */
} tracer;

/* `profile` is the one with the RS, and `in_dtls` is how this datagram came. */
void trace_request(tracer trace, const ace_outgoing *sent, ace_profile_id profile,
                   const char *peer);
void trace_response(tracer trace, uint32_t step, bool in_dtls, ace_bytes datagram,
                    const ace_outcome *outcome);

void trace_handshake(tracer trace, const char *peer, const dtls_keys *keys, const char *result);

#endif

/* What `acecore as serve` and `acecore rs` share. */
#ifndef SERVICES_TRANSPORT_SERVE_H
#define SERVICES_TRANSPORT_SERVE_H

#include <acecore/event.h>

#include "server.h"

/* Writes "listening on URI" to `out` for each address, and serves until told to stop. */
bool announce_and_serve(udp_server *server, udp_service service, FILE *out, problem *why);

/* Set `role`, and zero the rest. */
typedef struct {
    const char *role;
    bool json;
    int64_t second;
    unsigned unverified_lines;
} request_log;

/* Counts a line about a stranger, who must not be able to fill the disk. */
bool may_log_unverified(request_log *log);

/* Logs one answered request. `detail` may be empty. */
void log_request(request_log *log, const udp_request *request, const ace_event *event,
                 const char *detail);

void log_handshake(request_log *log, const udp_address *peer, bool succeeded,
                   const char *description);

#endif

/* A client that observes a resource (RFC 7641). */
#ifndef SERVICES_CLIENT_WATCH_H
#define SERVICES_CLIENT_WATCH_H

#include "call.h"

typedef struct {
    bool renews;    /* the token, before it expires */
    uint32_t count; /* of values to show; 0 for no limit */
    bool (*show)(ace_bytes value, problem *why);
} watch_plan;

/* Shows the value and each change, until SIGTERM or SIGINT. Returns the exit code. */
int watch(const char *config_path, call_request request, watch_plan plan, problem *why);

#endif

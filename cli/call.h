/* One request from a client, with whatever exchanges the core's session needs for it. */
#ifndef CLI_CALL_H
#define CLI_CALL_H

#include "client_config.h"
#include "trace.h"

typedef struct {
    uint32_t method;
    const char *uri;
    ace_bytes payload;
    int64_t format; /* -1 for no Content-Format */
    uint32_t timeout_ms;
    uint32_t ack_timeout_ms;
    tracer trace;
} call_request;

typedef struct {
    unsigned exchanges;
    uint32_t code; /* of the RS's verified response; 0 if there is none */
    uint32_t size;
    uint8_t payload[ACE_MAX_MESSAGE];
} call_result;

/* Returns the exit code, and explains any but EXIT_DONE in `why`. */
int call(const char *config_path, const call_request *request, call_result *result, problem *why);

#endif

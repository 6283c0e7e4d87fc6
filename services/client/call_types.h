/* What a call is given, and what it gives back. */
#ifndef SERVICES_CLIENT_CALL_TYPES_H
#define SERVICES_CLIENT_CALL_TYPES_H

#include "adapters/udp/connection.h"
#include "trace.h"

/* Of a request, and of a response. */
enum { MAX_PAYLOAD = 65536 };

typedef struct {
    uint32_t method;
    const char *uri;
    const char *dtls_mode, *plain_uri; /* for a coaps:// URI; NULL for the defaults */
    ace_bytes audience, server;        /* empty for those of the configuration */
    ace_bytes payload;
    int64_t format; /* -1 for no Content-Format */
    uint32_t timeout_ms;
    uint32_t ack_timeout_ms;
    uint32_t block_size; /* 0 if none was chosen */
    tracer trace;
} call_request;

typedef struct {
    unsigned exchanges;
    udp_traffic with_as, with_rs;
    uint32_t code;     /* of the RS's verified response; 0 if there is none */
    bool was_repeated; /* so a request that is not safe may have run twice */
    bool may_be_known; /* an observed value need not have changed */
    uint32_t size;
    uint8_t payload[MAX_PAYLOAD];
} call_result;

typedef struct caller caller;

#endif

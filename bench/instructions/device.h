/* An RS at packet level, in this process. */
#ifndef BENCH_DEVICE_H
#define BENCH_DEVICE_H

#include "bench/common/visitor.h"

#include <acecore/rs_server.h>

typedef struct {
    ace_rs_config config;
    ace_rs_server server;
    ace_rs_server_work work;
    ace_rs_slot *slots;
    ace_rs_index *index;
    draft in;
    draft out;
    ace_event event;
} device;

/* An RS for Figure 6's tokens. Only the first of its scopes allows anything. */
device *open_device(uint32_t max_clients, const ace_bytes *scopes, uint32_t scope_count);
device *open_usual_device(uint32_t max_clients);
void close_device(device *rs);

/* Posts a token, and returns the verdict. If that is ACE_OK, it derives `context`. */
ace_status post_token(device *rs, token_terms terms, bool count, ace_oscore *context);

/* Makes a protected GET, and requires the right answer. */
void get_value(device *rs, ace_oscore *context, bool count);

#endif

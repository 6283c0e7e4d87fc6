/* The resource server under test: its clock, its lasting storage, and the cnonces that it has given
 * out. */
#ifndef FUZZ_SUPPORT_RS_STATE_H
#define FUZZ_SUPPORT_RS_STATE_H

#include "acecore/rs_server.h"
#include "fuzz/support/reference.h"

enum { CNONCE_LIFETIME = 16, DEFAULT_CNONCE_LIFETIME = 60 };

typedef struct {
    ace_rs_config config;
    uint32_t capacity;
    ace_rs_server server;
    ace_rs_server_work *work;
    int64_t time;   /* the true time */
    int64_t origin; /* the true time when the device's own was 0 */
    uint64_t mark;
    uint64_t unwritten_mark; /* the highest that could not be written, with revocation on */
    bool has_dtls;
} rs_device;

extern rs_device device;

int64_t device_now(void);

/* For a new device. */
void clear_cnonces(void);
void remember_cnonce(ace_bytes value);
/* Makes those given out so far STALE. */
void forget_cnonces(void);
int64_t cnonce_issued(ace_bytes value);

/* A copy in which "CNONCE_0" stands for the latest cnonce, "CNONCE_1" for the one before... */
ace_bytes with_cnonces(ace_bytes claims);

#endif

/* A resource server at packet level, with its clock, its lasting storage, and the cnonces that it
 * has given out. */
#ifndef FUZZ_SUPPORT_RS_DEVICE_H
#define FUZZ_SUPPORT_RS_DEVICE_H

#include "acecore/rs_server.h"
#include "fuzz/support/reference.h"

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

/* Builds a new device from: two bytes of flags, max_clients less 2, token_rate, exi_window. */
void build_device(ace_bytes settings);
/* Adds, and restarts: room for revoked tokens, introspection_rate, and bits for derived PSKs and
 * for milliseconds. */
void equip_device(ace_bytes features);
void restart_device(void);
void forget_cnonces(void);

/* Whether the mark explains this refusal, whatever else is wrong with the token. */
bool is_refused_by_mark(const judgement *token, ace_status status);

/* seconds, whether to sweep, more seconds in four bytes */
void tick_device(ace_bytes in);
/* Whether a configured rate explains this refusal. */
bool was_throttled(ace_status status);
int64_t device_now(void);
circumstances device_circumstances(void);

/* What goes wrong while one datagram is handled. */
typedef struct {
    bool cannot_write;
    uint8_t failing_call;
    ace_buffer out;
    const ace_dtls_session *session; /* the DTLS session that it comes in, if any */
    bool uploaded;                   /* it comes from the AS */
} hazards;

/* Takes three bytes. */
hazards take_hazards(ace_bytes *from);

typedef struct {
    ace_event event;
    ace_bytes reply;
    bool port_failed;
} delivery;

delivery deliver(ace_bytes datagram, hazards h);

/* A copy in which "CNONCE_0" stands for the latest cnonce, "CNONCE_1" for the one before... */
ace_bytes with_cnonces(ace_bytes claims);

#endif

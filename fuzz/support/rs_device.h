/* Builds and restarts a resource server at packet level, and brings it time and datagrams. */
#ifndef FUZZ_SUPPORT_RS_DEVICE_H
#define FUZZ_SUPPORT_RS_DEVICE_H

#include "fuzz/support/rs_state.h"

/* Builds a new device from: two bytes of flags, max_clients less 2, token_rate, exi_window. */
void build_device(ace_bytes settings);
/* Adds, and restarts: room for revoked tokens, introspection_rate, and bits for derived PSKs and
 * for milliseconds. */
void equip_device(ace_bytes features);
void restart_device(void);

/* Whether the mark explains this refusal, whatever else is wrong with the token. */
bool is_refused_by_mark(const judgement *token, ace_status status);

/* seconds, whether to sweep, more seconds in four bytes */
void tick_device(ace_bytes in);
/* Whether a configured rate explains this refusal. */
bool was_throttled(ace_status status);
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

#endif

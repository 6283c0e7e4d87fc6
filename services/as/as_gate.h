/* Tells from a DTLS handshake which registered device an AS is talking to (RFC 9202 section 6). */
#ifndef SERVICES_AS_AS_GATE_H
#define SERVICES_AS_AS_GATE_H

#include "as_feed.h"
#include "as_store.h"
#include "services/transport/serve.h"

/* Set `store`, `log`, `feed` and `own`, and wipe it all afterwards. */
typedef struct {
    as_store *store;
    request_log *log;
    const as_feed *feed;
    key_pair own;
    as_device candidate;
} as_gatekeeper;

session_gate as_gate(as_gatekeeper *keeper);

/* The number of a session's device, and what it showed in the handshake, for ace_as_admit. */
int64_t as_pass_device(session_pass pass);
uint32_t as_pass_shown(session_pass pass);

#endif

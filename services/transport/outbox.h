/* A server's messages, held back so that they can leave together. */
#ifndef SERVICES_TRANSPORT_OUTBOX_H
#define SERVICES_TRANSPORT_OUTBOX_H

#include "sessions.h"

typedef struct outbox outbox;

outbox *outbox_new(void);
void outbox_free(outbox *box);

/* Copies a message for the session with this ID or, for 0, to be sent in the clear. */
void outbox_add(outbox *box, const udp_listener *listener, const udp_route *route, uint64_t session,
                ace_bytes message);

void outbox_discard(outbox *box);

/* Sends all, in order. `sessions` may be NULL. */
void outbox_send(outbox *box, udp_sessions *sessions);

#endif

/* One end of one DTLS 1.2 session, with no socket. It never renegotiates or resumes.
 *
 * For each datagram: dtls_link_feed, then dtls_link_next until it gives DTLS_IDLE. During the
 * handshake, also call dtls_link_next at the start and after dtls_link_patience_ms. */
#ifndef ADAPTERS_GNUTLS_LINK_H
#define ADAPTERS_GNUTLS_LINK_H

#include "cookie.h"
#include "link_keys.h"

enum { DTLS_MAX_PLAINTEXT = 16384, DTLS_RETRANSMIT_MS = 1000 };

typedef struct {
    void *state;
    void (*send)(void *state, ace_bytes datagram);
    uint32_t retransmit_ms; /* the first wait for the peer's flight; it doubles */
} dtls_transport;

typedef enum {
    DTLS_IDLE,
    DTLS_ESTABLISHED,
    DTLS_DATA,
    DTLS_CLOSED, /* by the peer */
    DTLS_FAILED  /* at this end */
} dtls_event;

typedef struct dtls_link dtls_link;

/* These copy the keys, and give NULL on failure. A server without `own` takes only PSKs. */
dtls_link *dtls_link_connect(dtls_transport transport, const dtls_keys *keys);
dtls_link *dtls_link_accept(dtls_transport transport, const key_pair *own, dtls_selector selector,
                            cookie_numbers numbers);

/* Tells the peer, if the session is up. */
void dtls_link_close(dtls_link *link);

/* Ends the link without a word. It must still be closed. */
void dtls_link_abandon(dtls_link *link);

/* The datagram must last until DTLS_IDLE. */
void dtls_link_feed(dtls_link *link, ace_bytes datagram);

/* With DTLS_DATA, `plain` lies in `room`; a record that does not fit is dropped. The end of a link
 * is reported once. */
dtls_event dtls_link_next(dtls_link *link, ace_buffer room, ace_bytes *plain);

uint32_t dtls_link_patience_ms(const dtls_link *link);

bool dtls_link_is_up(const dtls_link *link);

/* Sends one record. False unless the session is up and the peer takes a record of that size. */
bool dtls_link_send(dtls_link *link, ace_bytes plain);

/* The most that one record may carry, as the handshake agreed. A longer message is not sent. */
uint32_t dtls_link_max_message(const dtls_link *link);

/* The cipher suite and key exchange group or, once the link has ended, the cause. It holds
 * nothing that the peer wrote. */
const char *dtls_link_describe(const dtls_link *link);

#endif

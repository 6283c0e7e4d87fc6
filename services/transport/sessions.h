/* A server's DTLS sessions and unfinished handshakes. Both are bounded, and apart, so that
 * strangers cannot push out a session. Whom to accept, and for how long, is the gate's to say. */
#ifndef SERVICES_TRANSPORT_SESSIONS_H
#define SERVICES_TRANSPORT_SESSIONS_H

#include <acecore/msg.h>

#include "adapters/gnutls/link.h"
#include "adapters/udp/listener.h"

enum { HANDSHAKE_LIFETIME_MS = 60000 };

/* By then, every exchange and transfer in a session is over (RFC 7252 section 4.8.2). */
enum { SESSION_SILENCE_MS = ACE_EXCHANGE_LIFETIME_MS };

/* What the gate notes about the key that it selected. */
typedef struct {
    uint64_t holder; /* the same for all sessions of one client */
    uint64_t detail;
} session_pass;

typedef struct {
    void *state;
    const key_pair *own; /* NULL for PSKs only */
    /* The PSK must last until the next call. */
    ace_status (*select_psk)(void *state, ace_bytes identity, session_pass *pass, ace_bytes *psk);
    ace_status (*select_public)(void *state, const public_key *shown, session_pass *pass);
    /* A handshake is over. `pass` is NULL unless the peer proved that it holds the key. */
    void (*conclude)(void *state, const udp_address *peer, const session_pass *pass,
                     const char *description);
    /* Optional. A session ends once this is false. */
    bool (*is_open)(void *state, session_pass pass);
    /* A peer may vanish, and its close_notify may be lost. So a session whose peer has been silent
     * for SESSION_SILENCE_MS ends, unless this is true. */
    bool (*is_observed)(void *state, uint64_t id);
} session_gate;

typedef struct {
    uint32_t handshakes, sessions, per_holder;
    uint32_t retransmit_ms;
} session_limits;

/* No two sessions ever have the same ID, and none has 0. */
typedef struct {
    uint64_t id;
    session_pass pass;
    uint32_t max_message; /* that one record may carry, as the handshake agreed */
} udp_session;

/* Takes the plaintext of one record, and the end of a session. */
typedef struct {
    void *state;
    void (*take)(void *state, const udp_listener *listener, udp_route *route, udp_session session,
                 ace_bytes plain);
    void (*end)(void *state, uint64_t id); /* optional */
} session_reader;

typedef struct udp_sessions udp_sessions;

udp_sessions *sessions_new(session_limits limits, session_gate gate, session_reader reader);

/* Closes each session, so the listeners must still be open. */
void sessions_free(udp_sessions *table);

void sessions_receive(udp_sessions *table, int64_t now_ms, const udp_listener *listener,
                      udp_route *route, ace_bytes datagram);

/* Does nothing if the session has ended. */
void sessions_send(udp_sessions *table, uint64_t id, ace_bytes plain);

/* Retransmits, and ends what is over. Returns when to call it again at the latest, or INT64_MAX. */
int64_t sessions_attend(udp_sessions *table, int64_t now_ms);

#endif

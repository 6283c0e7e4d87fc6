/* A client's session, wired in memory to the RS and the AS of the other support files. */
#ifndef TESTS_CORE_SUPPORT_SESSION_H
#define TESTS_CORE_SUPPORT_SESSION_H

#include <acecore/session.h>

#include "support_as.h"
#include "support_dtls.h"

typedef struct {
    test_rs *rs;
    test_as *as;
    ace_client_config config;
    ace_session *session;
    ace_message request;
    int64_t now; /* the client's clock */
    /* A letter for each exchange of this request: Hints, Token, Post, Request, Update. With
     * DTLS, also s for a handshake with the RS that succeeds, and x for one that fails. */
    const char *steps;
    ace_dtls_session channel;
    const char *channel_key; /* what the client set the channel up with, or NULL */
} world;

typedef struct {
    ace_outgoing outgoing;
    ace_bytes datagram;
} due;

/* The session has begun GET /temp, and has no token. */
world *new_world(void);

/* The same in the DTLS profile, with keys of this type, at servers that speak both profiles. */
world *new_dtls_world(uint32_t key_type);

/* That request has been served, and the same one has begun again. */
world *working_world(void);

/* Moves all three clocks. */
void pass_time(world *w, int64_t seconds);

void begin(world *w, uint32_t method, const char *options, const char *payload);
due send_next(world *w);

ace_handshake handshake_of(const world *w);

/* The response of the server that the datagram is for. */
ace_bytes deliver(world *w, due d);
ace_outcome receive(world *w, ace_bytes datagram);

void assert_finished(ace_outcome outcome, ace_status status);
void assert_goes_on(ace_outcome outcome);

/* Answers a protected request with `plain`, in the place of the server that it is for. */
ace_outcome impersonate(world *w, due d, ace_bytes plain);

/* Runs the flow up to a step, whose datagram is returned and not delivered. */
due run_until(world *w, uint32_t step);

/* Runs the flow to its end. If that is a failed handshake, the status is ACE_RS_REFUSED. */
ace_outcome finish(world *w);

/* Runs the flow to its end, which must be the reading, after these steps in all. */
void assert_served(world *w, const char *steps);

/* The same for a new request for /temp. */
void assert_next_served(world *w, uint32_t method, const char *steps);

ace_bytes save(const world *w);

/* Loads into a new session, whose memory is not zeroed, and which has no DTLS session. */
ace_status load(world *w, ace_bytes saved);

#endif

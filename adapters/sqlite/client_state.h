/* The client's state file: its sequence number with the AS, and a session for each RS.
 * One process has the file at a time, from open to close. */
#ifndef ADAPTERS_SQLITE_CLIENT_STATE_H
#define ADAPTERS_SQLITE_CLIENT_STATE_H

#include <acecore/session.h>

#include "adapters/host/bytes.h"
#include "adapters/host/problem.h"

typedef struct client_state client_state;

/* The caller sets `owner` and `peer`, which together name a session. */
typedef struct {
    uint8_t owner[ACE_PRK_SIZE]; /* a digest of the configuration that the token was got with */
    ace_bytes peer;
    uint32_t number; /* no other session has it; ID1 is made from it */
    uint8_t saved[ACE_MAX_SAVED_SESSION];
    uint32_t size;  /* 0 for a new session */
    int64_t origin; /* of its context's sequence numbers: see counter.h */
} session_record;

/* Creates the file if it is absent, and waits until `deadline_ms` for other processes. Every
 * later failure is explained in `why` too. NULL on failure. */
client_state *client_state_open(const char *path, int64_t deadline_ms, problem *why);
void client_state_close(client_state *state);

/* A new session gets a number whose ID differs from `taken_id`. */
bool client_state_load(client_state *state, ace_bytes taken_id, uint64_t *as_sequence,
                       session_record *record);

/* Replaces the record with its owner's session of the next higher number, but not its `peer`. After
 * the last, `size` is 0. */
bool client_state_next(client_state *state, session_record *record);

/* When this is true, both are durable. */
bool client_state_store(client_state *state, uint64_t as_sequence, const session_record *record);

#endif

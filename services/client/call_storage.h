/* A call's session and counters, in the client's state file. */
#ifndef SERVICES_CLIENT_CALL_STORAGE_H
#define SERVICES_CLIENT_CALL_STORAGE_H

#include "call_state.h"

/* Takes the keys and the state file for this process, and loads the session. */
bool call_restore(caller *c, int64_t deadline_ms);
bool call_persist(caller *c, ace_bytes saved);
void call_release(caller *c);

/* Call these before a message leaves, and after its answer is read: see counter.h. */
void call_await_clock(const caller *c, const ace_outgoing *outgoing);
void call_note_origin(caller *c);

#endif

/* A call's session and counters, in the client's state file. */
#ifndef SERVICES_CLIENT_CALL_STORAGE_H
#define SERVICES_CLIENT_CALL_STORAGE_H

#include "call_state.h"

/* Takes the keys and the state file for this process, and loads the session. */
bool call_restore(caller *c);

bool call_persist(caller *c);

#endif

/* The AS's own key pair, for DTLS. */
#ifndef SERVICES_AS_AS_KEY_H
#define SERVICES_AS_AS_KEY_H

#include "as_store.h"

/* The AS's key pair, within a change. A database from before version 3 gets one on P-256. */
bool provide_as_key(as_store *store, key_pair *pair, problem *why);

#endif

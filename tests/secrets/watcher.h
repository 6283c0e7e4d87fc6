/* What the flows tell a watcher. There are two: undefined.c looks for branches on a key, and
 * residue.c for copies of one. */
#ifndef TESTS_SECRETS_WATCHER_H
#define TESTS_SECRETS_WATCHER_H

#include "tests/core/support.h"

#define DERIVES_PSKS "derivation key"

void start_watching(const char *flow);
void stop_watching(const char *flow);

/* A key of the configuration. */
void is_key(const char *name, ace_bytes key);

/* What ace_port_random has just given. */
void was_drawn(ace_buffer out);

/* Fails unless the watcher has followed this key here, so that it cannot go blind unnoticed. */
void assert_watched(ace_bytes key);

/* Comes directly after a call of the core, while its frames are still as it left them. */
void returned_from(const char *call);

/* No key may be left in this memory. */
void assert_clean(const char *what, const void *memory, size_t size);

#endif

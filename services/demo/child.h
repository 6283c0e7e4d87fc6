/* Other runs of this program, for the demo. Each takes its arguments as words that blanks
 * separate, shows the command, and sends its log to `out`. */
#ifndef SERVICES_DEMO_CHILD_H
#define SERVICES_DEMO_CHILD_H

#include <stdio.h>
#include <sys/types.h>

#include "adapters/udp/address.h"

typedef struct {
    pid_t pid; /* 0 if it is not running */
    address_text uri;
} child_server;

/* Runs a command to its end. */
bool child_run(FILE *out, const char *words, problem *why);

/* Starts a server, and waits until it listens. Stop it whatever the result. */
bool child_start(FILE *out, child_server *server, const char *words, problem *why);

/* True if it stopped cleanly, or was not running. */
bool child_stop(child_server *server);

#endif

/* Runs an AS, an RS and several clients on loopback, in a temporary folder. */
#ifndef SERVICES_DEMO_DEMO_H
#define SERVICES_DEMO_DEMO_H

#include <stdio.h>

#include "adapters/host/problem.h"

/* Shows each command and message in `out`, which must have a file descriptor. The servers are other
 * runs of this program. It changes the working directory. */
bool demo_perform(FILE *out, problem *why);

#endif

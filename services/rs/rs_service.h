/* The resource server that `acecore rs` runs. */
#ifndef SERVICES_RS_RS_SERVICE_H
#define SERVICES_RS_RS_SERVICE_H

#include <stdio.h>

#include "adapters/host/problem.h"

/* Serves as the configuration file at `path` says, until SIGTERM or SIGINT. `out` is told
 * where it listens. */
bool rs_serve(const char *path, FILE *out, problem *why);

#endif

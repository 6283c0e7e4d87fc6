/* The resource server that `acecore rs` runs. */
#ifndef SERVICES_RS_RS_SERVICE_H
#define SERVICES_RS_RS_SERVICE_H

#include "adapters/host/problem.h"

/* Serves as the configuration file at `path` says, until SIGTERM or SIGINT. */
bool rs_serve(const char *path, problem *why);

#endif

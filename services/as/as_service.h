/* The authorization server that `acecore as serve` runs. */
#ifndef SERVICES_AS_AS_SERVICE_H
#define SERVICES_AS_AS_SERVICE_H

#include <stdio.h>

#include "adapters/host/bytes.h"
#include "adapters/host/problem.h"

typedef struct {
    const char *database;
    const char *listen;  /* NULL for the URI in the database */
    uint32_t block_size; /* 0 for the default */
    bool logs_json;
    FILE *out; /* is told where it listens */
} as_options;

/* Serves until SIGTERM or SIGINT. */
bool as_serve(as_options options, problem *why);

#endif

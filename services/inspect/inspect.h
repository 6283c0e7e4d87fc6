/* The report of `acecore inspect`. */
#ifndef SERVICES_INSPECT_INSPECT_H
#define SERVICES_INSPECT_INSPECT_H

#include <stdio.h>

#include "services/rs/rs_config.h"

typedef struct {
    FILE *out;
    const char *name;        /* of the input */
    const rs_config *config; /* NULL leaves out the checks */
    int64_t now;
    bool show_keys;
} inspection;

/* Takes any bytes. Returns the exit code, and explains any but EXIT_DONE in `why`. */
int inspect(const inspection *how, ace_bytes raw, problem *why);

#endif

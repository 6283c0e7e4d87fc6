/* The report of `acecore inspect`. */
#ifndef CLI_INSPECT_H
#define CLI_INSPECT_H

#include <stdio.h>

#include "rs_config.h"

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

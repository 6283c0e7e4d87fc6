/* A message as people pass it on: binary, or text in hex, base64 or base64url. */
#ifndef SERVICES_INSPECT_ENCODED_H
#define SERVICES_INSPECT_ENCODED_H

#include <acecore/base.h>

#include "adapters/host/problem.h"

typedef struct {
    const char *form; /* "binary", "hex" or "base64" */
    ace_bytes bytes;
} decoded;

/* Decodes into `out`, which needs as much room as `raw`. Messages call the input `name`. */
bool decode_input(const char *name, ace_bytes raw, uint8_t *out, decoded *result, problem *why);

#endif

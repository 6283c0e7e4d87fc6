/* Tells which ACE message some bytes are, by their keys and the types of their values. */
#ifndef SERVICES_INSPECT_RECOGNISE_H
#define SERVICES_INSPECT_RECOGNISE_H

#include <acecore/base.h>

#include "schemas.h"

typedef struct {
    const char *title;    /* NULL unless it starts as a CBOR map, array or tag */
    const schema *schema; /* NULL for CBOR that is no ACE message */
    ace_bytes token;      /* the one that it is or carries, if any */
} recognised;

recognised recognise(ace_bytes message);

#endif

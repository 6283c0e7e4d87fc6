/* CBOR diagnostic notation (RFC 8949 section 8), with the fields named and the keys hidden. */
#ifndef CLI_DIAGNOSTIC_H
#define CLI_DIAGNOSTIC_H

#include <acecore/base.h>
#include <stdio.h>

typedef struct schema schema;

extern const schema HINTS_SCHEMA, TOKEN_REQUEST_SCHEMA, TOKEN_RESPONSE_SCHEMA, ERROR_SCHEMA,
    AUTHZ_REQUEST_SCHEMA, AUTHZ_RESPONSE_SCHEMA, CLAIMS_SCHEMA;

/* Takes any bytes. Lines after the first start with `indent` spaces; the last is left open. */
void print_diagnostic(FILE *out, ace_bytes cbor, const schema *message, int indent);

#endif

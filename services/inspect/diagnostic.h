/* CBOR diagnostic notation (RFC 8949 section 8), with the fields named and the keys hidden. */
#ifndef SERVICES_INSPECT_DIAGNOSTIC_H
#define SERVICES_INSPECT_DIAGNOSTIC_H

#include <acecore/base.h>
#include <stdio.h>

#include "schemas.h"

/* Takes any bytes. Lines after the first start with `indent` spaces; the last is left open. */
void print_diagnostic(FILE *out, ace_bytes cbor, const schema *message, int indent);

/* The same, but it shortens nothing, and opens byte strings that hold CBOR, as << item >>. */
void print_diagnostic_in_full(FILE *out, ace_bytes cbor, const schema *message, bool show_keys);

/* In quotes, with an escape for each character that is not visible. */
void print_text_string(FILE *out, ace_bytes text);

#endif

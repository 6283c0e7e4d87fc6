/* What the printer knows of each message: its fields' names, from the generated key lists, which of
 * them are not secret, and what lies inside them. */
#ifndef SERVICES_INSPECT_SCHEMAS_H
#define SERVICES_INSPECT_SCHEMAS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct schema schema;

typedef struct {
    const char *name;
    int64_t key; /* or the position in an array */
} field;

typedef struct {
    const char *names;
    const schema *schema;
} nesting;

struct schema {
    const field *fields; /* ends with a zeroed one */
    const char *shown;   /* the fields whose byte strings are not secret; all others are hidden */
    nesting inner[5];
    bool is_array;
    bool is_opened;        /* where a byte string holds it, also in a trace */
    const schema *element; /* of a list, which has no fields */
};

extern const schema HINTS_SCHEMA, TOKEN_REQUEST_SCHEMA, TOKEN_RESPONSE_SCHEMA, ERROR_SCHEMA,
    AUTHZ_REQUEST_SCHEMA, AUTHZ_RESPONSE_SCHEMA, CLAIMS_SCHEMA, COSE_SCHEMA, COSE_KEY_SCHEMA,
    AIF_SCHEMA, INTROSPECTION_SCHEMA, TRL_SCHEMA, PROBLEM_SCHEMA;

/* NULL if there is no such field, or no schema. */
const char *field_name(const schema *container, int64_t key);
const schema *field_schema(const schema *container, const char *name);

#endif

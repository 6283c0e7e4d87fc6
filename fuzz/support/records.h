/* The records of spec/, described by spec/gen for the harness of their decoders. */
#ifndef FUZZ_SUPPORT_RECORDS_H
#define FUZZ_SUPPORT_RECORDS_H

#include <stddef.h>

#include "cbor/item.h"

typedef struct record record;

typedef struct {
    int64_t key;
    bool optional;
    uint32_t kinds;
    uint32_t elements; /* the kinds in a list, or 0 */
    bool non_empty;
    const record *nested;
    size_t offset; /* of its ace_item, or of the nested record's struct */
} record_field;

/* A record's struct starts with `valid`. */
struct record {
    const char *harness;
    uint32_t kind;
    bool closed;
    const record_field *fields;
    uint32_t field_count;
    size_t size;
    void (*decode)(ace_bytes in, void *value);
    uint32_t (*encode)(const void *value, ace_buffer out);
};

/* Ends with NULL. */
extern const record *const records[];

#endif

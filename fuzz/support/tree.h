/* CBOR as libcbor reads it: the oracles' second opinion. Items last for one input. */
#ifndef FUZZ_SUPPORT_TREE_H
#define FUZZ_SUPPORT_TREE_H

#include "fuzz/support/records.h"

/* The most that tree_load reads: libcbor's limit on nesting is then out of reach. */
enum { MAX_TREE = 2047 };

typedef struct tree tree;

/* An array's entries are its elements, a map's its keys and values in turn. */
struct tree {
    uint32_t kind;
    int64_t number;
    ace_bytes string;
    tree *entries;
    uint32_t count;
    uint32_t nesting; /* levels of indefinite length */
};

/* NULL unless `in` is exactly one well-formed item with no indefinite string. */
const tree *tree_load(ace_bytes in);

/* The value under a key of a map, or at an index of an array; NULL if there is none. */
const tree *tree_get(const tree *container, int64_t key);
/* That value's content, or nothing. */
ace_bytes tree_string(const tree *container, int64_t key);

bool tree_equal(const tree *a, const tree *b);

/* Whether the item meets the record's schema, by docs/protocol.md. */
bool tree_meets(const tree *item, const record *schema);

#endif

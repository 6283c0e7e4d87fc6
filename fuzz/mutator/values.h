/* Random numbers, and CBOR values that matter to a token's reader. */
#ifndef MUTATOR_VALUES_H
#define MUTATOR_VALUES_H

#include "text.h"

typedef struct {
    uint64_t state;
} dice;

/* From 0 to sides - 1. */
size_t roll(dice *d, size_t sides);

#define PICK(d, array) ((array)[roll(d, sizeof(array) / sizeof((array)[0]))])

/* A number at an edge, or near `old`. */
uint64_t some_number(dice *d, uint64_t old);

/* A size at an edge, or near `old`. */
size_t some_size(dice *d, size_t old);

/* Each adds one well-formed item. */
void add_some_label(dice *d, text *t);
void add_some_value(dice *d, text *t);

#endif

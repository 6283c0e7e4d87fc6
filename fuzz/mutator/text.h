/* Bytes being edited. */
#ifndef MUTATOR_TEXT_H
#define MUTATOR_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { TEXT_ROOM = 4096 };

typedef struct {
    const uint8_t *data;
    size_t size;
} span;

typedef struct {
    uint8_t data[TEXT_ROOM];
    size_t size;
    bool overflowed; /* an edit did not fit, and was left out */
} text;

span text_span(const text *t);
void text_set(text *t, span bytes);
void text_add(text *t, span bytes);

/* Puts `bytes`, which may lie in `t`, in place of t->data[from .. to - 1]. */
void text_replace(text *t, size_t from, size_t to, span bytes);

/* False unless `digits` is all pairs of hex digits. */
bool text_set_hex(text *t, const char *digits);

#endif

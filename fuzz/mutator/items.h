/* Where each CBOR item of an encoding lies, and how to write a head. */
#ifndef MUTATOR_ITEMS_H
#define MUTATOR_ITEMS_H

#include "text.h"

enum { UNSIGNED, NEGATIVE, BYTES, TEXT, ARRAY, MAP, TAG, SIMPLE };
enum { MOST_ITEMS = 512, INDEFINITE = 31, BREAK = 0xff };

typedef struct {
    size_t start, body, end; /* the head ends at `body` */
    unsigned major;
    bool indefinite;
    uint64_t argument;
    size_t children; /* in a map, keys and values both count */
    size_t after;    /* the index of the first item that is not inside this one */
} item;

/* In the order of their heads, so an item's first child follows it. */
typedef struct {
    item at[MOST_ITEMS];
    size_t count;
} items;

typedef struct {
    uint8_t data[9];
    size_t size;
} head;

/* Lists the item that `bytes` begin with. False if it is malformed, too large or too deep. */
bool list_items(span bytes, items *list);

const item *child_of(const items *list, const item *parent, size_t number);
span content_of(span bytes, const item *string);

/* With at least `width` bytes after the first: 0, 1, 2, 4 or 8. */
head make_head(unsigned major, uint64_t argument, size_t width);
span head_span(const head *h);
void add_string(text *t, unsigned major, span content);

#endif

/* Joins text for the lines that each request costs, where printf would take as long as the
 * cryptography. What does not fit is cut off, and the text is always terminated. */
#ifndef ADAPTERS_HOST_PEN_H
#define ADAPTERS_HOST_PEN_H

#include "bytes.h"

typedef struct {
    char *text;
    uint32_t size, room;
} pen;

/* An empty text in an array of char. */
#define PEN_ON(array) pen_on(array, sizeof(array))
pen pen_on(char *room, uint32_t size);

void pen_bytes(pen *out, ace_bytes bytes);
/* NULL adds nothing. */
void pen_text(pen *out, const char *text);
void pen_number(pen *out, uint32_t number);

ace_bytes pen_written(const pen *out);

#endif

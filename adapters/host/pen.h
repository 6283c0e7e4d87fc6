/* Joins text for the lines that each request costs, where printf would take as long as the
 * cryptography. What does not fit is cut off, and the text is always terminated. */
#ifndef ADAPTERS_HOST_PEN_H
#define ADAPTERS_HOST_PEN_H

#include <string.h>

#include "bytes.h"

typedef struct {
    char *text;
    uint32_t size, room;
} pen;

/* An empty text in an array of char. */
#define PEN_ON(array) pen_on(array, sizeof(array))
pen pen_on(char *room, uint32_t size);

/* These two are inline, so that a literal costs no call at all. */
static inline void pen_bytes(pen *out, ace_bytes bytes)
{
    uint32_t left = out->room - out->size;
    char *end = out->text + out->size;
    if (bytes.size > left) {
        memcpy(end, bytes.data, left);
        out->size += left;
    } else if (bytes.size > 0) {
        memcpy(end, bytes.data, bytes.size);
        out->size += bytes.size;
    }
    out->text[out->size] = '\0';
}

/* NULL adds nothing. */
static inline void pen_text(pen *out, const char *text)
{
    if (text)
        pen_bytes(out, (ace_bytes){(const uint8_t *)text, (uint32_t)strlen(text)});
}

void pen_number(pen *out, uint32_t number);

ace_bytes pen_written(const pen *out);

#endif

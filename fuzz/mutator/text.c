#include "text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

span text_span(const text *t)
{
    return (span){t->data, t->size};
}

void text_set(text *t, span bytes)
{
    t->size = 0;
    t->overflowed = false;
    text_add(t, bytes);
}

void text_add(text *t, span bytes)
{
    text_replace(t, t->size, t->size, bytes);
}

void text_replace(text *t, size_t from, size_t to, span bytes)
{
    uint8_t copy[TEXT_ROOM];
    size_t kept = t->size - (to - from);
    if (bytes.size > TEXT_ROOM - kept) {
        t->overflowed = true;
        return;
    }
    if (bytes.size > 0)
        memcpy(copy, bytes.data, bytes.size);
    memmove(t->data + from + bytes.size, t->data + to, t->size - to);
    memcpy(t->data + from, copy, bytes.size);
    t->size = kept + bytes.size;
}

bool text_set_hex(text *t, const char *digits)
{
    text_set(t, (span){0});
    for (; isxdigit((uint8_t)digits[0]) && isxdigit((uint8_t)digits[1]); digits += 2) {
        uint8_t byte = (uint8_t)strtoul((char[]){digits[0], digits[1], '\0'}, NULL, 16);
        text_add(t, (span){&byte, 1});
    }
    return digits[0] == '\0' && !t->overflowed;
}

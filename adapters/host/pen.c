#include "pen.h"

pen pen_on(char *room, uint32_t size)
{
    room[0] = '\0';
    return (pen){room, 0, size - 1};
}

void pen_number(pen *out, uint32_t number)
{
    uint8_t digits[10];
    uint32_t first = sizeof digits;
    do {
        digits[--first] = (uint8_t)('0' + number % 10);
        number /= 10;
    } while (number > 0);
    pen_bytes(out, (ace_bytes){digits + first, (uint32_t)sizeof digits - first});
}

ace_bytes pen_written(const pen *out)
{
    return (ace_bytes){(const uint8_t *)out->text, out->size};
}

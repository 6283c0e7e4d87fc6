#include "ber.h"

enum { CONSTRUCTED = 0x20, INDEFINITE = 0x80, MAX_DEPTH = 8 };

static ace_bytes take_bytes(ace_bytes *input, uint32_t size)
{
    ace_bytes taken = {input->data, size};
    *input = (ace_bytes){input->data + size, input->size - size};
    return taken;
}

static bool take_definite(ace_bytes *input, uint8_t first, ace_bytes *content)
{
    uint64_t size = first < INDEFINITE ? first : 0;
    for (int digits = first - INDEFINITE; digits > 0; digits--) {
        if (input->size == 0 || size > input->size)
            return false;
        size = size << 8 | take_bytes(input, 1).data[0];
    }
    if (size > input->size)
        return false;
    *content = take_bytes(input, (uint32_t)size);
    return true;
}

/* Two zero bytes end each element of indefinite length. */
static bool take_indefinite(ace_bytes *input, ace_bytes *content)
{
    const uint8_t *start = input->data;
    for (uint32_t depth = 1; input->size >= 2 && depth <= MAX_DEPTH;) {
        const uint8_t *head = take_bytes(input, 2).data;
        ace_bytes skipped;
        if (head[1] == INDEFINITE) {
            depth++;
        } else if (head[0] != 0 || head[1] != 0) {
            if (!take_definite(input, head[1], &skipped))
                return false;
        } else if (--depth == 0) {
            *content = (ace_bytes){start, (uint32_t)(head - start)};
            return true;
        }
    }
    return false;
}

bool ber_take(ace_bytes *input, uint8_t tag, ace_bytes *content)
{
    if (input->size < 2 || input->data[0] != tag)
        return false;
    ace_bytes rest = *input;
    uint8_t length = take_bytes(&rest, 2).data[1];
    bool taken = length == INDEFINITE ? (tag & CONSTRUCTED) && take_indefinite(&rest, content)
                                      : take_definite(&rest, length, content);
    if (taken)
        *input = rest;
    return taken;
}

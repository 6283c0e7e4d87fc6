#include "fuzz/support/script.h"

#include "fuzz/support/memory.h"

static void skip(ace_bytes *from, uint32_t size)
{
    from->data += size;
    from->size -= size;
}

uint8_t take_byte(ace_bytes *from)
{
    if (from->size == 0)
        return 0;
    skip(from, 1);
    return from->data[-1];
}

uint64_t take_number(ace_bytes *from, uint32_t size)
{
    uint64_t number = 0;
    while (size-- > 0)
        number = number << 8 | take_byte(from);
    return number;
}

static ace_bytes take_until(ace_bytes *from, uint8_t mark)
{
    ace_bytes taken = *from;
    for (uint32_t i = 1; i < from->size; i++) {
        if (from->data[i - 1] == '\n' && from->data[i] == mark) {
            taken.size = i - 1;
            skip(from, i + 1);
            return copy(taken);
        }
    }
    from->size = 0;
    return copy(taken);
}

ace_bytes take_field(ace_bytes *from)
{
    return take_until(from, '|');
}

ace_bytes take_step(ace_bytes *from)
{
    return take_until(from, '#');
}

ace_buffer take_room(ace_bytes *from, uint32_t usual)
{
    uint32_t size = take_byte(from);
    if (size == 0)
        return room(usual);
    return room(size <= 160 ? size - 1 : 160 + (size - 160) * 9);
}

void run_step(ace_bytes step, operation *const *operations, uint32_t count)
{
    uint8_t number = take_byte(&step);
    if (number < count && operations[number])
        operations[number](step);
}

void run_script(ace_bytes script, operation *const *operations, uint32_t count)
{
    for (uint32_t i = 0; i < MAX_STEPS && script.size > 0; i++)
        run_step(take_step(&script), operations, count);
}

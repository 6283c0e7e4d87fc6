#include "base/bytes.h"

#ifdef ACE_LOGIC
#include "lemmas/hints.acsl"
#include "lemmas/joining.acsl"
#endif

ace_bytes ace_view(const uint8_t *data, uint32_t size)
{
    ace_bytes bytes = {data, size};
    return bytes;
}

ace_buffer ace_room(uint8_t *data, uint32_t size)
{
    ace_buffer buffer = {data, size};
    return buffer;
}

ace_bytes ace_subview(ace_bytes bytes, uint32_t from, uint32_t size)
{
    //@ ghost part_within(bytes.data, from, size);
    return ace_view(bytes.data + from, size);
}

ace_bytes ace_written(uint32_t at, ace_buffer out)
{
    return ace_view(out.data, at == ACE_FULL ? 0 : at);
}

ace_result ace_finish(uint32_t at)
{
    ace_result result = {ACE_NO_ROOM, 0};
    if (at != ACE_FULL) {
        result.status = ACE_OK;
        result.size = at;
    }
    return result;
}

bool ace_same(ace_bytes a, ace_bytes b)
{
    if (a.size != b.size)
        return false;
    /*@ loop invariant i <= a.size && \forall integer j; 0 <= j < i ==> a.data[j] == b.data[j];
        loop assigns i;
        loop variant a.size - i;
    */
    for (uint32_t i = 0; i < a.size; i++) {
        if (a.data[i] != b.data[i])
            return false;
    }
    return true;
}

void ace_copy(ace_bytes from, uint8_t *to)
{
    /*@ loop invariant i <= from.size;
        loop invariant \separated(to + (0 .. from.size - 1), from.data + (0 .. from.size - 1)) ==>
          \forall integer j; 0 <= j < i ==> to[j] == \at(from.data[j], Pre);
        loop assigns i, to[0 .. from.size - 1];
        loop variant from.size - i;
    */
    for (uint32_t i = 0; i < from.size; i++)
        to[i] = from.data[i];
    //@ ghost same_octets(to, from.data, from.size);
}

uint32_t ace_put(uint32_t at, ace_bytes bytes, ace_buffer out)
{
    if (at > out.size || bytes.size > out.size - at)
        return ACE_FULL;
    if (bytes.size > 0)
        ace_copy(bytes, out.data + at);
    //@ ghost part_within(out.data, at, bytes.size);
    //@ ghost split_at(out.data, at, at + bytes.size);
    return at + bytes.size;
}

uint32_t ace_put_byte(uint32_t at, uint32_t value, ace_buffer out)
{
    if (at >= out.size)
        return ACE_FULL;
    out.data[at] = (uint8_t)(value % 256);
    //@ ghost one_octet(out.data, at);
    //@ ghost split_at(out.data, at, at + 1);
    return at + 1;
}

uint32_t ace_put_number(uint32_t at, uint64_t value, uint32_t size, ace_buffer out)
{
    if (at > out.size || size > out.size - at)
        return ACE_FULL;
    /*@ loop invariant i <= size;
        loop invariant Join(Digits(value, i), Part(out.data, at + i, at + size)) == Digits(\at(value, Pre), size);
        loop assigns i, value, out.data[at .. out.size - 1];
        loop variant i;
    */
    for (uint32_t i = size; i > 0; i--) {
        out.data[at + i - 1] = (uint8_t)(value % 256);
        //@ ghost one_octet(out.data, at + i - 1);
        //@ ghost split_at(out.data, at + i, at + size);
        //@ ghost last_digit(value, i);
        value /= 256;
    }
    //@ ghost split_at(out.data, at, at + size);
    return at + size;
}

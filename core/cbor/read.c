#include "cbor/read.h"

#include "base/bits.h"
#include "base/bytes.h"
#include "cbor/entry.h"

/* What stands for an empty input, whose pointer may be null. */
static const uint8_t no_input[1] = {0};

ace_item ace_cbor_field(ace_bytes in, const ace_span *span)
{
    const uint8_t *data = in.size > 0 ? in.data : no_input;
    ace_item item = {span->kind, {data + span->start, span->size}, span->number};
    return item;
}

ace_item ace_cbor_get(ace_bytes in, uint32_t at, uint32_t kinds)
{
    ace_item item = {at == 0 ? ACE_ABSENT : ACE_BROKEN, {in.data, 0}, 0};
    ace_value v = {-1, 0, 0, 0};
    if (at > 0)
        v = ace_cbor_value(in, at);
    if (v.end >= 0) {
        item.kind = v.kind;
        item.bytes = ace_view(in.data + v.start, (uint32_t)v.end - v.start);
        item.number = v.number;
    }
    if (!ace_has_low_bit(kinds, item.kind))
        item.kind = ACE_BROKEN;
    return item;
}

ace_bytes ace_cbor_untag(ace_bytes in, uint32_t tag)
{
    ace_head head = ace_cbor_head(in, 0);
    if (!head.ok || head.major + 1 != ACE_TAG || head.argument != tag)
        return in;
    return ace_view(in.data + head.body, in.size - head.body);
}

bool ace_cbor_all(ace_bytes array, uint32_t kinds, int64_t low, int64_t high)
{
    ace_head head = ace_cbor_head(array, 0);
    if (!head.ok || head.major + 1 != ACE_ARRAY)
        return false;

    uint32_t here = head.body;
    /*@ loop invariant bounds: index < here <= array.size;
        loop invariant rest: AllFrom(array.data, array.size, here, index, kinds, low, high) <==>
          All(array.data, array.size, kinds, low, high);
        loop assigns here, index;
        loop variant array.size - here;
    */
    for (uint32_t index = 0; !ace_cbor_ends(array, head, here, index); index++) {
        ace_value v = ace_cbor_value(array, here);
        if (v.end < 0 || !ace_has_low_bit(kinds, v.kind) || v.number < low || v.number > high)
            return false;
        here = (uint32_t)v.end;
    }
    return true;
}

bool ace_cbor_list_fits(ace_item item, uint32_t kinds, bool non_empty)
{
    if (item.kind != ACE_ARRAY)
        return true;
    ace_head head = ace_cbor_head(item.bytes, 0);
    if (!head.ok || (non_empty && ace_cbor_ends(item.bytes, head, head.body, 0)))
        return false;
    return ace_cbor_all(item.bytes, kinds, INT64_MIN, INT64_MAX);
}

bool ace_cbor_mentions(ace_bytes array, uint32_t kind, int64_t number, ace_bytes text)
{
    ace_head head = ace_cbor_head(array, 0);
    if (!head.ok || head.major + 1 != ACE_ARRAY)
        return false;

    uint32_t here = head.body;
    /*@ loop invariant bounds: index < here <= array.size;
        loop invariant rest:
          AnyFrom(array.data, array.size, here, index, kind, number, text.data, text.size) <==>
          Mentions(array.data, array.size, kind, number, text.data, text.size);
        loop assigns here, index;
        loop variant array.size - here;
    */
    for (uint32_t index = 0; !ace_cbor_ends(array, head, here, index); index++) {
        ace_value v = ace_cbor_value(array, here);
        if (v.end < 0)
            return false;
        ace_bytes bytes = ace_view(array.data + v.start, (uint32_t)v.end - v.start);
        if (v.kind == kind && (kind == ACE_TEXT ? ace_same(bytes, text) : v.number == number))
            return true;
        here = (uint32_t)v.end;
    }
    return false;
}

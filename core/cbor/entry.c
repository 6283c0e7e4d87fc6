#include "cbor/entry.h"

bool ace_cbor_ends(ace_bytes in, ace_head container, uint32_t at, uint32_t index)
{
    if (ace_with(ACE_PART_ANY_CBOR) && container.info == ACE_CBOR_INDEFINITE)
        return at < in.size && in.data[at] == ACE_CBOR_BREAK;
    return index >= container.argument;
}

ace_value ace_cbor_value(ace_bytes in, uint32_t at)
{
    ace_value v = {ace_cbor_skip(in, at), at, ACE_BROKEN, 0};
    if (v.end < 0)
        return v;
    ace_head head = ace_cbor_head(in, at);
    v.start = head.major == 2 || head.major == 3 ? head.body : at;
    v.kind = ace_cbor_kind(head);
    v.number = ace_cbor_number(head);
    return v;
}

ace_value ace_cbor_usual_value(ace_bytes in, uint32_t at)
{
    ace_value v = {-1, at, 0, 0};
    ace_usual head = ace_cbor_usual(in, at);
    if (head.next < 0)
        return v;
    v.start = head.start;
    v.kind = head.major + 1;
    v.number = head.major == 1 ? -1 - (int64_t)head.number : (int64_t)head.number;
    //@ assert Skip(in.data, in.size, at) == After(in.data, in.size, head.next, head.children, 0, 0);
    v.end = head.children == 0 ? head.next
                               : ace_cbor_skip_usual(in, (uint32_t)head.next, head.children);
    return v;
}

ace_label ace_cbor_label(ace_bytes in, bool is_map, uint32_t at, uint32_t index)
{
    ace_label label = {(int32_t)index, (int32_t)at};
    if (!is_map)
        return label;
    ace_head head = ace_cbor_head(in, at);
    int32_t argument =
        head.major <= 1 && head.argument <= INT16_MAX ? (int32_t)head.argument : INT32_MAX;
    label.key = head.major == 1 ? -1 - argument : argument;
    label.value = ace_cbor_skip(in, at);
    return label;
}

ace_label ace_cbor_usual_label(ace_bytes in, bool is_map, uint32_t at, uint32_t index)
{
    ace_label label = {(int32_t)index, (int32_t)at};
    if (!is_map)
        return label;
    ace_small small = ace_cbor_small(in, at);
    /*@ assert small.next >= 0 ==>
          Skip(in.data, in.size, at) == After(in.data, in.size, small.next, 0, 0, 0) == small.next; */
    label.key = small.number;
    label.value = small.next;
    return label;
}

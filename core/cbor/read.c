#include "cbor/read.h"

#include "base/bits.h"
#include "base/bytes.h"
#include "cbor/scan.h"

/*@ requires Readable(in) && HeadAt(container, in.data, 0);
    assigns \nothing;
    ensures \result != 0 <==> Ends(in.data, in.size, at, index);
*/
static bool ends(ace_bytes in, ace_head container, uint32_t at, uint32_t index)
{
    if (container.info == ACE_CBOR_INDEFINITE)
        return at < in.size && in.data[at] == ACE_CBOR_BREAK;
    return index >= container.argument;
}

typedef struct {
    int64_t key;
    uint32_t value;
    int32_t next;
} cbor_entry;

/*@ requires Readable(in) && HeadAt(container, in.data, 0) && at > 0;
    assigns \nothing;
    ensures next:   \result.next == Next(in.data, in.size, at);
    ensures bounds: \result.next == -1 ||
      at <= \result.value < \result.next <= in.size <= ACE_CBOR_MAX_INPUT;
    ensures value:  \result.next >= 0 ==> \result.value == Value(in.data, in.size, at);
    ensures span:   \result.next >= 0 ==> Spans(in.data, in.size, \result.value, \result.next);
    ensures key:    \result.next >= 0 ==> \result.key == Key(in.data, at, index);
*/
static ACE_INLINE cbor_entry read_entry(ace_bytes in, ace_head container, uint32_t at,
                                        uint32_t index)
{
    cbor_entry e = {index, at, -1};
    int32_t small = ace_cbor_small(in, at);
    if (container.major + 1 == ACE_MAP && small >= 0) {
        //@ assert Skip(in.data, in.size, at) == After(in.data, in.size, at + 1, 0, 0, 0) == at + 1;
        e.key = small;
        e.value = at + 1;
    } else if (container.major + 1 == ACE_MAP) {
        int32_t value = ace_cbor_skip(in, at);
        if (value < 0)
            return e;
        ace_head label = ace_cbor_head(in, at);
        e.key = label.major <= 1 ? ace_cbor_number(label) : INT64_MAX;
        e.value = (uint32_t)value;
    }
    e.next = ace_cbor_skip(in, e.value);
    return e;
}

/* Its index among the keys, or `count`. Most schemas count their keys up, so try that first. */
/*@ requires \valid_read(keys + (0 .. count - 1));
    assigns \nothing;
    ensures \result <= count && (\result < count ==> keys[\result] == key);
    ensures \result == count ==> \forall integer k; 0 <= k < count ==> keys[k] != key;
*/
static ACE_INLINE uint32_t place_of(int64_t key, const int32_t *keys, uint32_t count)
{
    if (key > 0 && key <= count && keys[key - 1] == key)
        return (uint32_t)key - 1;
    uint32_t i = 0;
    /*@ loop invariant i <= count && \forall integer k; 0 <= k < i ==> keys[k] != key;
        loop assigns i;
        loop variant count - i;
    */
    while (i < count && keys[i] != key)
        i++;
    return i;
}

/*@ requires \valid_read(keys + (0 .. count - 1)) && \valid(spans + (0 .. count - 1));
    requires Distinct(keys, count);
    assigns spans[0 .. count - 1];
    ensures \forall integer k; 0 <= k < count ==> spans[k].at ==
      (key != keys[k] ? \old(spans[k].at) : \old(spans[k].at) == 0 ? at : ACE_CBOR_REPEATED);
    ensures \forall integer k; 0 <= k < count ==> spans[k].end ==
      (key != keys[k] ? \old(spans[k].end) : \old(spans[k].at) == 0 ? end : 0);
*/
static ACE_INLINE void note(int64_t key, uint16_t at, uint16_t end, const int32_t *keys,
                            uint32_t count, ace_span *spans)
{
    uint32_t i = place_of(key, keys, count);
    if (i == count)
        return;
    bool first = spans[i].at == 0;
    spans[i].at = first ? at : ACE_CBOR_REPEATED;
    spans[i].end = first ? end : 0;
}

int32_t ace_cbor_index(ace_bytes in, uint32_t kind, const int32_t *keys, uint32_t count,
                       ace_span *spans)
{
    ace_head container = ace_cbor_head(in, 0);
    if (!container.ok || container.major + 1 != kind)
        return -1;
    //@ assert Spans(in.data, in.size, ACE_CBOR_REPEATED, 0);

    uint32_t here = container.body;
    uint32_t index = 0;
    /*@ loop invariant bounds: index < here <= in.size;
        loop invariant count: Count(in.data, in.size, here, index) ==
          Entries(in.data, in.size, kind);
        loop invariant spans: \forall integer k; 0 <= k < count ==>
          Spans(in.data, in.size, spans[k].at, spans[k].end);
        loop invariant rest: \forall integer k; 0 <= k < count ==>
          Lookup(in.data, in.size, here, index, keys[k], spans[k].at) ==
          Under(in.data, in.size, keys[k]);
        loop assigns here, index, spans[0 .. count - 1];
        loop variant in.size - here;
    */
    for (; !ends(in, container, here, index); index++) {
        cbor_entry e = read_entry(in, container, here, index);
        if (e.next < 0)
            return -1;
        /*@ assert unfold: \forall integer key, found;
              Lookup(in.data, in.size, here, index, key, found) ==
              Lookup(in.data, in.size, e.next, index + 1, key,
                     e.key != key ? found : found == 0 ? e.value : ACE_CBOR_REPEATED);
        */
        note(e.key, (uint16_t)e.value, (uint16_t)e.next, keys, count, spans);
        here = (uint32_t)e.next;
    }
    /*@ assert done: \forall integer key, found;
          Lookup(in.data, in.size, here, index, key, found) == found;
    */
    if (container.info == ACE_CBOR_INDEFINITE)
        here++;
    return here == in.size ? (int32_t)index : -1;
}

/*@ requires Readable(in) && Spans(in.data, in.size, at, end);
    assigns \nothing;
    ensures Readable(\result.bytes) && \result.bytes.size <= in.size;
    ensures \result.kind == Kind(in.data, in.size, at) <= ACE_BROKEN;
    ensures \result.kind == ACE_ABSENT ==> \result.bytes.size == 0;
    ensures \result.kind != ACE_BROKEN ==> ItemAt(\result, in.data, in.size, at);
*/
static ACE_HOT ace_item value_in(ace_bytes in, uint32_t at, uint32_t end)
{
    ace_item item = {at == 0 ? ACE_ABSENT : ACE_BROKEN, {in.data, 0}, 0};
    if (at == 0 || end == 0)
        return item;
    ace_head head = ace_cbor_head(in, at);
    uint32_t start = head.major == 2 || head.major == 3 ? head.body : at;
    item.kind = ace_cbor_kind(head);
    item.number = ace_cbor_number(head);
    item.bytes = ace_view(in.data + start, end - start);
    return item;
}

ace_item ace_cbor_field(ace_bytes in, ace_span span, uint32_t kinds)
{
    ace_item item = value_in(in, span.at, span.end);
    if (!ace_has_bit(kinds, item.kind))
        item.kind = ACE_BROKEN;
    return item;
}

ace_item ace_cbor_get(ace_bytes in, uint32_t at, uint32_t kinds)
{
    int32_t end = ace_cbor_skip(in, at);
    ace_item item = value_in(in, at, end < 0 ? 0 : (uint32_t)end);
    if (!ace_has_bit(kinds, item.kind))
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
    for (uint32_t index = 0; !ends(array, head, here, index); index++) {
        int32_t next = ace_cbor_skip(array, here);
        if (next < 0)
            return false;
        ace_head element = ace_cbor_head(array, here);
        int64_t number = ace_cbor_number(element);
        if (!ace_has_bit(kinds, ace_cbor_kind(element)) || number < low || number > high)
            return false;
        here = (uint32_t)next;
    }
    return true;
}

bool ace_cbor_list_fits(ace_item item, uint32_t kinds, bool non_empty)
{
    if (item.kind != ACE_ARRAY)
        return true;
    ace_head head = ace_cbor_head(item.bytes, 0);
    if (!head.ok || (non_empty && ends(item.bytes, head, head.body, 0)))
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
    for (uint32_t index = 0; !ends(array, head, here, index); index++) {
        int32_t next = ace_cbor_skip(array, here);
        if (next < 0)
            return false;
        ace_item item = value_in(array, here, (uint32_t)next);
        if (item.kind == kind &&
            (kind == ACE_TEXT ? ace_same(item.bytes, text) : item.number == number))
            return true;
        here = (uint32_t)next;
    }
    return false;
}

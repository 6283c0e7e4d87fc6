#include "cbor/scan.h"

#include "base/bytes.h"
#include "base/numbers.h"

/*@ requires 24 <= info < 28;
    assigns \nothing;
    ensures \result == Extra(info) && \result \in {1, 2, 4, 8};
*/
static ACE_INLINE uint32_t extra_bytes(uint32_t info)
{
    return info == 24 ? 1u : info == 25 ? 2u : info == 26 ? 4u : 8u;
}

ace_head ace_cbor_head(ace_bytes in, uint32_t at)
{
    ace_head head = {false, 0, 0, 0, 0};
    if (at >= in.size || in.size > ACE_CBOR_MAX_INPUT)
        return head;

    uint32_t first = in.data[at];
    head.major = first / 32;
    head.info = first % 32;
    head.body = at + 1;
    if (head.info < 24) {
        head.argument = head.info;
        head.ok = true;
    } else if (head.info < 28) {
        uint32_t extra = extra_bytes(head.info);
        if (extra > in.size - head.body)
            return head;
        head.argument = ace_big_endian(ace_view(in.data + head.body, extra));
        head.body += extra;
        head.ok = first != 0xF8 || head.argument >= 32; /* RFC 8949 section 3.3 */
    } else {
        head.ok = ace_with(ACE_PART_ANY_CBOR) && (first == 0x9F || first == 0xBF);
    }
    return head;
}

int32_t ace_cbor_few_entries(ace_bytes in, uint32_t kind)
{
    if (in.size == 0 || in.size > ACE_CBOR_MAX_INPUT)
        return -1;
    int32_t entries = in.data[0] - (int32_t)(kind - 1) * 32;
    return entries < 24 ? entries : -1;
}

ace_small ace_cbor_small(ace_bytes in, uint32_t at)
{
    ace_small small = {-1, 0};
    if (in.size > ACE_CBOR_MAX_INPUT || at >= in.size)
        return small;
    small.number = in.data[at];
    if (small.number < 24) {
        small.next = (int32_t)at + 1;
    } else if (small.number == 24 && at + 1 < in.size) {
        small.number = in.data[at + 1];
        small.next = (int32_t)at + 2;
    }
    return small;
}

/*@ requires size \in {1, 2, 4} && \valid_read(b + (0 .. size - 1));
    assigns \nothing;
    ensures \result == BigEndian(b, size);
*/
static ACE_INLINE uint32_t short_argument(const uint8_t *b, uint32_t size)
{
    //@ assert BigEndian(b, 1) == b[0];
    //@ assert BigEndian(b, 2) == b[0] * 256 + b[1];
    //@ assert BigEndian(b, 3) == BigEndian(b, 2) * 256 + b[2];
    if (size == 4)
        return ((b[0] * 256u + b[1]) * 256u + b[2]) * 256u + b[3];
    return size == 2 ? b[0] * 256u + b[1] : b[0];
}

ace_usual ace_cbor_usual(ace_bytes in, uint32_t at)
{
    ace_usual usual = {-1, 0, at, 0, 0};
    if (in.size > ACE_CBOR_MAX_INPUT || at >= in.size)
        return usual;
    uint32_t first = in.data[at];
    uint32_t info = first % 32;
    uint32_t next = at + 1;
    usual.major = first / 32;
    if (first < 24) {
        usual.next = (int32_t)next;
        usual.number = first;
        return usual;
    }
    if (first < 0x40) {
        uint32_t extra = info < 24 ? 0 : info == 26 ? 4 : info - 23;
        if (info > 26 || extra > in.size - next)
            return usual;
        usual.number = extra == 0 ? info : short_argument(in.data + next, extra);
        next += extra;
    } else if (first < 0x80) {
        if (info == 24 && next < in.size)
            info = in.data[next++];
        else if (info >= 24)
            return usual;
        usual.start = next;
        next += info;
    } else {
        if (first >= 0xC0 || info >= 24 || info > in.size - next)
            return usual;
        usual.children = first < 0xA0 ? info : 2 * info;
    }
    if (next <= in.size)
        usual.next = (int32_t)next;
    return usual;
}

ace_step ace_cbor_step(ace_bytes in, uint32_t at)
{
    ace_step taken = {-1, 0, 0};
    ace_head head = ace_cbor_head(in, at);
    if (!head.ok)
        return taken;

    uint32_t kind = head.major + 1;
    uint32_t next = head.body;
    if (kind >= ACE_BYTES && kind <= ACE_MAP) {
        if (head.argument > in.size - next)
            return taken;
        uint32_t count = (uint32_t)head.argument;
        if (kind <= ACE_TEXT)
            next += count;
        else
            taken.children = kind == ACE_MAP ? 2 * count : count;
        if (ace_with(ACE_PART_ANY_CBOR) && head.info == ACE_CBOR_INDEFINITE)
            taken.group = kind == ACE_MAP ? 2 : 1;
    } else if (kind == ACE_TAG) {
        taken.children = 1;
    }
    taken.next = (int32_t)next;
    return taken;
}

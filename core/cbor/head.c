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
        head.ok = first == 0x9F || first == 0xBF;
    }
    return head;
}

int32_t ace_cbor_small(ace_bytes in, uint32_t at)
{
    return at < in.size && in.size <= ACE_CBOR_MAX_INPUT && in.data[at] < 24 ? in.data[at] : -1;
}

int32_t ace_cbor_leaf_end(ace_bytes in, uint32_t at)
{
    if (in.size > ACE_CBOR_MAX_INPUT || at >= in.size)
        return -1;
    uint32_t first = in.data[at];
    uint32_t info = first % 32;
    uint32_t end = at + 1;
    if (first >= 0x80) /* neither an integer nor a string */
        return -1;
    if (first < 0x40 && info < 28) /* an integer */
        end += info < 24 ? 0 : extra_bytes(info);
    else if (info < 24)
        end += info;
    else if (info == 24 && end < in.size)
        end += 1u + in.data[end];
    else
        return -1;
    return end <= in.size ? (int32_t)end : -1;
}

ace_step ace_cbor_step(ace_bytes in, uint32_t at)
{
    ace_step taken = {-1, 0, 0};
    if (ace_cbor_small(in, at) >= 0) {
        taken.next = (int32_t)at + 1;
        return taken;
    }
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
        if (head.info == ACE_CBOR_INDEFINITE)
            taken.group = kind == ACE_MAP ? 2 : 1;
    } else if (kind == ACE_TAG) {
        taken.children = 1;
    }
    taken.next = (int32_t)next;
    return taken;
}

#include "cbor/scan.h"

#include "base/bytes.h"
#include "base/numbers.h"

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
        uint32_t extra = head.info == 24 ? 1u : head.info == 25 ? 2u : head.info == 26 ? 4u : 8u;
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

typedef struct {
    int32_t next;
    uint32_t children;
    uint32_t group; /* items in each entry of an indefinite array or map, else 0 */
} step;

/*@ requires Readable(in);
    assigns \nothing;
    ensures next:     \result.next == Step(in.data, in.size, at);
    ensures children: \result.next >= 0 ==> \result.children == Children(in.data, at);
    ensures group:    \result.next >= 0 ==> (Indefinite(in.data, at) ?
      1 <= \result.group == Major(in.data, at) - 3 <= 2 && \result.next == at + 1 :
      \result.group == 0);
    ensures progress: \result.next >= 0 ==> HasHead(in.data, in.size, at) &&
      at < Body(in.data, at) <= \result.next <= in.size <= ACE_CBOR_MAX_INPUT &&
      \result.children <= 2 * in.size;
*/
static step take_step(ace_bytes in, uint32_t at)
{
    step taken = {-1, 0, 0};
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

/* Where indefinite level `depth`, which began at `from`, ends. Level 0 is the item itself. */
/*@ logic integer LevelEnd(uint8_t *b, integer n, integer from, integer group, integer depth) =
      After(b, n, from, depth == 0 ? 1 : 0, group, depth);
*/

/* Definite nesting needs only a count of the items owed. An indefinite level puts that count
 * aside until its break. */
int32_t ace_cbor_skip(ace_bytes in, uint32_t at)
{
    step first = take_step(in, at);
    if (first.next < 0 || (first.children == 0 && first.group == 0))
        return first.next < 0 ? -1 : first.next;

    uint16_t aside[ACE_MAX_NESTING + 1] = {0};
    uint8_t group[ACE_MAX_NESTING + 1] = {0};
    //@ ghost uint32_t from[ACE_MAX_NESTING + 1] = {at};
    uint32_t here = at;
    uint32_t owed = 1;
    uint32_t depth = 0;
    /*@ loop invariant bounds: at <= here <= in.size && depth <= ACE_MAX_NESTING;
        loop invariant start: here == at ? owed == 1 && depth == 0 : Body(in.data, at) <= here;
        loop invariant base: from[0] == at && group[0] == 0;
        loop invariant groups: \forall integer i; 0 < i <= depth ==> 1 <= group[i] <= 2;
        loop invariant level: After(in.data, in.size, here, owed, group[depth], depth) ==
          LevelEnd(in.data, in.size, from[depth], group[depth], depth);
        loop invariant outer: \forall integer i, j; 0 <= i < depth && j == i + 1 ==>
          After(in.data, in.size, LevelEnd(in.data, in.size, from[j], group[j], j),
                aside[i], group[i], i) == LevelEnd(in.data, in.size, from[i], group[i], i);
        loop invariant failure: \forall integer i; 0 <= i <= depth &&
          LevelEnd(in.data, in.size, from[i], group[i], i) == -1 ==>
          Skip(in.data, in.size, at) == -1;
        loop assigns here, owed, depth, aside[..], group[..], from[..];
        loop variant 2 * (in.size - here) + (owed == 0 ? 1 : 0);
    */
    while (owed > 0 || depth > 0) {
        if (here == in.size || owed > in.size - here)
            return -1;
        if (owed == 0 && in.data[here] != ACE_CBOR_BREAK) {
            owed = group[depth];
        } else if (owed == 0) {
            here++;
            depth--;
            owed = aside[depth];
        } else {
            step taken = take_step(in, here);
            if (taken.next < 0 || (taken.group != 0 && depth == ACE_MAX_NESTING))
                return -1;
            here = (uint32_t)taken.next;
            if (taken.group == 0) {
                owed = owed - 1 + taken.children;
            } else {
                aside[depth] = (uint16_t)(owed - 1);
                depth++;
                group[depth] = (uint8_t)taken.group;
                //@ ghost from[depth] = here;
                owed = 0;
            }
        }
    }
    return (int32_t)here;
}

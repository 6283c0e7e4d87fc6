#include "cbor/scan.h"

/* Where indefinite level `depth`, which began at `from`, ends. Level 0 is the item itself. */
/*@ logic integer LevelEnd(uint8_t *b, integer n, integer from, integer group, integer depth) =
      After(b, n, from, depth == 0 ? 1 : 0, group, depth);
*/

/* Going on from here ends where the current level does. */
#define ON_COURSE                                                                                  \
    (After(in.data, in.size, here, owed, group[depth], depth) ==                                   \
     LevelEnd(in.data, in.size, from[depth], group[depth], depth))

/* Definite nesting needs only a count of the items owed. An indefinite level puts that count
 * aside until its break. */
/*@ requires Readable(in) && HasHead(in.data, in.size, at) && at < in.size <= ACE_CBOR_MAX_INPUT;
    requires at < Body(in.data, at);
    assigns \nothing;
    ensures exact:  \result == Skip(in.data, in.size, at);
    ensures bounds: \result == -1 || Body(in.data, at) <= \result <= in.size;
*/
static ACE_COLD int32_t skip_levels(ace_bytes in, uint32_t at)
{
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
        loop invariant level: ON_COURSE;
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
            //@ assert ON_COURSE;
        } else if (owed == 0) {
            //@ assert LevelEnd(in.data, in.size, from[depth], group[depth], depth) == here + 1;
            here++;
            depth--;
            owed = aside[depth];
            //@ assert ON_COURSE;
        } else {
            ace_step taken = ace_cbor_step(in, here);
            if (taken.next < 0 || (taken.group != 0 && depth == ACE_MAX_NESTING))
                return -1;
            /*@ assert LevelEnd(in.data, in.size, from[depth], group[depth], depth) ==
                  After(in.data, in.size,
                        taken.group == 0 ? (integer)taken.next :
                          LevelEnd(in.data, in.size, taken.next, taken.group, depth + 1),
                        owed - 1 + (taken.group == 0 ? taken.children : 0), group[depth], depth);
            */
            here = (uint32_t)taken.next;
            if (taken.group == 0) {
                owed = owed - 1 + taken.children;
                //@ assert ON_COURSE;
            } else {
                aside[depth] = (uint16_t)(owed - 1);
                depth++;
                group[depth] = (uint8_t)taken.group;
                //@ ghost from[depth] = here;
                /*@ assert pushed: After(in.data, in.size,
                        LevelEnd(in.data, in.size, from[depth], group[depth], depth),
                        aside[depth - 1], group[depth - 1], depth - 1) ==
                      LevelEnd(in.data, in.size, from[depth - 1], group[depth - 1], depth - 1); */
                owed = 0;
                //@ assert ON_COURSE;
            }
        }
    }
    return (int32_t)here;
}

int32_t ace_cbor_skip(ace_bytes in, uint32_t at)
{
    uint32_t here = at;
    uint32_t owed = 1;
    /*@ loop invariant at <= here && 0 < owed <= ACE_CBOR_MAX_INPUT;
        loop invariant here == at ? owed == 1 : HasHead(in.data, in.size, at) &&
          at < Body(in.data, at) <= here <= in.size <= ACE_CBOR_MAX_INPUT;
        loop invariant After(in.data, in.size, here, owed, 0, 0) == Skip(in.data, in.size, at);
        loop assigns here, owed;
        loop variant in.size - here;
    */
    for (;;) {
        ace_step taken = ace_cbor_step(in, here);
        if (taken.next < 0)
            return -1;
        if (ace_with(ACE_PART_ANY_CBOR) && taken.group != 0)
            return skip_levels(in, at);
        /*@ assert owed > in.size - here ? Skip(in.data, in.size, at) == -1 :
              Skip(in.data, in.size, at) ==
                After(in.data, in.size, taken.next, owed - 1 + taken.children, 0, 0); */
        here = (uint32_t)taken.next;
        owed = owed - 1 + taken.children;
        if (owed == 0)
            return taken.next;
        if (owed > in.size - here)
            return -1;
    }
}

int32_t ace_cbor_skip_usual(ace_bytes in, uint32_t at, uint32_t owed)
{
    uint32_t here = at;
    /*@ loop invariant at <= here <= in.size && 0 < owed <= 48 * (here - at + 1);
        loop invariant owed <= in.size - here ==>
          After(in.data, in.size, here, owed, 0, 0) == After(in.data, in.size, at, \at(owed, Pre), 0, 0);
        loop assigns here, owed;
        loop variant in.size - here;
    */
    for (;;) {
        ace_usual step = ace_cbor_usual(in, here);
        if (step.next < 0)
            return -1;
        /*@ assert owed <= in.size - here ==> After(in.data, in.size, here, owed, 0, 0) ==
              After(in.data, in.size, step.next, owed - 1 + step.children, 0, 0); */
        here = (uint32_t)step.next;
        owed = owed - 1 + step.children;
        if (owed == 0)
            return step.next;
    }
}

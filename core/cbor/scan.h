/* Heads and the extent of items. Private to core/cbor. */
#ifndef ACE_CBOR_SCAN_H
#define ACE_CBOR_SCAN_H

#include "cbor/item.h"

enum { ACE_CBOR_INDEFINITE = 31, ACE_CBOR_BREAK = 0xFF };

typedef struct {
    bool ok;
    uint32_t major;
    uint32_t info;
    uint32_t body;
    uint64_t argument;
} ace_head;

/*@ predicate HeadAt(ace_head h, uint8_t *b, integer p) =
      h.major == Major(b,p) <= 7 && h.info == Info(b,p) && h.body == Body(b,p) &&
      h.argument == Argument(b,p) && (h.info == ACE_CBOR_INDEFINITE <==> Indefinite(b,p));
*/

/*@ requires Readable(in);
    assigns \nothing;
    ensures accepts:  \result.ok != 0 <==> HasHead(in.data, in.size, at);
    ensures value:    \result.ok != 0 ==> HeadAt(\result, in.data, at);
    ensures progress: \result.ok != 0 ==> at < \result.body <= in.size <= ACE_CBOR_MAX_INPUT;
*/
ACE_HOT ace_head ace_cbor_head(ace_bytes in, uint32_t at);

typedef struct {
    int32_t next;
    uint32_t children;
    uint32_t group; /* items in each entry of an indefinite array or map, else 0 */
} ace_step;

/*@ requires Readable(in);
    assigns \nothing;
    ensures next:     \result.next == Step(in.data, in.size, at);
    ensures children: \result.next >= 0 ==> \result.children == Children(in.data, at);
    ensures group:    \result.next >= 0 ==> \result.group == Group(in.data, at) <= 2;
    ensures progress: \result.next >= 0 ==> HasHead(in.data, in.size, at) &&
      at < Body(in.data, at) <= \result.next <= in.size <= ACE_CBOR_MAX_INPUT &&
      \result.children <= 2 * in.size;
*/
ACE_HOT ace_step ace_cbor_step(ace_bytes in, uint32_t at);

/* Most keys are one byte: the number there if it is below 24, or else -1. */
/*@ requires Readable(in);
    assigns \nothing;
    ensures \result >= 0 ==> \result < 24 && at < in.size <= ACE_CBOR_MAX_INPUT &&
      HasHead(in.data, in.size, at) && Major(in.data, at) == 0 && Argument(in.data, at) == \result &&
      Body(in.data, at) == Step(in.data, in.size, at) == at + 1 &&
      Children(in.data, at) == Group(in.data, at) == 0;
*/
ACE_HOT int32_t ace_cbor_small(ace_bytes in, uint32_t at);

/* A short cut: the position after an integer or a string of up to 255 bytes, or -1 if in doubt. */
/*@ requires Readable(in);
    assigns \nothing;
    ensures \result >= 0 ==> \result == Step(in.data, in.size, at) && HasHead(in.data, in.size, at) &&
      at < Body(in.data, at) <= \result <= in.size <= ACE_CBOR_MAX_INPUT &&
      Children(in.data, at) == Group(in.data, at) == 0;
*/
ACE_INLINE int32_t ace_cbor_leaf_end(ace_bytes in, uint32_t at);

/* The position after the item at `at`, or -1. */
/*@ requires Readable(in);
    assigns \nothing;
    ensures exact:  \result == Skip(in.data, in.size, at);
    ensures bounds: \result == -1 || (HasHead(in.data, in.size, at) &&
      at < Body(in.data, at) <= \result <= in.size <= ACE_CBOR_MAX_INPUT);
*/
ACE_HOT int32_t ace_cbor_skip(ace_bytes in, uint32_t at);

/*@ requires head.major <= 7;
    assigns \nothing;
    ensures \result == HeadKind(head.major, head.info, head.argument);
    ensures ACE_ABSENT < \result < ACE_BROKEN;
*/
ACE_HOT uint32_t ace_cbor_kind(ace_head head);

/*@ requires head.major <= 7;
    assigns \nothing;
    ensures \result == HeadNumber(head.major, head.info, head.argument);
*/
ACE_HOT int64_t ace_cbor_number(ace_head head);

#endif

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
      h.argument == Argument(b,p) && (h.info == ACE_CBOR_INDEFINITE <==> Indefinite(b,p)) &&
      (Indefinite(b,p) ==> With(ACE_PART_ANY_CBOR));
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
    ensures group:    \result.next >= 0 ==> \result.group == Group(in.data, at) <= 2 &&
      (\result.group != 0 ==> With(ACE_PART_ANY_CBOR));
    ensures progress: \result.next >= 0 ==> HasHead(in.data, in.size, at) &&
      at < Body(in.data, at) <= \result.next <= in.size <= ACE_CBOR_MAX_INPUT &&
      \result.children <= 2 * in.size;
*/
ACE_HOT ace_step ace_cbor_step(ace_bytes in, uint32_t at);

/* The next four are short cuts for what is usual. Each gives -1 if in doubt. */

/* The count of a map or array at position 0, if that is below 24. */
/*@ requires Readable(in) && (kind == ACE_ARRAY || kind == ACE_MAP);
    assigns \nothing;
    ensures \result >= 0 ==> 0 < in.size <= ACE_CBOR_MAX_INPUT && HasHead(in.data, in.size, 0) &&
      Major(in.data, 0) + 1 == kind && Argument(in.data, 0) == \result && Body(in.data, 0) == 1 &&
      !Indefinite(in.data, 0);
*/
ACE_INLINE int32_t ace_cbor_few_entries(ace_bytes in, uint32_t kind);

typedef struct {
    int32_t next;
    int32_t number;
} ace_small;

/* An unsigned number below 256. */
/*@ requires Readable(in);
    assigns \nothing;
    ensures \result.next >= -1;
    ensures \result.next >= 0 ==> at < \result.next <= in.size && 0 <= \result.number < 256 &&
      Major(in.data, at) == 0 && Argument(in.data, at) == \result.number &&
      Step(in.data, in.size, at) == \result.next && Children(in.data, at) == Group(in.data, at) == 0;
*/
ACE_INLINE ace_small ace_cbor_small(ace_bytes in, uint32_t at);

typedef struct {
    int32_t next;
    uint32_t children;
    uint32_t start; /* of a string's content, or else of the head */
    uint32_t major;
    uint32_t number; /* an integer's argument, or else 0 */
} ace_usual;

/* One step over an integer of up to 32 bits, a string of up to 255 bytes, or the head of a map or array with a count below 24. */
/*@ requires Readable(in);
    assigns \nothing;
    ensures \result.next >= 0 ==> \result.next == Step(in.data, in.size, at) && HasHead(in.data, in.size, at) &&
      at < Body(in.data, at) <= \result.next <= in.size <= ACE_CBOR_MAX_INPUT &&
      \result.children == Children(in.data, at) < 48 && Group(in.data, at) == 0 &&
      \result.major == Major(in.data, at) <= 5 &&
      \result.start == (2 <= \result.major <= 3 ? Body(in.data, at) : at) &&
      \result.number == (\result.major <= 1 ? Argument(in.data, at) : 0);
*/
ACE_INLINE ace_usual ace_cbor_usual(ace_bytes in, uint32_t at);

/* The position after `owed` items that are made of such steps. */
/*@ requires Readable(in) && 0 < owed < 48 && at <= in.size <= ACE_CBOR_MAX_INPUT;
    assigns \nothing;
    ensures \result == -1 || (at < \result <= in.size && \result == After(in.data, in.size, at, owed, 0, 0));
*/
ACE_INLINE int32_t ace_cbor_skip_usual(ace_bytes in, uint32_t at, uint32_t owed);

/* The position after the item at `at`, or -1. */
/*@ requires Readable(in);
    assigns \nothing;
    ensures exact:  \result == Skip(in.data, in.size, at);
    ensures bounds: \result == -1 || (HasHead(in.data, in.size, at) &&
      at < Body(in.data, at) <= \result <= in.size <= ACE_CBOR_MAX_INPUT);
*/
int32_t ace_cbor_skip(ace_bytes in, uint32_t at);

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

/* The entries of the array or map at position 0. Private to core/cbor. */
#ifndef ACE_CBOR_ENTRY_H
#define ACE_CBOR_ENTRY_H

#include "cbor/scan.h"

/*@ requires Readable(in) && HeadAt(container, in.data, 0);
    assigns \nothing;
    ensures \result != 0 <==> Ends(in.data, in.size, at, index);
*/
ACE_INLINE bool ace_cbor_ends(ace_bytes in, ace_head container, uint32_t at, uint32_t index);

/* A value, as in ace_span. `end` is -1 if it is malformed. */
typedef struct {
    int32_t end;
    uint32_t start;
    uint32_t kind;
    int64_t number;
} ace_value;

/*@ predicate ValueAt(ace_value v, uint8_t *b, integer n, integer p) =
      v.end == Skip(b,n,p) && (v.end == -1 ||
        (0 < p <= v.start <= v.end <= n <= ACE_CBOR_MAX_INPUT && p < v.end && ACE_ABSENT < v.kind < ACE_BROKEN &&
         Spans(b, n, p, v.start, v.end - v.start, v.kind, v.number)));
*/

/*@ requires Readable(in) && at > 0;
    assigns \nothing;
    ensures ValueAt(\result, in.data, in.size, at);
*/
ace_value ace_cbor_value(ace_bytes in, uint32_t at);

/* A short cut for the usual values. If in doubt, `end` is -1. */
/*@ requires Readable(in) && at > 0;
    assigns \nothing;
    ensures \result.end == -1 || ValueAt(\result, in.data, in.size, at);
*/
ACE_INLINE ace_value ace_cbor_usual_value(ace_bytes in, uint32_t at);

/* An entry's key, and where its value is. That is -1 if the key is malformed. A key beyond 16 bits, which no
 * member has, may be given as another such. */
typedef struct {
    int32_t key;
    int32_t value;
} ace_label;

/*@ predicate Foreign(integer key) = key < INT16_MIN || key > INT16_MAX;

    predicate LabelAt(ace_label label, uint8_t *b, integer n, integer p, integer index) =
      label.value == Value(b,n,p) && (label.value == -1 ||
        (p <= label.value && (label.key == Key(b, p, index) || (Foreign(label.key) && Foreign(Key(b, p, index))))));
*/

/*@ requires Readable(in) && 0 < at <= ACE_CBOR_MAX_INPUT && index <= ACE_CBOR_MAX_INPUT;
    requires is_map != 0 <==> Major(in.data, 0) == 5;
    assigns \nothing;
    ensures LabelAt(\result, in.data, in.size, at, index);
*/
ace_label ace_cbor_label(ace_bytes in, bool is_map, uint32_t at, uint32_t index);

/* A short cut for the usual keys. If in doubt, `value` is -1. */
/*@ requires Readable(in) && 0 < at <= ACE_CBOR_MAX_INPUT && index <= ACE_CBOR_MAX_INPUT;
    requires is_map != 0 <==> Major(in.data, 0) == 5;
    assigns \nothing;
    ensures \result.value == -1 || LabelAt(\result, in.data, in.size, at, index);
*/
ACE_INLINE ace_label ace_cbor_usual_label(ace_bytes in, bool is_map, uint32_t at, uint32_t index);

#endif

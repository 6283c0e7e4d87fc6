/* Reads CBOR in place: one pass notes where each known key's value is, then getters fetch them. */
#ifndef ACE_CBOR_READ_H
#define ACE_CBOR_READ_H

#include "cbor/item.h"

/* Where a value lies. */
typedef struct {
    uint16_t at;
    uint16_t end;
} ace_span;

/*@ predicate Distinct(int32_t *keys, integer count) =
      \forall integer i, j; 0 <= i < j < count ==> keys[i] != keys[j];
*/

/* Returns the number of entries, or -1 unless `in` is exactly one map or array, as `kind` says. */
/*@ requires Readable(in) && (kind == ACE_ARRAY || kind == ACE_MAP) && Distinct(keys, count);
    requires \valid_read(keys + (0 .. count - 1)) && \valid(spans + (0 .. count - 1));
    requires \forall integer k; 0 <= k < count ==> spans[k].at == 0;
    assigns spans[0 .. count - 1];
    ensures accepts: \result == Entries(in.data, in.size, kind);
    ensures filled:  \result >= 0 ==> in.size > 0;
    ensures spans:   \forall integer k; 0 <= k < count ==>
      Spans(in.data, in.size, spans[k].at, spans[k].end);
    ensures found:   \result >= 0 ==> \forall integer k; 0 <= k < count ==>
      spans[k].at == Under(in.data, in.size, keys[k]);
*/
int32_t ace_cbor_index(ace_bytes in, uint32_t kind, const int32_t *keys, uint32_t count,
                       ace_span *spans);

/* The value in a span that ace_cbor_index gave; it is ACE_BROKEN unless it is of one of `kinds`. */
/*@ requires Readable(in) && Spans(in.data, in.size, span.at, span.end);
    assigns \nothing;
    ensures Readable(\result.bytes) && \result.bytes.size <= in.size;
    ensures accepts: \result.kind != ACE_BROKEN <==> FitsAt(in.data, in.size, span.at, kinds);
    ensures absent:  \result.kind == ACE_ABSENT ==> \result.bytes.size == 0;
    ensures value:   \result.kind != ACE_BROKEN ==> ItemAt(\result, in.data, in.size, span.at);
*/
ACE_HOT ace_item ace_cbor_field(ace_bytes in, ace_span span, uint32_t kinds);

/* The same for the value at a position. */
/*@ requires Readable(in);
    assigns \nothing;
    ensures Readable(\result.bytes) && \result.bytes.size <= in.size;
    ensures accepts: \result.kind != ACE_BROKEN <==> FitsAt(in.data, in.size, at, kinds);
    ensures absent:  \result.kind == ACE_ABSENT ==> \result.bytes.size == 0;
    ensures value:   \result.kind != ACE_BROKEN ==> ItemAt(\result, in.data, in.size, at);
*/
ace_item ace_cbor_get(ace_bytes in, uint32_t at, uint32_t kinds);

/* The number of elements, or -1 unless `array` is exactly one array. */
/*@ requires Readable(array);
    assigns \nothing;
    ensures \result == Entries(array.data, array.size, ACE_ARRAY);
*/
int32_t ace_cbor_length(ace_bytes array);

/* The position of the element after the one at `at`, or of the first if that is 0. It is 0 if the
 * array is malformed. */
/*@ requires Readable(array);
    assigns \nothing;
*/
uint32_t ace_cbor_following(ace_bytes array, uint32_t at);

/* As ace_cbor_get, for the element with this index. */
/*@ requires Readable(array) && Entries(array.data, array.size, ACE_ARRAY) >= 0;
    assigns \nothing;
    ensures Readable(\result.bytes);
    ensures accepts: \result.kind != ACE_BROKEN <==> Fits(array.data, array.size, index, kinds);
    ensures value:   \result.kind != ACE_BROKEN ==> Field(\result, array.data, array.size, index);
*/
ace_item ace_cbor_element(ace_bytes array, int32_t index, uint32_t kinds);

/*@ requires Readable(array);
    assigns \nothing;
    ensures \result != 0 <==> All(array.data, array.size, kinds, low, high);
*/
bool ace_cbor_all(ace_bytes array, uint32_t kinds, int64_t low, int64_t high);

/* If the item is an array, whether it meets `[* kinds]`, or `[+ kinds]`. */
/*@ requires Readable(item.bytes);
    assigns \nothing;
    ensures \result != 0 <==> (item.kind == ACE_ARRAY ==>
      All(item.bytes.data, item.bytes.size, kinds, INT64_MIN, INT64_MAX) &&
      (non_empty != 0 ==> NotEmpty(item.bytes.data, item.bytes.size)));
*/
ACE_HOT bool ace_cbor_list_fits(ace_item item, uint32_t kinds, bool non_empty);

/* Whether an element is `text` or, if `kind` is not ACE_TEXT, has this number. */
/*@ requires Readable(array) && Readable(text) && kind != ACE_BROKEN;
    assigns \nothing;
    ensures \result != 0 <==> Mentions(array.data, array.size, kind, number, text.data, text.size);
*/
bool ace_cbor_mentions(ace_bytes array, uint32_t kind, int64_t number, ace_bytes text);

/* What follows the tag, or `in` itself if it does not start with that tag. */
/*@ requires Readable(in);
    assigns \nothing;
    ensures Readable(\result) && \result.size <= in.size;
    ensures \result.data == in.data + TagSize(in.data, in.size, tag);
    ensures \result.size == in.size - TagSize(in.data, in.size, tag);
*/
ACE_HOT ace_bytes ace_cbor_untag(ace_bytes in, uint32_t tag);

#endif

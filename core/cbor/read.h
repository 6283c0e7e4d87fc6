/* Reads CBOR in place: single values, and the elements of arrays. */
#ifndef ACE_CBOR_READ_H
#define ACE_CBOR_READ_H

#include "cbor/index.h"

/* The value in a span that ace_cbor_index gave. */
/*@ requires Readable(in) && \valid_read(span) && Spans(in.data, in.size, ACE_SPAN(*span));
    assigns \nothing;
    ensures Readable(\result.bytes) && \result.bytes.size <= in.size;
    ensures kind:   \result.kind == Kind(in.data, in.size, span->at) <= ACE_BROKEN;
    ensures absent: \result.kind == ACE_ABSENT ==> \result.bytes.size == 0;
    ensures value:  \result.kind != ACE_BROKEN && in.size > 0 ==> ItemAt(\result, in.data, in.size, span->at);
*/
ACE_SHARED ace_item ace_cbor_field(ace_bytes in, const ace_span *span);

/* The value at a position. It is ACE_BROKEN unless it is of one of `kinds`. */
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
    ensures Entries(array.data, array.size, ACE_ARRAY) >= 0 ==> \result == Following(array.data, array.size, at);
*/
uint32_t ace_cbor_following(ace_bytes array, uint32_t at);

/* As ace_cbor_get, for the element with this index, which is at most INT16_MAX. */
/*@ requires Readable(array) && Entries(array.data, array.size, ACE_ARRAY) >= 0;
    assigns \nothing;
    ensures Readable(\result.bytes);
    ensures accepts: 0 <= index <= INT16_MAX ==> (\result.kind != ACE_BROKEN <==> Fits(array.data, array.size, index, kinds));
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

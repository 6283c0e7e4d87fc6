/* The elements of an array of any length. */
#include "cbor/read.h"

#include "cbor/scan.h"

int32_t ace_cbor_length(ace_bytes array)
{
    int32_t no_keys[1] = {0};
    ace_span spans[1] = {{0, 0}};
    return ace_cbor_index(array, ACE_ARRAY, no_keys, 0, spans);
}

/*@ requires Readable(array) && Entries(array.data, array.size, ACE_ARRAY) >= 0;
    assigns \nothing;
    ensures \result.at == Under(array.data, array.size, index);
    ensures Spans(array.data, array.size, \result.at, \result.end);
*/
static ace_span span_of(ace_bytes array, int32_t index)
{
    int32_t keys[1] = {index};
    ace_span spans[1] = {{0, 0}};
    (void)ace_cbor_index(array, ACE_ARRAY, keys, 1, spans);
    return spans[0];
}

ace_item ace_cbor_element(ace_bytes array, int32_t index, uint32_t kinds)
{
    return ace_cbor_field(array, span_of(array, index), kinds);
}

uint32_t ace_cbor_following(ace_bytes array, uint32_t at)
{
    if (at == 0)
        return ace_cbor_head(array, 0).body;
    int32_t next = ace_cbor_skip(array, at);
    return next > 0 ? (uint32_t)next : 0;
}

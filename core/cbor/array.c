/* The elements of an array of any length. */
#include "cbor/read.h"

#include "cbor/scan.h"

int32_t ace_cbor_length(ace_bytes array)
{
    ace_cbor_member no_members[1] = {{0, 0}};
    ace_span spans[1] = {{0}};
    return ace_cbor_index(array, ACE_ARRAY, no_members, 0, spans);
}

/*@ requires Readable(array) && Entries(array.data, array.size, ACE_ARRAY) >= 0;
    assigns \nothing;
    ensures \result == Under(array.data, array.size, index);
*/
static uint32_t position_of(ace_bytes array, int16_t index)
{
    ace_cbor_member members[1] = {{index, 0}};
    ace_span spans[1] = {{0}};
    (void)ace_cbor_index(array, ACE_ARRAY, members, 1, spans);
    return spans[0].at;
}

ace_item ace_cbor_element(ace_bytes array, int32_t index, uint32_t kinds)
{
    ace_item beyond = {ACE_BROKEN, {array.data, 0}, 0};
    if (index < 0 || index > INT16_MAX)
        return beyond;
    return ace_cbor_get(array, position_of(array, (int16_t)index), kinds);
}

uint32_t ace_cbor_following(ace_bytes array, uint32_t at)
{
    if (at == 0)
        return ace_cbor_head(array, 0).body;
    int32_t next = ace_cbor_skip(array, at);
    return next > 0 ? (uint32_t)next : 0;
}

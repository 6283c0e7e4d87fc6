/* The responses of the token revocation list (RFC 9770 sections 6 to 8). */
#include <acecore/as_revocation.h>

#include "cbor/write.h"
#include "wire/revocation_keys.h"

/*@ requires Readable(set) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
*/
static uint32_t put_set(uint32_t at, ace_bytes set, ace_buffer out)
{
    if (set.size % ACE_TOKEN_HASH_SIZE != 0)
        return ACE_FULL;
    uint32_t count = set.size / ACE_TOKEN_HASH_SIZE;
    at = ace_cbor_put_head(at, ACE_ARRAY, count, out);
    /*@ loop invariant i <= count && Within(at, out);
        loop assigns i, at, out.data[0 .. out.size - 1];
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count; i++) {
        uint32_t start = i * ACE_TOKEN_HASH_SIZE;
        at = ace_cbor_put(
            at, ace_item_of(ACE_BYTES, ace_view(set.data + start, ACE_TOKEN_HASH_SIZE)), out);
    }
    return at;
}

/* A map of one entry, up to its value. */
/*@ requires Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
*/
static uint32_t put_key(uint32_t at, int32_t key, ace_buffer out)
{
    return ace_cbor_put_int(ace_cbor_put_head(at, ACE_MAP, 1, out), key, out);
}

ace_result ace_as_write_full_set(ace_bytes set, ace_buffer out)
{
    return ace_finish(put_set(put_key(0, ACE_TRL_FULL_SET, out), set, out));
}

ace_result ace_as_write_diff_set(const ace_trl_update *updates, uint32_t count, ace_buffer out)
{
    uint32_t at = ace_cbor_put_head(put_key(0, ACE_TRL_DIFF_SET, out), ACE_ARRAY, count, out);
    /*@ loop invariant i <= count && Within(at, out);
        loop assigns i, at, out.data[0 .. out.size - 1];
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count; i++) {
        at = ace_cbor_put_head(at, ACE_ARRAY, 2, out);
        at = put_set(put_set(at, updates[i].removed, out), updates[i].added, out);
    }
    return ace_finish(at);
}

ace_result ace_as_write_trl_error(ace_buffer out)
{
    uint32_t at = put_key(put_key(0, ACE_PROBLEM_TRL_ERROR, out), ACE_TRL_ERROR_ID, out);
    return ace_finish(ace_cbor_put_int(at, ACE_TRL_INVALID_VALUE, out));
}

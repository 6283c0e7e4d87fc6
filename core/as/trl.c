/* The responses of the token revocation list (RFC 9770 sections 6 to 9). */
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

/*@ requires \valid_read(updates + (0 .. count - 1)) && Writable(out);
    requires \forall integer i; 0 <= i < count ==>
      \valid_read(updates[i].removed.data + (0 .. updates[i].removed.size - 1)) &&
      \valid_read(updates[i].added.data + (0 .. updates[i].added.size - 1));
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
*/
static uint32_t put_updates(uint32_t at, const ace_trl_update *updates, uint32_t count,
                            ace_buffer out)
{
    at = ace_cbor_put_head(at, ACE_ARRAY, count, out);
    /*@ loop invariant i <= count && Within(at, out);
        loop assigns i, at, out.data[0 .. out.size - 1];
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count; i++) {
        at = ace_cbor_put_head(at, ACE_ARRAY, 2, out);
        at = put_set(put_set(at, updates[i].removed, out), updates[i].added, out);
    }
    return at;
}

ace_result ace_as_write_diff_set(const ace_trl_update *updates, uint32_t count, ace_buffer out)
{
    return ace_finish(put_updates(put_key(0, ACE_TRL_DIFF_SET, out), updates, count, out));
}

ace_result ace_as_write_trl_error(ace_buffer out)
{
    uint32_t at = put_key(put_key(0, ACE_PROBLEM_TRL_ERROR, out), ACE_TRL_ERROR_ID, out);
    return ace_finish(ace_cbor_put_int(at, ACE_TRL_INVALID_VALUE, out));
}

/*@ requires Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
*/
static uint32_t put_cursor(uint32_t at, int32_t key, int64_t cursor, ace_buffer out)
{
    ace_item null = {ACE_NULL, {0, 0}, 0};
    at = ace_cbor_put_int(at, key, out);
    return cursor < 0 ? ace_cbor_put(at, null, out) : ace_cbor_put_int(at, cursor, out);
}

/*@ requires Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
*/
static uint32_t put_trl_refusal(ace_trl_answer answer, ace_buffer out)
{
    uint32_t at = put_key(0, ACE_PROBLEM_TRL_ERROR, out);
    at = ace_cbor_put_head(at, ACE_MAP, answer.names_cursor ? 2 : 1, out);
    at = ace_cbor_put_int(ace_cbor_put_int(at, ACE_TRL_ERROR_ID, out), answer.error, out);
    return answer.names_cursor ? put_cursor(at, ACE_TRL_ERROR_CURSOR, answer.cursor, out) : at;
}

ace_result ace_as_write_trl_answer(ace_trl_answer answer, ace_bytes set,
                                   const ace_trl_update *updates, uint32_t count, ace_buffer out)
{
    if (answer.kind == ACE_TRL_REFUSAL)
        return ace_finish(put_trl_refusal(answer, out));
    uint32_t at = ace_cbor_put_head(0, ACE_MAP, answer.kind == ACE_TRL_FULL ? 2 : 3, out);
    at = put_cursor(at, ACE_TRL_CURSOR, answer.cursor, out);
    if (answer.kind == ACE_TRL_FULL)
        return ace_finish(put_set(ace_cbor_put_int(at, ACE_TRL_FULL_SET, out), set, out));
    ace_item more = {ACE_BOOL, {0, 0}, answer.more};
    at = ace_cbor_put(ace_cbor_put_int(at, ACE_TRL_MORE, out), more, out);
    at = ace_cbor_put_int(at, ACE_TRL_DIFF_SET, out);
    return ace_finish(put_updates(at, updates, count, out));
}

/* The PSK for an identity, which names a key or is a token (RFC 9202 section 3.3.2). */
#include "rs/dtls.h"

#include "token/pop.h"
#include "wire/dtls.h"

/*@ requires ValidState(rs) && ValidHeldKeys(rs, keys);
    assigns \nothing;
    ensures Readable(\result.psk);
    ensures \result.status == ACE_OK ==> Open(rs, now, \result.channel) &&
      keys[\result.channel.slot].type == ACE_KEY_SYMMETRIC &&
      \result.psk.data == &keys[\result.channel.slot].bytes[0];
*/
static ace_dtls_result psk_of(const ace_rs *rs, const ace_dtls_key *keys, int64_t now,
                              uint32_t slot)
{
    ace_dtls_result none = {ACE_NO_TOKEN, 0, {ACE_NO_SLOT, 0}, {0, 0}};
    if (!ace_rs_has_dtls_key(rs, now, slot) || keys[slot].type != ACE_KEY_SYMMETRIC ||
        keys[slot].size > ACE_MAX_PSK)
        return none;
    ace_dtls_result found = {
        ACE_OK, 0, {slot, rs->slots[slot].serial}, {keys[slot].bytes, keys[slot].size}};
    return found;
}

/* Figure 9. Anything else is taken for a token. */
/*@ requires Readable(identity);
    assigns \nothing;
    ensures Sized(\result);
*/
static ace_pop_key named_in(ace_bytes identity)
{
    ace_pop_key none = {0};
    ace_psk_identity read = ace_psk_identity_decode(identity);
    return read.valid ? ace_pop_from_cnf(read.cnf.bytes) : none;
}

ace_dtls_result ace_rs_dtls_select_psk(ace_rs *rs, ace_dtls_key *keys, int64_t now,
                                       ace_bytes identity, ace_rs_work *work)
{
    ace_pop_key key = named_in(identity);
    if (key.type == ACE_KEY_SYMMETRIC) {
        key = ace_rs_with_held_kid(key, work);
        return psk_of(rs, keys, now, ace_rs_slot_with_kid(rs, keys, now, ACE_ANY_AUTHORITY, key));
    }
    ace_dtls_result admitted = ace_rs_dtls_admit(rs, keys, now, identity, work);
    admitted.psk.size = 0;
    return admitted.status == ACE_OK ? psk_of(rs, keys, now, admitted.channel.slot) : admitted;
}

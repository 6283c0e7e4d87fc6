#include "token/revoked.h"

#include "base/bytes.h"
#include "base/numbers.h"
#include "cbor/read.h"
#include "token/cose.h"
#include "wire/cwt_keys.h"

bool ace_is_revoked(const ace_rs *rs, int64_t tag)
{
    const ace_revoked *list = rs->config->revoked;
    uint32_t count = rs->config->revoked_count;
    if (!ace_with(ACE_PART_REVOCATION) || tag <= 0)
        return false;
    /*@ loop invariant i <= count && !Listed(list, i, tag);
        loop assigns i;
        loop variant count - i;
    */
    for (uint32_t i = 0; i < count; i++) {
        int64_t listed = (int64_t)list[i].high * 0x40000000 + list[i].low;
        //@ assert listed == TagAt(list, i);
        if (listed == tag)
            return true;
    }
    return false;
}

/*@ assigns \nothing;
    ensures \result <= string.size + 3;
*/
static uint64_t shortest(ace_bytes string)
{
    return (uint64_t)string.size + (string.size < 24 ? 1u : string.size < 256 ? 2u : 3u);
}

/* Anyone can negate s, and so make a twin with another hash. Half of P-256's order starts with
 * 7FFFFFFF, so at most one of the two passes. */
/*@ requires Readable(signature);
    assigns \nothing;
*/
static bool has_low_s(ace_bytes signature)
{
    return signature.size == ACE_SIGNATURE_SIZE &&
           ace_big_endian(ace_view(signature.data + ACE_SIGNATURE_SIZE / 2, 4)) < 0x7FFFFFFF;
}

bool ace_has_hashed_form(ace_bytes token)
{
    ace_bytes cose = ace_cbor_untag(token, ACE_CWT_TAG);
    ace_envelope e = ace_cose_read(token);
    if (!e.openable || cose.size == token.size || ace_cose_leading_tag(cose) == 0)
        return false;
    if (e.alg == ACE_ES256 && !has_low_s(e.proof))
        return false;
    /* Two tags, the array's head and an empty map take five bytes. Any other encoding is longer. */
    uint64_t proof = e.proof.size > 0 ? shortest(e.proof) : 0;
    return token.size == 5 + shortest(e.header) + shortest(e.content) + proof;
}

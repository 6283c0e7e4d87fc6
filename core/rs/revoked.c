#include "rs/revoked.h"

#include "cbor/read.h"
#include "token/cose.h"
#include "token/hash.h"
#include "wire/cwt_keys.h"

/*@ assigns \nothing;
    ensures \result == FirstHalf(fingerprint);
*/
static uint32_t first_half(int64_t fingerprint)
{
    return (uint32_t)(fingerprint >= 0 ? fingerprint % 0x80000000
                                       : (-1 - fingerprint) / 0x80000000);
}

/*@ assigns \nothing;
    ensures \result == SecondHalf(fingerprint);
*/
static uint32_t second_half(int64_t fingerprint)
{
    return (uint32_t)((fingerprint >= 0 ? fingerprint : -1 - fingerprint) % 0x80000000);
}

bool ace_fingerprint_matches(int64_t fingerprint, int64_t listed)
{
    if (fingerprint >= 0)
        return listed > 0 && fingerprint == listed;
    return listed > 0 && (second_half(listed) == first_half(fingerprint) ||
                          second_half(listed) == second_half(fingerprint));
}

int64_t ace_fingerprint_at(const ace_revoked *list, uint32_t i)
{
    int32_t low = list[i].low;
    return (int64_t)list[i].high * 0x40000000 +
           (low >= ACE_OVERFLOW_BIT ? low - ACE_OVERFLOW_BIT : low);
}

ace_bucket ace_bucket_of(const ace_rs_config *config, uint32_t half)
{
    ace_bucket bucket = {0, config->revoked_count};
    if (config->revoked_indexed && bucket.size >= ACE_REVOKED_BUCKET) {
        bucket.start = half % (bucket.size / ACE_REVOKED_BUCKET) * ACE_REVOKED_BUCKET;
        bucket.size = ACE_REVOKED_BUCKET;
    }
    return bucket;
}

uint32_t ace_bucket_find(const ace_revoked *list, ace_bucket bucket, int64_t fingerprint)
{
    uint32_t i = bucket.start;
    /*@ loop invariant bucket.start <= i <= bucket.start + bucket.size;
        loop invariant \forall integer j; bucket.start <= j < i ==> !Matches(fingerprint, FingerprintAt(list, j));
        loop assigns i;
        loop variant bucket.start + bucket.size - i;
    */
    while (i < bucket.start + bucket.size &&
           !ace_fingerprint_matches(fingerprint, ace_fingerprint_at(list, i)))
        i++;
    return i;
}

/*@ requires \valid_read(config) && \valid_read(config->revoked + (0 .. config->revoked_count - 1));
    assigns \nothing;
    ensures \result != 0 <==> Listed(config->revoked, BucketStart(config, half), BucketSize(config), fingerprint);
*/
static bool is_in_bucket(const ace_rs_config *config, uint32_t half, int64_t fingerprint)
{
    ace_bucket bucket = ace_bucket_of(config, half);
    return ace_bucket_find(config->revoked, bucket, fingerprint) < bucket.start + bucket.size;
}

bool ace_is_revoked(const ace_rs *rs, int64_t fingerprint)
{
    return ace_with(ACE_PART_REVOCATION) && rs->config->revoked_count > 0 &&
           (is_in_bucket(rs->config, first_half(fingerprint), fingerprint) ||
            (fingerprint < 0 && is_in_bucket(rs->config, second_half(fingerprint), fingerprint)));
}

bool ace_room_overflowed(const ace_rs *rs)
{
    const ace_rs_config *config = rs->config;
    return ace_with(ACE_PART_REVOCATION) && config->revoked_count > 0 &&
           (config->revoked[0].low < 0 || config->revoked[0].low >= ACE_OVERFLOW_BIT);
}

/*@ assigns \nothing;
    ensures \result <= string.size + 3;
*/
static uint64_t shortest(ace_bytes string)
{
    return (uint64_t)string.size + (string.size < 24 ? 1u : string.size < 256 ? 2u : 3u);
}

int64_t ace_fingerprint_of_cwt(ace_bytes token)
{
    ace_bytes cose = ace_cbor_untag(token, ACE_CWT_TAG);
    ace_envelope e = ace_cose_read(token);
    if (!e.openable || cose.size == token.size || ace_cose_leading_tag(cose) == 0)
        return 0;
    /* Two tags, the array's head and an empty map take five bytes. Any other encoding is longer. */
    uint64_t proof = e.proof.size > 0 ? shortest(e.proof) : 0;
    if (token.size != 5 + shortest(e.header) + shortest(e.content) + proof)
        return 0;
    return ace_with(ACE_PART_SIGNED) && e.alg == ACE_ES256 ? ace_fingerprint_of_twins(token)
                                                           : ace_fingerprint_of_token(token);
}

/* Whether a token is known as revoked (RFC 9770 section 11.1). */
#ifndef ACE_RS_REVOKED_H
#define ACE_RS_REVOKED_H

#include <acecore/rs.h>

#include "base/parts.h"

#define ACE_OVERFLOW_BIT 0x40000000

/*@ assigns \nothing;
    ensures \result != 0 <==> Matches(fingerprint, listed);
*/
ACE_HOT bool ace_fingerprint_matches(int64_t fingerprint, int64_t listed);

/*@ requires \valid_read(list + i);
    assigns \nothing;
    ensures \result == FingerprintAt(list, i);
*/
ACE_HOT int64_t ace_fingerprint_at(const ace_revoked *list, uint32_t i);

/* A part of the room. */
typedef struct {
    uint32_t start;
    uint32_t size;
} ace_bucket;

/*@ requires \valid_read(config);
    assigns \nothing;
    ensures \result.start == BucketStart(config, half) && \result.size == BucketSize(config);
    ensures \result.start + \result.size <= config->revoked_count;
*/
ace_bucket ace_bucket_of(const ace_rs_config *config, uint32_t half);

/* The index of the first entry that matches, or the bucket's end. */
/*@ requires bucket.start + bucket.size <= UINT32_MAX;
    requires \valid_read(list + (0 .. bucket.start + bucket.size - 1));
    assigns \nothing;
    ensures bucket.start <= \result <= bucket.start + bucket.size;
    ensures \result < bucket.start + bucket.size ? Matches(fingerprint, FingerprintAt(list, \result)) :
      !Listed(list, bucket.start, bucket.size, fingerprint);
*/
uint32_t ace_bucket_find(const ace_revoked *list, ace_bucket bucket, int64_t fingerprint);

/*@ requires ValidState(rs);
    assigns \nothing;
    ensures \result != 0 <==> Revoked(rs, fingerprint);
*/
bool ace_is_revoked(const ace_rs *rs, int64_t fingerprint);

/*@ requires ValidState(rs);
    assigns \nothing;
    ensures \result != 0 <==> Overflowed(rs);
*/
bool ace_room_overflowed(const ace_rs *rs);

/* The fingerprint of a CWT. It is 0 unless the token has section 3's form in its shortest encoding: nobody
 * without the key can then make another that is accepted, but for a signature's twin. */
/*@ requires Readable(token);
    assigns \nothing;
*/
int64_t ace_fingerprint_of_cwt(ace_bytes token);

#endif

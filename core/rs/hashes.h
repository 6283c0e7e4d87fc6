/* The room for revoked tokens. */
#ifndef ACE_RS_HASHES_H
#define ACE_RS_HASHES_H

#include <acecore/rs_revocation.h>

#include "token/hash.h"

/* Makes this hash the newest of its bucket. True if another gave way. */
/*@ requires ValidState(rs) && With(ACE_PART_REVOCATION) && rs->config->revoked_count > 0;
    requires 0 < listed <= ACE_MAX_FINGERPRINT;
    assigns THE_ROOM;
    ensures revoked: \forall integer fingerprint; Matches(fingerprint, listed) ==> Revoked(rs, fingerprint);
    ensures newest:  Recent(rs, 1, listed);
    ensures kept:    \forall integer latest, fingerprint; latest < BucketSize(rs->config) &&
      Recent{Pre}(rs, latest, fingerprint) ==> Recent(rs, latest + 1, fingerprint);
    ensures all:     \result == 0 ==> \forall integer fingerprint; Revoked{Pre}(rs, fingerprint) ==> Revoked(rs, fingerprint);
    ensures overflow: \result != 0 || Overflowed{Pre}(rs) ==> Overflowed(rs);
*/
bool ace_rs_keep_hash(const ace_rs *rs, int64_t listed);

#endif

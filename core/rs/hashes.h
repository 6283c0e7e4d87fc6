/* The room for revoked tokens. */
#ifndef ACE_RS_HASHES_H
#define ACE_RS_HASHES_H

#include <acecore/rs_revocation.h>

#include "token/hash.h"

/* Makes this hash the newest of its bucket. True if another gave way. */
/*@ requires ValidState(rs) && With(ACE_PART_REVOCATION) && rs->config->revoked_count > 0;
    requires 0 < listed <= ACE_MAX_TAG;
    assigns THE_ROOM;
    ensures revoked: \forall integer tag; Matches(tag, listed) ==> Revoked(rs, tag);
    ensures newest:  Recent(rs, 1, listed);
    ensures kept:    \forall integer latest, tag; latest < BucketSize(rs->config) &&
      Recent{Pre}(rs, latest, tag) ==> Recent(rs, latest + 1, tag);
    ensures all:     \result == 0 ==> \forall integer tag; Revoked{Pre}(rs, tag) ==> Revoked(rs, tag);
    ensures overflow: \result != 0 || Overflowed{Pre}(rs) ==> Overflowed(rs);
*/
bool ace_rs_keep_hash(const ace_rs *rs, int64_t listed);

#endif

/* Puts claims in COSE_Encrypt0 or COSE_Sign1. */
#ifndef ACE_AS_SEAL_H
#define ACE_AS_SEAL_H

#include <acecore/as.h>

#include "wire/cwt.h"

/* Writes the token to work->token. */
/*@ requires ValidPolicy(policy) && ReadableClaims(claims) && Readable(iv) && \valid(work);
    assigns *work;
    ensures \result.size <= ACE_MAX_TOKEN;
*/
ace_result ace_as_seal(const ace_policy *policy, ace_claims claims, ace_bytes iv,
                       ace_as_work *work);

#endif

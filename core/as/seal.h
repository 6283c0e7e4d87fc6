/* Puts claims in COSE_Encrypt0 or COSE_Sign1, or makes a reference that stands for them. */
#ifndef ACE_AS_SEAL_H
#define ACE_AS_SEAL_H

#include "as/binding.h"

/*@ predicate SealingKey(ace_policy *p) = \valid_read(p) && Readable(p->token_key.bytes) && Readable(p->token_kid); */

/* Writes the token for these encoded claims to work->token, with the IV in work->random. */
/*@ requires SealingKey(policy) && Readable(claims) && \valid(work) && LiesIn(claims, &work->record[0], ACE_MAX_TOKEN);
    assigns work->token[0 .. ACE_MAX_TOKEN - 1], work->header[0 .. ACE_MAX_HEADER - 1], work->aad[0 .. ACE_MAX_AAD - 1],
            work->claims[0 .. ACE_MAX_TOKEN - 1];
    ensures \result.size <= ACE_MAX_TOKEN;
    ensures issuance: \result.status == ACE_OK && NotInWork(policy->token_key.bytes, work) &&
      Drawn(Part{Pre}(&work->random[0], 0, ACE_RANDOM_SIZE)) ==>
      IsTokenFor{Pre}(Part(&work->token[0], 0, \result.size), policy, Octets{Pre}(claims));
    ensures Intact{Pre, Post}(claims) && Unchanged{Pre, Post}(&work->scope[0], ACE_MAX_SCOPE);
*/
ace_result ace_as_seal(const ace_policy *policy, ace_bytes claims, ace_as_work *work);

#endif

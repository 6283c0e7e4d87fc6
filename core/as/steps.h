/* The steps that make a token's claims. Each writes its own part of the work memory. */
#ifndef ACE_AS_STEPS_H
#define ACE_AS_STEPS_H

#include "as/binding.h"
#include "as/claims.h"

#define RANDOM(L) Part{L}(&work->random[0], 0, ACE_RANDOM_SIZE)
#define CNONCE(L) Encoded(decision.cnonce.kind, 0, Octets{L}(decision.cnonce.bytes))

/*@ predicate OnlyInWork{A,B}(ace_as_work *work) = \forall ace_bytes s; NotInWork(s, work) ==> Octets{B}(s) == Octets{A}(s);

    predicate ScopeKept{A,B}(ace_as_work *work) = Unchanged{A,B}(\at(&work->scope[0], A), ACE_MAX_SCOPE);
*/

/* Writes the scope that `bits` choose. It is absent if it does not fit. */
/*@ requires ValidPolicy(policy) && Readable(asked) && \valid(work) && (aif != 0 ==> With(ACE_PART_AIF));
    assigns work->scope[0 .. ACE_MAX_SCOPE - 1];
    ensures Readable(\result.bytes) && \result.bytes.data == &work->scope[0] && \result.bytes.size <= ACE_MAX_SCOPE;
    ensures \result.kind \in {ACE_ABSENT, aif != 0 ? ACE_BYTES : ACE_TEXT};
    ensures \result.kind != ACE_ABSENT && TablesApart(policy, work) ==> IsScopeFor{Pre}(Octets(\result.bytes), policy, aif, bits);
    ensures OnlyInWork{Pre, Post}(work);
*/
ace_item ace_as_write_scope(const ace_policy *policy, bool aif, uint64_t bits, ace_bytes asked,
                            ace_as_work *work);

/* The series that the token continues or starts; only a public key's has an ID of its own. */
/*@ requires ValidPolicy(policy) && \valid(work);
    assigns \nothing;
    ensures Readable(\result);
    ensures \result.size > 0 ==> binding == ACE_BIND_PUBLIC;
    ensures \result == policy->series_id || LiesIn(\result, &work->random[0], ACE_RANDOM_SIZE);
*/
ace_bytes ace_as_series_of(const ace_policy *policy, uint32_t binding, bool continues,
                           const ace_as_work *work);

typedef struct {
    ace_status status;
    ace_bytes cti;
} ace_prepared;

/* Draws the random bytes, and writes the cti. */
/*@ requires \valid_read(policy) && Readable(policy->audience) && \valid(work);
    assigns work->cti[0 .. sizeof(work->cti) - 1], work->random[0 .. ACE_RANDOM_SIZE - 1];
    ensures Readable(\result.cti) && LiesIn(\result.cti, &work->cti[0], sizeof(work->cti));
    ensures \result.status == ACE_OK ==> Drawn(RANDOM(Post)) && Protects(policy, profile == ACE_PROFILE_COAP_DTLS, binding);
    ensures OnlyInWork{Pre, Post}(work);
    ensures ScopeKept{Pre, Post}(work);
*/
ace_prepared ace_as_prepare(const ace_policy *policy, ace_profile_id profile, uint32_t binding,
                            ace_as_work *work);

/* Writes the confirmation, once work->random is filled. */
/*@ requires ValidPolicy(policy) && \valid(work) && Drawn(RANDOM(Here));
    assigns work->cnf[0 .. sizeof(work->cnf) - 1];
    ensures Readable(\result) && LiesIn(\result, &work->cnf[0], sizeof(work->cnf));
    ensures \result.size > 0 && PolicyApart(policy, work) ==>
      IsCnfFor{Pre}(Octets(\result), policy, profile == ACE_PROFILE_COAP_DTLS, binding);
    ensures OnlyInWork{Pre, Post}(work);
    ensures ScopeKept{Pre, Post}(work) && Unchanged{Pre, Post}(&work->random[0], ACE_RANDOM_SIZE);
*/
ace_bytes ace_as_bind(const ace_policy *policy, ace_profile_id profile, uint32_t binding,
                      ace_as_work *work);

/* Writes the claims in the clear. They are empty if they do not fit. */
/*@ requires ValidPolicy(policy) && ReadableOwn(own) && \valid(work);
    requires LiesIn(own.scope.bytes, &work->scope[0], ACE_MAX_SCOPE) && LiesIn(own.cnf, &work->cnf[0], sizeof(work->cnf));
    requires LiesIn(own.cti, &work->cti[0], sizeof(work->cti));
    requires own.series_id == policy->series_id || LiesIn(own.series_id, &work->random[0], ACE_RANDOM_SIZE);
    assigns work->record[0 .. ACE_MAX_TOKEN - 1];
    ensures Readable(\result) && \result.data == &work->record[0] && \result.size <= ACE_MAX_TOKEN;
    ensures \result.size > 0 && PolicyApart(policy, work) && NotInWork(own.cnonce.bytes, work) ==> OWN_CLAIMS(Octets(\result));
    ensures OnlyInWork{Pre, Post}(work);
    ensures ScopeKept{Pre, Post}(work) && Unchanged{Pre, Post}(&work->random[0], ACE_RANDOM_SIZE);
*/
ace_bytes ace_as_write_record(const ace_policy *policy, int64_t now, ace_profile_id profile,
                              ace_own_claims own, ace_as_work *work);

#endif

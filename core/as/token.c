#include "as/token.h"

#include "as/seal.h"
#include "as/steps.h"
#include "base/bytes.h"

#ifdef ACE_LOGIC
#include "lemmas/intact.acsl"
#include "lemmas/lengths.acsl"
#endif

/* Writes all but the token, once the scope is in work->scope. */
/*@ requires ValidPolicy(policy) && ReadableDecision(decision) && Readable(scope.bytes) && \valid(work);
    requires decision.cnonce.kind \in {ACE_ABSENT, ACE_BYTES} && scope.kind == (decision.aif != 0 ? ACE_BYTES : ACE_TEXT);
    requires scope.bytes.data == &work->scope[0] && scope.bytes.size <= ACE_MAX_SCOPE;
    assigns work->cti[0 .. sizeof(work->cti) - 1], work->random[0 .. ACE_RANDOM_SIZE - 1],
            work->cnf[0 .. sizeof(work->cnf) - 1], work->record[0 .. ACE_MAX_TOKEN - 1];
    ensures ReadableMade(\result) && Readable(\result.claims);
    ensures \result.status == ACE_OK ==> \result.claims.data == &work->record[0] && \result.claims.size <= ACE_MAX_TOKEN &&
      Protects(policy, decision.profile == ACE_PROFILE_COAP_DTLS, decision.binding) && Drawn(RANDOM(Post));
    ensures \result.status == ACE_OK && PolicyApart(policy, work) && NotInWork(decision.cnonce.bytes, work) ==>
      AreClaimsFor{Pre}(Octets(\result.claims), policy, now, decision.profile == ACE_PROFILE_COAP_DTLS, decision.binding,
                        decision.aif, Octets{Pre}(scope.bytes), CNONCE(Pre));
    ensures OnlyInWork{Pre, Post}(work);
    ensures Octets(scope.bytes) == Octets{Pre}(scope.bytes);
*/
static ace_made make_claims(const ace_policy *policy, int64_t now, ace_decision decision,
                            ace_item scope, ace_as_work *work)
{
    ace_prepared p = ace_as_prepare(policy, decision.profile, decision.binding, work);
    ace_made m = {p.status, {0, 0}, {0, 0}, {0, 0}, {0, 0}, {0, 0}};
    if (m.status != ACE_OK)
        return m;
    m.cnf = ace_as_bind(policy, decision.profile, decision.binding, work);
    m.status = ACE_BAD_SETUP;
    if (m.cnf.size == 0)
        return m;
    /*@ assert PolicyApart(policy, work) ==>
          IsCnfFor{Pre}(Octets(m.cnf), policy, decision.profile == ACE_PROFILE_COAP_DTLS, decision.binding); */
    /*@ assert PolicyApart(policy, work) ==> Octets(policy->issuer) == Octets{Pre}(policy->issuer) &&
          Octets(policy->audience) == Octets{Pre}(policy->audience); */
    //@ assert Octets(scope.bytes) == Octets{Pre}(scope.bytes);
    //@ assert NotInWork(decision.cnonce.bytes, work) ==> CNONCE(Here) == CNONCE(Pre);
    m.series_id = ace_as_series_of(policy, decision.binding, decision.workflow.continues, work);
    ace_own_claims own = {scope, decision.cnonce, m.cnf, p.cti, m.series_id};
    //@ assert Length(Octets(m.series_id)) > 0 ==> decision.binding == PUBLIC_KEY;
    m.claims = ace_as_write_record(policy, now, decision.profile, own, work);
    m.status = m.claims.size > 0 ? ACE_OK : ACE_NO_ROOM;
    return m;
}

ace_made ace_as_make_token(const ace_policy *policy, int64_t now, ace_decision decision,
                           ace_as_work *work)
{
    ace_item scope =
        ace_as_write_scope(policy, decision.aif, decision.scopes, decision.asked_scope, work);
    ace_made m = {ACE_INVALID_SCOPE, {0, 0}, {0, 0}, {0, 0}, {0, 0}, {0, 0}};
    if (scope.kind != ACE_ABSENT)
        m = make_claims(policy, now, decision, scope, work);
    if (m.status != ACE_OK)
        return m;
    /*@ assert PolicyApart(policy, work) && NotInWork(decision.cnonce.bytes, work) ==>
          AreClaimsFor{Pre}(Octets(m.claims), policy, now, decision.profile == ACE_PROFILE_COAP_DTLS, decision.binding,
                            decision.aif, Octets(scope.bytes), CNONCE(Pre)); */
    //@ assert PolicyApart(policy, work) ==> KeyOf(policy->token_key) == KeyOf{Pre}(policy->token_key);
    ace_result token = ace_as_seal(policy, m.claims, work);
    m.status = token.status;
    m.token = ace_view(work->token, token.size);
    m.scope = scope.bytes;
    return m;
}

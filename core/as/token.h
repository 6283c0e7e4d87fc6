/* From a decision to the token. */
#ifndef ACE_AS_TOKEN_H
#define ACE_AS_TOKEN_H

#include "as/decide.h"

/* All but a series ID that goes on lie in the work memory. */
typedef struct {
    ace_status status;
    ace_bytes token;
    ace_bytes scope;
    ace_bytes cnf;
    ace_bytes claims;
    ace_bytes series_id;
} ace_made;

/*@ predicate ReadableMade(ace_made m) =
      Readable(m.token) && Readable(m.scope) && Readable(m.cnf) && Readable(m.series_id);

    predicate InPlace(ace_made m, ace_as_work *work) = m.token.data == &work->token[0] && m.token.size <= ACE_MAX_TOKEN &&
      m.scope.data == &work->scope[0] && m.scope.size <= ACE_MAX_SCOPE &&
      m.claims.data == &work->record[0] && m.claims.size <= ACE_MAX_TOKEN;
*/

/*@ requires ValidPolicy(policy) && ReadableDecision(decision) && \valid(work);
    requires decision.cnonce.kind \in {ACE_ABSENT, ACE_BYTES} && (decision.aif != 0 ==> With(ACE_PART_AIF));
    assigns *work;
    ensures ReadableMade(\result) && (\result.status == ACE_OK ==> InPlace(\result, work));
    ensures scope: \result.status == ACE_OK && TablesApart(policy, work) ==>
      IsScopeFor{Pre}(Octets(\result.scope), policy, decision.aif, decision.scopes);
    ensures claims: \result.status == ACE_OK && PolicyApart(policy, work) && NotInWork(decision.cnonce.bytes, work) ==>
      AreClaimsFor{Pre}(Octets(\result.claims), policy, now, decision.profile == ACE_PROFILE_COAP_DTLS, decision.binding,
                        decision.aif, Octets(\result.scope), Encoded(decision.cnonce.kind, 0, Octets{Pre}(decision.cnonce.bytes)));
    ensures token: \result.status == ACE_OK && PolicyApart(policy, work) ==>
      IsTokenFor{Pre}(Octets(\result.token), policy, Octets(\result.claims));
    ensures protection: \result.status == ACE_OK ==> Protects(policy, decision.profile == ACE_PROFILE_COAP_DTLS, decision.binding);
*/
ace_made ace_as_make_token(const ace_policy *policy, int64_t now, ace_decision decision,
                           ace_as_work *work);

#endif

/* From a request to the response (RFC 9200 section 5.8.2, RFC 9203 section 3.2). */
#include <acecore/as.h>

#include "as/respond.h"
#include "as/token.h"
#include "base/bytes.h"
#include "base/numbers.h"
#include "wire/token_endpoint_keys.h"

#ifdef ACE_LOGIC
#include "lemmas/octets.acsl"
#endif

/*@ predicate MadeKept{A,B}(ace_made m) = Octets{B}(m.token) == Octets{A}(m.token) &&
      Octets{B}(m.scope) == Octets{A}(m.scope) && Octets{B}(m.claims) == Octets{A}(m.claims);
*/

/* Puts the confirmation for the client in place of the token's. */
/*@ requires ValidPolicy(policy) && ReadableMade(m) && \valid(work);
    assigns work->cnf[0 .. sizeof(work->cnf) - 1], work->claims[0 .. ACE_MAX_TOKEN - 1], work->random[0 .. ACE_RANDOM_SIZE - 1];
    ensures ReadableMade(\result) && (\result.status == ACE_OK ==> m.status == ACE_OK);
    ensures \result.token == m.token && \result.scope == m.scope && \result.claims == m.claims;
    ensures InPlace(m, work) ==> MadeKept{Pre, Post}(m);
*/
static ace_made with_client_cnf(const ace_policy *policy, ace_profile_id profile, uint32_t binding,
                                ace_made m, ace_as_work *work)
{
    if (!ace_with(ACE_PART_DTLS) || m.status != ACE_OK || profile != ACE_PROFILE_COAP_DTLS ||
        binding == ACE_BIND_AGAIN)
        return m;
    bool unnamed = binding == ACE_BIND_PUBLIC && (policy->group || policy->rs_key.key.size == 0);
    m.cnf = unnamed ? ace_view(work->cnf, 0) : ace_as_dtls_cnf(policy, binding, m.token, work);
    m.status = unnamed || m.cnf.size > 0 ? ACE_OK : ACE_NO_ROOM;
    return m;
}

/*@ requires ValidPolicy(policy) && \valid(work);
    assigns \nothing;
*/
static ace_bytes key_id_of(const ace_policy *policy, uint32_t binding, const ace_as_work *work)
{
    if (binding == ACE_BIND_AGAIN)
        return policy->key_id;
    return ace_view(work->random + ACE_RANDOM_ID,
                    binding == ACE_BIND_FRESH ? ACE_MATERIAL_ID_SIZE : 0);
}

/*@ requires ValidPolicy(policy) && ReadableDecision(decision) && ReadableMade(m) && \valid(work);
    requires Writable(out);
    assigns work->claims[0 .. ACE_MAX_TOKEN - 1], out.data[0 .. out.size - 1];
    ensures Readable(\result.payload);
    ensures \result.token == m.token && \result.scope == m.scope && \result.claims == m.claims;
    ensures \result.scopes == decision.scopes && \result.aif == decision.aif;
    ensures (\result.dtls != 0 <==> decision.profile == ACE_PROFILE_COAP_DTLS) &&
      (\result.upload.size > 0 ==> decision.workflow.uploads != 0);
    ensures InPlace(m, work) && \separated(work, out.data + (0 .. out.size - 1)) ==> MadeKept{Pre, Post}(m);
*/
static ace_issued grant(const ace_policy *policy, int64_t now, ace_decision decision, ace_made m,
                        ace_as_work *work, ace_buffer out)
{
    ace_issued issued = {.lifetime = policy->lifetime,
                         .expires = ace_later(now, policy->lifetime),
                         .aif = decision.aif,
                         .scopes = decision.scopes,
                         .scope = m.scope,
                         .dtls = decision.profile == ACE_PROFILE_COAP_DTLS,
                         .key_id = key_id_of(policy, decision.binding, work),
                         .token = m.token,
                         .claims = m.claims,
                         .series_id = m.series_id,
                         .updated_rights =
                             decision.profile == ACE_PROFILE_COAP_DTLS &&
                             (decision.workflow.continues || decision.binding == ACE_BIND_AGAIN),
                         .upload = ace_as_write_upload(decision, m.token, work)};
    issued.payload = ace_as_write_response(policy, decision, issued, m.cnf, out);
    issued.status = issued.payload.size > 0 ? ACE_OK : ACE_NO_ROOM;
    return issued;
}

/*@ requires Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Readable(\result.payload) && \result.status == status && \result.upload.size == 0;
*/
static ace_issued refuse(ace_status status, bool problem, ace_buffer out)
{
    ace_issued issued = {
        .status = status, .problem = problem, .payload = ace_error_write(status, problem, out)};
    return issued;
}

ace_issued ace_as_issue(const ace_policy *policy, int64_t now, ace_bytes request, ace_as_work *work,
                        ace_buffer out)
{
    ace_decision decision = ace_as_decide(policy, request);
    if (decision.status != ACE_OK)
        return refuse(decision.status, policy->workflow, out);
    //@ assert NotInWork(request, work) ==> NotInWork(decision.cnonce.bytes, work);
    ace_made m = ace_as_make_token(policy, now, decision, work);
    m = with_client_cnf(policy, decision.profile, decision.binding, m, work);
    if (m.status != ACE_OK)
        return refuse(m.status, policy->workflow, out);
    ace_issued issued = grant(policy, now, decision, m, work, out);
    return issued.status == ACE_OK ? issued : refuse(issued.status, policy->workflow, out);
}

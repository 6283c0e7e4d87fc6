/* From a decision to the token and the response (RFC 9200 section 5.8.2, RFC 9203 section 3.2). */
#include <acecore/as.h>

#include "as/decide.h"
#include "as/seal.h"
#include "base/bytes.h"
#include "base/numbers.h"
#include "cbor/write.h"
#include "token/aif.h"
#include "token/cose.h"
#include "token/scope.h"
#include "wire/token_endpoint.h"

/* RFC 9200 section 5.10.3. It is empty with no sequence number, or with no room. */
/*@ requires ValidPolicy(policy) && \valid(work);
    assigns work->cti[0 .. sizeof(work->cti) - 1];
    ensures Readable(\result);
*/
static ace_bytes write_cti(const ace_policy *policy, ace_as_work *work)
{
    ace_buffer out = ace_room(work->cti, sizeof work->cti);
    uint32_t at = 0;
    if (policy->sequence > 0)
        at = ace_put_number(ace_put(0, policy->audience, out), policy->sequence, 4, out);
    return ace_written(at, out);
}

/* It is empty if it does not fit. */
/*@ requires ValidPolicy(policy) && \valid(work);
    assigns work->scope[0 .. ACE_MAX_SCOPE - 1];
    ensures Readable(\result.bytes);
    ensures aif == 0 && \result.kind != ACE_ABSENT &&
      NamesOutside(policy->scopes, policy->scope_count, &work->scope[0], ACE_MAX_SCOPE) ==>
      Joins(\result.bytes.data, \result.bytes.size, bits, policy->scopes,
            \min(policy->scope_count, ACE_MAX_SCOPES));
*/
static ace_item write_scope(const ace_policy *policy, bool aif, uint64_t bits, ace_as_work *work)
{
    ace_buffer out = ace_room(work->scope, ACE_MAX_SCOPE);
    uint32_t size = aif ? ace_aif_write(policy->permissions, policy->permission_count, bits, out)
                        : ace_scope_write(policy->scopes, policy->scope_count, bits, out);
    return ace_item_if_any(aif ? ACE_BYTES : ACE_TEXT, ace_written(size, out));
}

/*@ requires ValidPolicy(policy) && Readable(scope.bytes) && Readable(cnf) && Readable(cti);
    requires Readable(cnonce.bytes);
    assigns \nothing;
    ensures ReadableClaims(\result);
    ensures \result.scope == scope && \result.cnf.bytes == cnf && \result.cnonce == cnonce;
    ensures \result.aud.bytes == policy->audience;
    ensures policy->use_exi != 0 ?
      \result.exi.kind != ACE_ABSENT && \result.exi.number == policy->lifetime :
      \result.exp.kind != ACE_ABSENT && \result.exp.number <= now + policy->lifetime;
*/
static ace_claims make_claims(const ace_policy *policy, int64_t now, ace_item scope, ace_bytes cnf,
                              ace_bytes cti, ace_item cnonce)
{
    ace_item absent = {0};
    ace_claims claims = {0};
    claims.iss = ace_item_if_any(ACE_TEXT, policy->issuer);
    claims.aud = ace_item_of(ACE_TEXT, policy->audience);
    claims.exp = policy->use_exi ? absent : ace_item_number(ace_later(now, policy->lifetime));
    claims.exi = policy->use_exi ? ace_item_number(policy->lifetime) : absent;
    claims.iat = ace_item_number(now);
    claims.cti = ace_item_if_any(ACE_BYTES, cti);
    claims.cnf = ace_item_of(ACE_MAP, cnf);
    claims.scope = scope;
    claims.cnonce = cnonce;
    return claims;
}

/*@ requires Readable(decision.asked_scope) && Readable(cnf) && Writable(out);
    requires Readable(issued.token) && Readable(issued.scope);
    assigns out.data[0 .. out.size - 1];
    ensures Readable(\result);
*/
static ace_bytes write_response(ace_decision decision, ace_issued issued, ace_bytes cnf,
                                ace_buffer out)
{
    ace_token_response response = {0};
    response.access_token = ace_item_of(ACE_BYTES, issued.token);
    response.expires_in = ace_item_number(issued.lifetime);
    response.cnf = ace_item_of(decision.binding == ACE_BIND_FRESH ? ACE_MAP : ACE_ABSENT, cnf);
    response.rs_cnf = ace_item_of(decision.binding == ACE_BIND_PUBLIC ? ACE_MAP : ACE_ABSENT, cnf);
    if (!ace_same(issued.scope, decision.asked_scope)) /* RFC 6749 section 5.1 */
        response.scope = ace_item_of(issued.aif ? ACE_BYTES : ACE_TEXT, issued.scope);
    if (decision.wants_profile || decision.dtls)
        response.ace_profile =
            ace_item_number(decision.dtls ? ACE_PROFILE_COAP_DTLS : ACE_PROFILE_COAP_OSCORE);
    return ace_written(ace_token_response_encode(0, response, out), out);
}

/*@ requires ReadableClaims(claims) && \valid(work);
    assigns work->record[0 .. ACE_MAX_TOKEN - 1];
*/
static ace_bytes write_record(ace_claims claims, ace_as_work *work)
{
    ace_buffer out = ace_room(work->record, ACE_MAX_TOKEN);
    return ace_written(ace_claims_encode(0, claims, out), out);
}

/* A reference is a CBOR byte string, so that it is never taken for a CWT or a map. */
/*@ requires ValidPolicy(policy) && ReadableClaims(claims) && \valid(work);
    assigns *work;
    ensures \result.size <= ACE_MAX_TOKEN;
*/
static ace_result write_token(const ace_policy *policy, ace_claims claims, ace_as_work *work)
{
    uint32_t size = policy->reference ? ACE_AEAD_NONCE : ace_cose_iv_size(policy->token_alg);
    ace_bytes random = ace_view(work->random + ACE_RANDOM_IV, size);
    if (!policy->reference)
        return ace_as_seal(policy, claims, random, work);
    return ace_finish(
        ace_cbor_put(0, ace_item_of(ACE_BYTES, random), ace_room(work->token, ACE_MAX_TOKEN)));
}

typedef struct {
    ace_status status;
    ace_bytes token;
    ace_bytes scope;
    ace_bytes cnf;
    ace_bytes claims;
} made;

/*@ requires ValidPolicy(policy) && Readable(decision.cnonce.bytes) && \valid(work);
    assigns *work;
    ensures Readable(\result.token) && Readable(\result.scope) && Readable(\result.cnf);
*/
static made make_token(const ace_policy *policy, int64_t now, ace_decision decision,
                       ace_as_work *work)
{
    made m = {0};
    ace_bytes cti = write_cti(policy, work);
    bool usable = policy->lifetime > 0 &&
                  (decision.dtls || ace_cose_key_size(policy->oscore_alg) > 0) &&
                  (cti.size > 0 || (!policy->use_exi && policy->sequence == 0));
    m.status = usable ? ACE_PORT_FAILED : ACE_BAD_SETUP;
    if (!usable || !ace_port_random(ace_room(work->random, ACE_RANDOM_SIZE)))
        return m;

    m.cnf = ace_as_token_cnf(policy, decision.dtls, decision.binding, work);
    ace_item scope = write_scope(policy, decision.aif, decision.scopes, work);
    m.status = m.cnf.size == 0 ? ACE_BAD_SETUP : ACE_INVALID_SCOPE;
    if (m.cnf.size == 0 || scope.kind == ACE_ABSENT)
        return m;
    ace_claims claims = make_claims(policy, now, scope, m.cnf, cti, decision.cnonce);
    if (decision.dtls)
        claims.ace_profile = ace_item_number(ACE_PROFILE_COAP_DTLS);
    /*@ assert issuance: claims.cnonce == decision.cnonce && claims.aud.bytes == policy->audience &&
          claims.cnf.bytes.data == &work->cnf[0] && (decision.aif == 0 &&
           NamesOutside(policy->scopes, policy->scope_count, &work->scope[0], ACE_MAX_SCOPE) ==>
           Joins(claims.scope.bytes.data, claims.scope.bytes.size, decision.scopes, policy->scopes,
                 \min(policy->scope_count, ACE_MAX_SCOPES))); */
    m.claims = write_record(claims, work);
    ace_result token = write_token(policy, claims, work);
    m.status = m.claims.size == 0 ? ACE_NO_ROOM : token.status;
    m.scope = scope.bytes;
    m.token = ace_view(work->token, token.size);
    return m;
}

/*@ requires ValidPolicy(policy) && Readable(decision.asked_scope) && \valid(work);
    requires Readable(decision.cnonce.bytes) && Writable(out);
    assigns *work, out.data[0 .. out.size - 1];
    ensures Readable(\result.payload);
    ensures \result.scopes == decision.scopes && \result.aif == decision.aif;
    ensures \result.dtls == decision.dtls;
*/
static ace_issued grant(const ace_policy *policy, int64_t now, ace_decision decision,
                        ace_as_work *work, ace_buffer out)
{
    made m = make_token(policy, now, decision, work);
    if (m.status == ACE_OK && decision.dtls && decision.binding != ACE_BIND_AGAIN)
        m.cnf = ace_as_dtls_cnf(policy, decision.binding, m.token, work);
    if (m.status == ACE_OK && m.cnf.size == 0)
        m.status = ACE_NO_ROOM;
    ace_issued issued = {0};
    issued.status = m.status;
    issued.dtls = decision.dtls;
    issued.aif = decision.aif;
    issued.scopes = decision.scopes;
    if (m.status != ACE_OK)
        return issued;

    issued.lifetime = policy->lifetime;
    issued.expires = ace_later(now, policy->lifetime);
    if (decision.binding == ACE_BIND_FRESH)
        issued.material_id = ace_view(work->random + ACE_RANDOM_ID, ACE_MATERIAL_ID_SIZE);
    else if (decision.binding == ACE_BIND_AGAIN)
        issued.material_id = policy->key_id;
    issued.scope = m.scope;
    issued.token = m.token;
    issued.claims = m.claims;
    issued.payload = write_response(decision, issued, m.cnf, out);
    issued.status = issued.payload.size > 0 ? ACE_OK : ACE_NO_ROOM;
    return issued;
}

ace_issued ace_as_issue(const ace_policy *policy, int64_t now, ace_bytes request, ace_as_work *work,
                        ace_buffer out)
{
    ace_decision decision = ace_as_decide(policy, request);
    ace_issued issued = {0};
    issued.status = decision.status;
    if (decision.status == ACE_OK)
        issued = grant(policy, now, decision, work, out);
    if (issued.status != ACE_OK)
        issued.payload = ace_as_error(issued.status, out);
    return issued;
}

ace_bytes ace_as_error(ace_status status, ace_buffer out)
{
    uint32_t at = 0;
    if (status / 256 >= ACE_INVALID_REQUEST / 256 &&
        status / 256 <= ACE_INCOMPATIBLE_PROFILES / 256) {
        ace_error_response error = {0};
        error.error = ace_item_number(status / 256 - ACE_OAUTH_ERRORS);
        at = ace_error_response_encode(0, error, out);
    }
    return ace_written(at, out);
}

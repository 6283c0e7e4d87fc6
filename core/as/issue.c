/* From a decision to the token and the response (RFC 9200 section 5.8.2, RFC 9203 section 3.2). */
#include <acecore/as.h>

#include "as/decide.h"
#include "as/seal.h"
#include "base/bytes.h"
#include "base/numbers.h"
#include "token/cose.h"
#include "token/scope.h"
#include "wire/cnf.h"
#include "wire/token_endpoint.h"

/* How work->random is divided. */
enum {
    MATERIAL_ID = 0,
    SECRET = MATERIAL_ID + ACE_MATERIAL_ID_SIZE,
    SALT = SECRET + ACE_MAX_KEY,
    IV = SALT + ACE_NONCE_SIZE,
    RANDOM_SIZE = IV + ACE_AEAD_NONCE
};

/* Writes a confirmation with the input material that is in work->random. */
/*@ requires ValidPolicy(policy) && \valid(work);
    assigns work->cnf[0 .. sizeof(work->cnf) - 1];
    ensures Readable(\result) && \result.data == &work->cnf[0];
*/
static ace_bytes write_cnf(const ace_policy *policy, ace_as_work *work)
{
    uint32_t secret_size = ace_cose_key_size(policy->oscore_alg);
    ace_confirmation cnf = {0};
    cnf.osc.valid = true;
    cnf.osc.id = ace_item_of(ACE_BYTES, ace_view(work->random + MATERIAL_ID, ACE_MATERIAL_ID_SIZE));
    cnf.osc.ms = ace_item_of(ACE_BYTES, ace_view(work->random + SECRET, secret_size));
    if (policy->oscore_alg != ACE_AES_CCM_16_64_128)
        cnf.osc.alg = ace_item_number(policy->oscore_alg);
    if (!policy->without_salt)
        cnf.osc.salt = ace_item_of(ACE_BYTES, ace_view(work->random + SALT, ACE_NONCE_SIZE));
    ace_buffer out = ace_room(work->cnf, sizeof work->cnf);
    return ace_written(ace_confirmation_encode(0, cnf, out), out);
}

/*@ requires ValidPolicy(policy) && Readable(scope) && Readable(cnf) && Readable(cnonce.bytes);
    assigns \nothing;
    ensures ReadableClaims(\result);
    ensures \result.scope.bytes == scope && \result.cnf.bytes == cnf && \result.cnonce == cnonce;
    ensures \result.aud.bytes == policy->audience;
    ensures \result.exp.kind != ACE_ABSENT && \result.exp.number <= now + policy->lifetime;
*/
static ace_claims make_claims(const ace_policy *policy, int64_t now, ace_bytes scope, ace_bytes cnf,
                              ace_item cnonce)
{
    ace_claims claims = {0};
    claims.iss = ace_item_if_any(ACE_TEXT, policy->issuer);
    claims.aud = ace_item_of(ACE_TEXT, policy->audience);
    claims.exp = ace_item_number(ace_later(now, policy->lifetime));
    claims.iat = ace_item_number(now);
    claims.cnf = ace_item_of(ACE_MAP, cnf);
    claims.scope = ace_item_of(ACE_TEXT, scope);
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
    response.cnf = ace_item_of(ACE_MAP, cnf);
    if (!ace_same(issued.scope, decision.asked_scope)) /* RFC 6749 section 5.1 */
        response.scope = ace_item_of(ACE_TEXT, issued.scope);
    if (decision.wants_profile)
        response.ace_profile = ace_item_number(ACE_PROFILE_COAP_OSCORE);
    return ace_written(ace_token_response_encode(0, response, out), out);
}

/*@ requires ValidPolicy(policy) && Readable(decision.asked_scope) && \valid(work);
    requires Readable(decision.cnonce.bytes) && Writable(out);
    assigns *work, out.data[0 .. out.size - 1];
    ensures Readable(\result.payload) && \result.scopes == decision.scopes;
*/
static ace_issued grant(const ace_policy *policy, int64_t now, ace_decision decision,
                        ace_as_work *work, ace_buffer out)
{
    ace_issued issued = {0};
    issued.scopes = decision.scopes;
    bool usable = policy->lifetime > 0 && ace_cose_tag_size(policy->oscore_alg) > 0;
    issued.status = usable ? ACE_PORT_FAILED : ACE_BAD_SETUP;
    if (!usable || !ace_port_random(ace_room(work->random, RANDOM_SIZE)))
        return issued;

    ace_bytes cnf = write_cnf(policy, work);
    uint32_t size = ace_scope_write(policy->scopes, policy->scope_count, decision.scopes,
                                    ace_room(work->scope, ACE_MAX_SCOPE));
    issued.status = ACE_INVALID_SCOPE;
    if (size == ACE_FULL)
        return issued;
    issued.scope = ace_view(work->scope, size);
    ace_claims claims = make_claims(policy, now, issued.scope, cnf, decision.cnonce);
    /*@ assert issuance: claims.cnonce == decision.cnonce && claims.aud.bytes == policy->audience &&
          claims.cnf.bytes.data == &work->cnf[0] &&
          (NamesOutside(policy->scopes, policy->scope_count, &work->scope[0], ACE_MAX_SCOPE) ==>
           Joins(claims.scope.bytes.data, claims.scope.bytes.size, decision.scopes, policy->scopes,
                 \min(policy->scope_count, ACE_MAX_SCOPES))); */
    ace_result token =
        ace_as_seal(policy, claims, ace_view(work->random + IV, ACE_AEAD_NONCE), work);
    issued.status = token.status;
    if (token.status != ACE_OK)
        return issued;

    issued.lifetime = policy->lifetime;
    issued.expires = claims.exp.number;
    issued.material_id = ace_view(work->random + MATERIAL_ID, ACE_MATERIAL_ID_SIZE);
    issued.token = ace_view(work->token, token.size);
    issued.payload = write_response(decision, issued, cnf, out);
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

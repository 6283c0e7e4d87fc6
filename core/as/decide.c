#include "as/decide.h"

#include "base/bits.h"
#include "base/bytes.h"
#include "token/aif.h"
#include "token/scope.h"
#include "wire/cose.h"
#include "wire/token_endpoint.h"

ace_bytes ace_as_audience(ace_bytes request)
{
    ace_token_request decoded = ace_token_request_decode(request);
    return ace_view(decoded.audience.bytes.data, decoded.valid ? decoded.audience.bytes.size : 0);
}

ace_bytes ace_as_key_id(ace_bytes request)
{
    ace_token_request decoded = ace_token_request_decode(request);
    ace_bytes kid = decoded.req_cnf.kid.bytes;
    return ace_view(kid.data, decoded.valid && decoded.req_cnf.valid ? kid.size : 0);
}

/*@ requires Readable(item.bytes) && Readable(value);
    assigns \nothing;
    ensures \result != 0 <==>
      item.kind != ACE_ABSENT && !Same(item.bytes.data, item.bytes.size, value.data, value.size);
*/
static bool differs(ace_item item, ace_bytes value)
{
    return item.kind != ACE_ABSENT && !ace_same(item.bytes, value);
}

/*@ requires Readable(key.bytes);
    assigns \nothing;
    ensures \result != 0 <==> key.kind != ACE_ABSENT && IsCoseKey(key.bytes.data, key.bytes.size) &&
      NumberOf(key.bytes.data, key.bytes.size, ACE_COSE_KEY_KTY) != ACE_KTY_SYMMETRIC;
*/
static bool asymmetric(ace_item key)
{
    ace_cose_key decoded = ace_cose_key_decode(key.bytes);
    return key.kind != ACE_ABSENT && decoded.valid && decoded.kty.number != ACE_KTY_SYMMETRIC;
}

/* The ghost argument `in` is the encoding that the request was decoded from. */
#define REQ_CNF CONTENT(in.data, in.size, ACE_TOKEN_REQUEST_REQ_CNF)

/*@ requires ValidPolicy(policy) && ReadableConfirmation(cnf);
    requires IsConfirmation(REQ_CNF) && HoldsConfirmation(cnf, REQ_CNF);
    assigns \nothing;
    ensures OwnKey(policy, REQ_CNF) ? \result == ACE_OK :
            Asymmetric(REQ_CNF)     ? \result == ACE_UNSUPPORTED_POP_KEY :
                                      \result == ACE_INVALID_REQUEST;
*/
static ace_status check_key(const ace_policy *policy,
                            ace_confirmation cnf) /*@ ghost (ace_bytes in) */
{
    if (cnf.cose_key.kind == ACE_ABSENT && cnf.encrypted_cose_key.kind == ACE_ABSENT &&
        !cnf.osc.valid && cnf.kid.kind != ACE_ABSENT && cnf.kid.bytes.size <= ACE_MAX_MATERIAL_ID &&
        policy->key_id.size > 0 && ace_same(cnf.kid.bytes, policy->key_id))
        return ACE_OK;
    return asymmetric(cnf.cose_key) ? ACE_UNSUPPORTED_POP_KEY : ACE_INVALID_REQUEST;
}

/*@ requires ValidPolicy(policy) && ReadableTokenRequest(request);
    requires IsTokenRequest(in.data, in.size) && HoldsTokenRequest(request, in.data, in.size);
    assigns \nothing;
    ensures RequestVerdict(\result, policy, in.data, in.size);
*/
static ace_status first_fault(const ace_policy *policy,
                              ace_token_request request) /*@ ghost (ace_bytes in) */
{
    if (differs(request.client_id, policy->client_id))
        return ACE_INVALID_CLIENT;
    if (request.grant_type.kind != ACE_ABSENT &&
        request.grant_type.number != ACE_GRANT_CLIENT_CREDENTIALS)
        return ACE_UNSUPPORTED_GRANT_TYPE;
    if (!policy->is_client)
        return ACE_UNAUTHORIZED_CLIENT;
    if (policy->audience.size == 0 || differs(request.audience, policy->audience) ||
        request.cnonce.bytes.size > ACE_MAX_NONCE)
        return ACE_INVALID_REQUEST;
    if ((request.ace_profile.kind == ACE_UINT || request.ace_profile.kind == ACE_NINT) &&
        request.ace_profile.number != ACE_PROFILE_COAP_OSCORE)
        return ACE_INCOMPATIBLE_PROFILES;
    if (!request.req_cnf.valid)
        return ACE_OK;
    return check_key(policy, request.req_cnf) /*@ ghost (in) */;
}

typedef struct {
    bool any;
    bool aif;
    uint64_t bits;
} choice;

/*@ requires ValidPolicy(policy) && Readable(scope.bytes);
    requires Field(scope, in.data, in.size, ACE_TOKEN_REQUEST_SCOPE);
    assigns \nothing;
    ensures Narrowed(\result.bits, policy, in.data, in.size);
    ensures \result.any != 0 <==> \exists integer i; Wanted(policy, i, in.data, in.size);
    ensures \result.aif != 0 <==> InAif(policy, in.data, in.size);
*/
static choice narrow(const ace_policy *policy, ace_item scope) /*@ ghost (ace_bytes in) */
{
    bool aif = scope.kind != ACE_ABSENT ? scope.kind != ACE_TEXT : policy->scope_count == 0;
    uint32_t count = aif ? policy->permission_count : policy->scope_count;
    uint64_t asked = aif ? ace_aif_select(policy->permissions, count, scope.bytes)
                         : ace_scope_select(policy->scopes, count, scope.bytes);
    bool any = false;
    uint64_t bits = 0;
    /*@ loop invariant i <= count && i <= ACE_MAX_SCOPES;
        loop invariant \forall integer j; 0 <= j < ACE_MAX_SCOPES ==>
          (Bit(bits, j) <==> j < i && Wanted(policy, j, in.data, in.size));
        loop invariant any != 0 <==> \exists integer j; j < i && Wanted(policy, j, in.data, in.size);
        loop assigns i, any, bits;
        loop variant ACE_MAX_SCOPES - i;
    */
    for (uint32_t i = 0; i < count && i < ACE_MAX_SCOPES; i++) {
        bool wanted = scope.kind == ACE_ABSENT || ace_has_bit(asked, i);
        //@ assert wanted != 0 <==> Wanted(policy, i, in.data, in.size);
        if (wanted) {
            any = true;
            bits = ace_with_bit(bits, i);
        }
    }
    choice chosen = {any, aif, bits};
    return chosen;
}

ace_decision ace_as_decide(const ace_policy *policy, ace_bytes request)
{
    ace_decision decision = {0};
    ace_token_request decoded = ace_token_request_decode(request);
    decision.status = ACE_INVALID_REQUEST;
    if (decoded.valid)
        decision.status = first_fault(policy, decoded) /*@ ghost (request) */;
    if (decision.status != ACE_OK)
        return decision;

    choice chosen = narrow(policy, decoded.scope) /*@ ghost (request) */;
    decision.status = chosen.any ? ACE_OK : ACE_INVALID_SCOPE;
    decision.update = decoded.req_cnf.valid;
    decision.aif = chosen.aif;
    decision.scopes = chosen.bits;
    decision.asked_scope = decoded.scope.bytes;
    decision.cnonce = decoded.cnonce;
    decision.wants_profile = decoded.ace_profile.kind != ACE_ABSENT;
    return decision;
}

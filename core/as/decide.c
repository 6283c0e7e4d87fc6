#include "as/decide.h"

#include "base/bits.h"
#include "base/bytes.h"
#include "token/aif.h"
#include "token/pop.h"
#include "token/scope.h"
#include "wire/cnf.h"
#include "wire/token_endpoint.h"

ace_bytes ace_as_audience(ace_bytes request)
{
    ace_token_request decoded = ace_token_request_decode(request);
    return ace_view(decoded.audience.bytes.data, decoded.valid ? decoded.audience.bytes.size : 0);
}

ace_bytes ace_as_key_id(ace_bytes request)
{
    ace_token_request decoded = ace_token_request_decode(request);
    ace_pop_key key = ace_pop_from_cnf(decoded.req_cnf.bytes);
    return ace_view(key.kid.data,
                    decoded.valid && key.type == ACE_KEY_REFERENCE ? key.kid.size : 0);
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

/* The ghost argument `in` is the encoding that the request was decoded from. */
/*@ requires \valid_read(policy) && Field(named, in.data, in.size, ACE_TOKEN_REQUEST_ACE_PROFILE);
    requires Field(req_cnf, in.data, in.size, ACE_TOKEN_REQUEST_REQ_CNF);
    assigns \nothing;
    ensures \result == Profile(policy, in.data, in.size);
*/
static int64_t profile_of(const ace_policy *policy, ace_item named,
                          ace_item req_cnf) /*@ ghost (ace_bytes in) */
{
    if (named.kind == ACE_UINT || named.kind == ACE_NINT)
        return named.number;
    bool dtls_key =
        req_cnf.kind != ACE_ABSENT && (policy->key_id.size == 0 || policy->key_id_is_psk);
    return policy->dtls && (policy->no_oscore || dtls_key) ? ACE_PROFILE_COAP_DTLS
                                                           : ACE_PROFILE_COAP_OSCORE;
}

/*@ requires ValidPolicy(policy) && Readable(req_cnf.bytes) && profile == Profile(policy, in.data, in.size);
    requires Field(req_cnf, in.data, in.size, ACE_TOKEN_REQUEST_REQ_CNF);
    requires req_cnf.kind != ACE_ABSENT ==> IsConfirmation(req_cnf.bytes.data, req_cnf.bytes.size);
    assigns \nothing;
    ensures ProfileVerdict(\result.status, policy, in.data, in.size);
    ensures \result.status == ACE_OK ==> Binds(\result.binding, policy, in.data, in.size);
*/
static ace_key_verdict check_key(const ace_policy *policy, int64_t profile,
                                 ace_item req_cnf) /*@ ghost (ace_bytes in) */
{
    bool shared = profile == ACE_PROFILE_COAP_DTLS
                      ? policy->dtls && ace_with(ACE_PART_DTLS)
                      : profile == ACE_PROFILE_COAP_OSCORE && !policy->no_oscore;
    if (profile == ACE_PROFILE_COAP_DTLS && policy->no_psk && req_cnf.kind == ACE_ABSENT)
        shared = false;
    ace_key_verdict fresh = {shared ? ACE_OK : ACE_INCOMPATIBLE_PROFILES, ACE_BIND_FRESH};
    if (!shared || req_cnf.kind == ACE_ABSENT)
        return fresh;
    return ace_as_check_key(policy, profile, req_cnf.bytes);
}

/*@ requires ValidPolicy(policy) && ReadableTokenRequest(request);
    requires HoldsTokenRequest(request, in.data, in.size);
    assigns \nothing;
    ensures ClientVerdict(\result, policy, in.data, in.size);
*/
static ace_status check_client(const ace_policy *policy,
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
    return ACE_OK;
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
    uint32_t count = !aif                     ? policy->scope_count
                     : ace_with(ACE_PART_AIF) ? policy->permission_count
                                              : 0;
    uint64_t asked =
        ace_with(ACE_PART_AIF) && aif
            ? ace_aif_select(policy->permissions, count, policy->plain_paths, scope.bytes)
            : ace_scope_select(policy->scopes, policy->scope_count, scope.bytes);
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

/* The schema allows nothing else, but the provers do not see that in its set of kinds. */
/*@ assigns \nothing;
    ensures \result.kind == (item.kind == ACE_ABSENT ? ACE_ABSENT : ACE_BYTES) && \result.bytes == item.bytes;
*/
static ace_item string_or_absent(ace_item item)
{
    return ace_item_of(item.kind == ACE_ABSENT ? ACE_ABSENT : ACE_BYTES, item.bytes);
}

ace_decision ace_as_decide(const ace_policy *policy, ace_bytes request)
{
    ace_decision refused = {0};
    ace_token_request decoded = ace_token_request_decode(request);
    refused.status = ACE_INVALID_REQUEST;
    if (!decoded.valid || (decoded.req_cnf.kind != ACE_ABSENT &&
                           !ace_confirmation_decode(decoded.req_cnf.bytes).valid))
        return refused;
    int64_t profile =
        profile_of(policy, decoded.ace_profile, decoded.req_cnf) /*@ ghost (request) */;
    ace_key_verdict key = check_key(policy, profile, decoded.req_cnf) /*@ ghost (request) */;
    ace_status client = check_client(policy, decoded) /*@ ghost (request) */;
    refused.status = client != ACE_OK ? client : key.status;
    //@ assert RequestVerdict(refused.status, policy, request.data, request.size);
    if (refused.status != ACE_OK)
        return refused;

    ace_profile_id shared = ACE_PROFILE_OF(profile == ACE_PROFILE_COAP_DTLS);
    ace_workflow workflow = ace_as_check_workflow(policy, shared, key.binding, request);
    choice chosen = narrow(policy, decoded.scope) /*@ ghost (request) */;
    ace_decision decision = {.status = workflow.status != ACE_OK ? workflow.status
                                       : chosen.any              ? ACE_OK
                                                                 : ACE_INVALID_SCOPE,
                             .profile = shared,
                             .binding = key.binding,
                             .aif = chosen.aif,
                             .scopes = chosen.bits,
                             .asked_scope = decoded.scope.bytes,
                             .cnonce = string_or_absent(decoded.cnonce),
                             .wants_profile = decoded.ace_profile.kind != ACE_ABSENT,
                             .workflow = workflow};
    return decision;
}

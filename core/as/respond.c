#include "as/respond.h"

#include <acecore/token_hash.h>

#include "base/bytes.h"
#include "wire/authz_info.h"
#include "wire/token_endpoint.h"
#include "wire/workflow.h"

/*@ predicate Tabled(integer asked, ace_token_response r) =
      UploadTable(asked, r.token_upload.kind != ACE_ABSENT ? r.token_upload.number : NO_UPLOAD,
                  r.access_token.kind != ACE_ABSENT, r.token_hash.kind != ACE_ABSENT,
                  r.from_rs.kind != ACE_ABSENT);
*/

/* Every response leaves through here. The ghost argument is the request's token_upload. */
/*@ requires ReadableTokenResponse(response) && Writable(out);
    requires issuance: Tabled(asked, response);
    assigns out.data[0 .. out.size - 1];
    ensures Readable(\result);
*/
static ace_bytes put_response(ace_token_response response,
                              ace_buffer out) /*@ ghost (int64_t asked) */
{
    return ace_written(ace_token_response_encode(0, response, out), out);
}

/*@ assigns \nothing;
    ensures \result.kind == (present != 0 ? kind : ACE_ABSENT) && \result.bytes == bytes;
*/
static ace_item item_if(bool present, uint32_t kind, ace_bytes bytes)
{
    ace_item item = {present ? kind : ACE_ABSENT, bytes, 0};
    return item;
}

/*@ requires number >= 0;
    assigns \nothing;
    ensures \result.kind == (present != 0 ? ACE_UINT : ACE_ABSENT) && \result.number == number;
    ensures Readable(\result.bytes);
*/
static ace_item number_if(bool present, int64_t number)
{
    ace_item item = {present ? ACE_UINT : ACE_ABSENT, {0, 0}, number};
    return item;
}

ace_bytes ace_as_write_upload(ace_decision decision, ace_bytes token, ace_as_work *work)
{
    if (!ace_with(ACE_PART_WORKFLOW) || !decision.workflow.uploads ||
        decision.profile == ACE_PROFILE_COAP_DTLS)
        return ace_view(token.data, decision.workflow.uploads ? token.size : 0);
    bool first = decision.binding == ACE_BIND_FRESH;
    ace_to_rs relayed = ace_to_rs_decode(decision.workflow.to_rs);
    ace_authz_request post = {true, ace_item_of(ACE_BYTES, token),
                              item_if(first, ACE_BYTES, relayed.nonce1.bytes),
                              item_if(first, ACE_BYTES, relayed.client_recipient_id.bytes)};
    ace_buffer out = ace_room(work->claims, ACE_MAX_TOKEN);
    return ace_written(ace_authz_request_encode(0, post, out), out);
}

typedef struct {
    ace_item rs_cnf2;
    ace_item audience2;
    ace_item anchor_cnf;
} server_keys;

/* Sections 3.4 and 3.5 of the workflow draft. */
/*@ requires ValidPolicy(policy);
    assigns \nothing;
    ensures Readable(\result.rs_cnf2.bytes) && Readable(\result.audience2.bytes);
    ensures Readable(\result.anchor_cnf.bytes);
    ensures issuance: \result.rs_cnf2.kind != ACE_ABSENT ==>
      public_key != 0 && policy->group != 0 && \result.audience2.kind != ACE_ABSENT;
    ensures issuance: \result.anchor_cnf.kind != ACE_ABSENT ==> public_key != 0;
*/
static server_keys server_keys_of(const ace_policy *policy, bool public_key)
{
    bool named = public_key && policy->group && policy->member_names.size > 0;
    server_keys keys = {
        item_if(named && policy->member_keys.size > 0, ACE_ARRAY, policy->member_keys),
        item_if(named, ACE_ARRAY, policy->member_names),
        item_if(public_key && policy->anchors.size > 0, ACE_ARRAY, policy->anchors)};
    return keys;
}

ace_bytes ace_as_write_response(const ace_policy *policy, ace_decision decision, ace_issued issued,
                                ace_bytes cnf, ace_buffer out)
{
    bool public_key = decision.binding == ACE_BIND_PUBLIC;
    bool uploads = issued.upload.size > 0;
    bool narrowed = !ace_same(issued.scope, decision.asked_scope); /* RFC 6749 section 5.1 */
    bool starts_series = issued.series_id.size > 0 && !decision.workflow.continues;
    bool names_profile =
        decision.wants_profile || decision.profile == ACE_PROFILE_COAP_DTLS || uploads;
    server_keys keys = server_keys_of(policy, public_key);
    ace_item absent = number_if(false, 0);
    ace_token_response response = {
        .valid = true,
        .access_token = item_if(true, ACE_BYTES, issued.token),
        .expires_in = number_if(true, issued.lifetime),
        .cnf = item_if(decision.binding == ACE_BIND_FRESH, ACE_MAP, cnf),
        .scope = item_if(narrowed, issued.aif ? ACE_BYTES : ACE_TEXT, issued.scope),
        .token_type = absent,
        .ace_profile = names_profile ? ace_item_number(decision.profile) : absent,
        .rs_cnf = item_if(public_key && cnf.size > 0, ACE_MAP, cnf),
        .token_upload = number_if(uploads, ACE_UPLOAD_FAILED),
        .token_hash = absent,
        .from_rs = absent,
        .rs_cnf2 = keys.rs_cnf2,
        .audience2 = keys.audience2,
        .anchor_cnf = keys.anchor_cnf,
        .token_series_id = item_if(starts_series, ACE_BYTES, issued.series_id)};
    return put_response(response, out) /*@ ghost (decision.workflow.asked) */;
}

/* N2 and ID2, and nothing else that the RS sent (section 3.3.1). */
/*@ requires Readable(answer) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Readable(\result);
*/
static ace_bytes write_from_rs(ace_bytes answer, ace_buffer out)
{
    ace_authz_response nonces = ace_authz_response_decode(answer);
    bool usable = nonces.valid && nonces.nonce2.bytes.size > 0 &&
                  nonces.nonce2.bytes.size <= ACE_MAX_NONCE &&
                  nonces.server_recipient_id.bytes.size <= ACE_MAX_ID;
    return ace_written(usable ? ace_authz_response_encode(0, nonces, out) : 0, out);
}

/*@ requires Readable(request);
    assigns \nothing;
    ensures issuance: \result != NO_UPLOAD ==> \result == UploadAsked(request.data, request.size);
*/
static int64_t upload_asked(ace_bytes request)
{
    ace_token_request decoded = ace_token_request_decode(request);
    return decoded.valid && decoded.token_upload.kind != ACE_ABSENT ? decoded.token_upload.number
                                                                    : -1;
}

/*@ requires ReadableTokenResponse(response) && Readable(hash) && Readable(from_rs) && Writable(out);
    requires ACE_WANTS_NOTHING <= asked <= ACE_WANTS_TOKEN;
    assigns out.data[0 .. out.size - 1];
    ensures Readable(\result);
*/
static ace_bytes write_success(ace_token_response response, int64_t asked, ace_bytes hash,
                               ace_bytes from_rs, ace_buffer out)
{
    response.access_token =
        item_if(asked == ACE_WANTS_TOKEN, ACE_BYTES, response.access_token.bytes);
    response.token_upload = number_if(true, ACE_UPLOAD_SUCCEEDED);
    response.token_hash = item_if(asked == ACE_WANTS_HASH, ACE_BYTES, hash);
    response.from_rs = item_if(from_rs.size > 0, ACE_BYTES, from_rs);
    return put_response(response, out) /*@ ghost (asked) */;
}

ace_bytes ace_as_uploaded(ace_bytes request, ace_bytes failure, ace_bytes answer, ace_as_work *work,
                          ace_buffer out)
{
    int64_t asked = upload_asked(request);
    ace_token_response response = ace_token_response_decode(failure);
    if (asked < ACE_WANTS_NOTHING || asked > ACE_WANTS_TOKEN || !response.valid ||
        response.token_upload.number != ACE_UPLOAD_FAILED)
        return failure;
    bool relays =
        response.ace_profile.number == ACE_PROFILE_COAP_OSCORE && response.cnf.kind != ACE_ABSENT;
    ace_bytes from_rs = write_from_rs(ace_view(answer.data, relays ? answer.size : 0),
                                      ace_room(work->cnf, sizeof work->cnf));
    if ((relays && from_rs.size == 0) ||
        (asked == ACE_WANTS_HASH &&
         ace_token_hash(response.access_token.bytes, work->cti) != ACE_OK))
        return failure;
    ace_bytes success =
        write_success(response, asked, ace_view(work->cti, ACE_TOKEN_HASH_SIZE), from_rs, out);
    return success.size > 0 ? success : failure;
}

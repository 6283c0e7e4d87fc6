#include "as/workflow.h"

#include "base/bytes.h"
#include "wire/token_endpoint.h"
#include "wire/workflow.h"

ace_bytes ace_as_series_id(ace_bytes request)
{
    ace_token_request decoded = ace_token_request_decode(request);
    ace_bytes id = decoded.token_series_id.bytes;
    return ace_view(id.data, decoded.valid ? id.size : 0);
}

/*@ requires Readable(to_rs);
    assigns \nothing;
    ensures \result != 0 <==> Relayable(to_rs.data, to_rs.size);
*/
static bool relayable(ace_bytes to_rs)
{
    ace_to_rs relayed = ace_to_rs_decode(to_rs);
    return relayed.valid && relayed.nonce1.bytes.size > 0 &&
           relayed.nonce1.bytes.size <= ACE_MAX_NONCE &&
           relayed.client_recipient_id.bytes.size <= ACE_MAX_ID;
}

/* The ghost argument is the encoding that the request was decoded from. */
/*@ requires Field(upload, in.data, in.size, ACE_TOKEN_REQUEST_TOKEN_UPLOAD);
    requires Field(to_rs, in.data, in.size, ACE_TOKEN_REQUEST_TO_RS) && Readable(to_rs.bytes);
    requires relays != 0 <==> NeedsNonces(policy, in.data, in.size);
    assigns \nothing;
    ensures \result != 0 <==> UploadFits(policy, in.data, in.size);
*/
static bool upload_fits(bool relays, ace_item upload,
                        ace_item to_rs) /*@ ghost (const ace_policy *policy, ace_bytes in) */
{
    if (upload.kind == ACE_ABSENT)
        return to_rs.kind == ACE_ABSENT;
    return upload.number >= ACE_WANTS_NOTHING && upload.number <= ACE_WANTS_TOKEN &&
           (to_rs.kind == ACE_ABSENT || !relays || relayable(to_rs.bytes));
}

/*@ requires ValidPolicy(policy) && Readable(id.bytes);
    requires Field(id, in.data, in.size, ACE_TOKEN_REQUEST_TOKEN_SERIES_ID);
    requires public_key != 0 <==> BindsPublic(policy, in.data, in.size);
    assigns \nothing;
    ensures \result != 0 <==> SeriesFits(policy, in.data, in.size);
*/
static bool series_fits(const ace_policy *policy, bool public_key,
                        ace_item id) /*@ ghost (ace_bytes in) */
{
    return id.kind == ACE_ABSENT ||
           (public_key && ace_as_keeps_series(policy) && policy->series_id.size > 0 &&
            ace_same(id.bytes, policy->series_id));
}

ace_workflow ace_as_check_workflow(const ace_policy *policy, ace_profile_id profile,
                                   uint32_t binding, ace_bytes request)
{
    ace_token_request decoded = ace_token_request_decode(request);
    ace_item upload = decoded.token_upload;
    bool relays = profile != ACE_PROFILE_COAP_DTLS && binding == ACE_BIND_FRESH;
    bool public_key = binding == ACE_BIND_PUBLIC;
    bool fits = upload_fits(relays, upload, decoded.to_rs) /*@ ghost (policy, request) */ &&
                series_fits(policy, public_key, decoded.token_series_id) /*@ ghost (request) */;
    ace_status status = !fits                          ? ACE_INVALID_REQUEST
                        : policy->group && !public_key ? ACE_INCOMPATIBLE_PROFILES
                                                       : ACE_OK;
    bool uploads = ace_with(ACE_PART_WORKFLOW) && fits && policy->workflow && policy->reachable &&
                   !policy->group && upload.kind != ACE_ABSENT &&
                   (!relays || decoded.to_rs.kind != ACE_ABSENT);
    ace_workflow workflow = {status, uploads, decoded.token_series_id.kind != ACE_ABSENT,
                             upload.kind != ACE_ABSENT ? upload.number : -1, decoded.to_rs.bytes};
    return workflow;
}

/* A posted token, from its bytes to its verdict. */
#include <acecore/rs_revocation.h>

#include "base/bytes.h"
#include "token/claims.h"
#include "token/open.h"
#include "wire/authz_info.h"
#include "wire/revocation.h"

typedef struct {
    ace_status form;
    bool parameters_fit;
    ace_bytes token;
    ace_bytes nonce1;
    ace_bytes client_id;
} posting;

/*@ requires Readable(post);
    assigns \nothing;
    ensures Readable(\result.token) && Readable(\result.nonce1) && Readable(\result.client_id);
    ensures form:       FormVerdict(\result.form, post.data, post.size);
    ensures parameters: \result.form == ACE_OK ==>
      (\result.parameters_fit != 0 <==> ParametersFit(use, post.data, post.size));
    ensures token:      \result.form == ACE_OK ==> \result.token.size <= ACE_MAX_TOKEN &&
      BytesOf(\result.token, post.data, post.size, ACE_AUTHZ_REQUEST_ACCESS_TOKEN);
*/
static posting read_post(uint32_t use, ace_bytes post)
{
    posting p = {0};
    p.form = ACE_TOO_LARGE;
    if (post.size > ACE_MAX_MESSAGE)
        return p;
    ace_authz_request request = ace_authz_request_decode(post);
    p.token = request.access_token.bytes;
    p.form = !request.valid                 ? ACE_NOT_A_TOKEN
             : p.token.size > ACE_MAX_TOKEN ? ACE_TOO_LARGE
                                            : ACE_OK;
    p.parameters_fit = true;
    if (use != ACE_FOR_NEW_CONTEXT)
        return p;

    p.nonce1 = request.nonce1.bytes;
    p.client_id = request.client_recipient_id.bytes;
    p.parameters_fit = p.nonce1.size > 0 && p.nonce1.size <= ACE_MAX_NONCE &&
                       request.client_recipient_id.kind != ACE_ABSENT &&
                       p.client_id.size <= ACE_MAX_ID;
    return p;
}

/*@ requires ValidRs(rs) && Readable(post) && \valid(work) && use <= ACE_FOR_UPDATE;
    assigns work->plain[0 .. ACE_MAX_TOKEN - 1], work->aad[0 .. ACE_MAX_AAD - 1];
    ensures ReadableVerdict(\result);
    ensures priority: Judged{Pre, Post}(\result, rs, now, use, post);
    ensures rights:   \result.status == ACE_OK ==> Granted(\result, rs, now, use);
    ensures source:   \result.timing.introspected == 0;
*/
static ace_verdict judge(const ace_rs *rs, int64_t now, uint32_t use, ace_bytes post,
                         ace_rs_work *work)
{
    posting p = read_post(use, post);
    ace_verdict refused = {0};
    refused.status = p.form;
    if (p.form != ACE_OK)
        return refused;

    ace_opening opening = ace_token_unwrap(rs->config, p.token, work);
    refused.status = opening.status;
    refused.opening = opening;
    if (opening.status != ACE_OK)
        return refused;

    ace_checked c = ace_claims_check(rs, opening.outer, now, use, p.token, false, opening.claims);
    //@ assert claims: PlaintextVerdict(c.status, rs, now, use, opening, c.timing);
    ace_status status = c.status == ACE_OK && !p.parameters_fit ? ACE_BAD_PARAMETERS : c.status;
    ace_verdict v = {status, opening, c.timing, c.rights, c.material, p.nonce1, p.client_id};
    return v;
}

ace_verdict ace_rs_judge(const ace_rs *rs, int64_t now, ace_bytes post, ace_rs_work *work)
{
    return judge(rs, now, ACE_FOR_NEW_CONTEXT, post, work);
}

ace_verdict ace_rs_judge_update(const ace_rs *rs, int64_t now, ace_bytes post, ace_rs_work *work)
{
    return judge(rs, now, ACE_FOR_UPDATE, post, work);
}

ace_bytes ace_rs_posted_token(ace_bytes post)
{
    posting p = read_post(ACE_FOR_UPDATE, post);
    return ace_view(p.token.data, p.form == ACE_OK ? p.token.size : 0);
}

bool ace_rs_is_update(ace_bytes post)
{
    ace_authz_request request = ace_authz_request_decode(post);
    return request.valid && request.nonce1.kind == ACE_ABSENT;
}

ace_result ace_rs_ask(ace_bytes token, ace_buffer out)
{
    ace_introspection_request request;
    request.valid = true;
    request.token = ace_item_of(ACE_BYTES, token);
    return ace_finish(ace_introspection_request_encode(0, request, out));
}

ace_verdict ace_rs_judge_answer(const ace_rs *rs, int64_t now, bool update, ace_bytes post,
                                ace_bytes answer)
{
    uint32_t use = update ? ACE_FOR_UPDATE : ACE_FOR_NEW_CONTEXT;
    posting p = read_post(use, post);
    ace_status active = ace_claims_active(rs->config, answer);
    ace_verdict refused = {0};
    refused.status = p.form != ACE_OK ? p.form : active;
    if (refused.status != ACE_OK)
        return refused;

    ace_opening opening = {0};
    opening.claims = answer;
    ace_checked c = ace_claims_check(rs, 0, now, use, p.token, true, answer);
    //@ assert claims: PlaintextVerdict(c.status, rs, now, use, opening, c.timing);
    ace_status status = c.status == ACE_OK && !p.parameters_fit ? ACE_BAD_PARAMETERS : c.status;
    ace_verdict v = {status, opening, c.timing, c.rights, c.material, p.nonce1, p.client_id};
    return v;
}

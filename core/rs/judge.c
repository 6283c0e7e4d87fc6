/* A posted token, from its bytes to its verdict. */
#include "rs/judge.h"

#include <acecore/rs_revocation.h>

#include "base/bytes.h"
#include "rs/open.h"
#include "wire/authz_info.h"
#include "wire/revocation.h"

typedef struct {
    ace_status form;
    bool parameters_fit;
    ace_bytes token;
    ace_bytes nonce1;
    ace_bytes id1;
} posting;

/*@ requires Readable(post);
    assigns \nothing;
    ensures Readable(\result.token) && Readable(\result.nonce1) && Readable(\result.id1);
    ensures form:       FormVerdict(\result.form, post.data, post.size);
    ensures parameters: \result.form == ACE_OK ==>
      (\result.parameters_fit != 0 <==> ParametersFit(use, post.data, post.size));
    ensures token:      \result.form == ACE_OK ==> \result.token.size <= ACE_MAX_TOKEN &&
      BytesOf(\result.token, post.data, post.size, ACE_AUTHZ_REQUEST_ACCESS_TOKEN);
    ensures keys:       \result.form == ACE_OK && use == NEW_CONTEXT ==>
      BytesOf(\result.nonce1, post.data, post.size, ACE_AUTHZ_REQUEST_NONCE1) &&
      BytesOf(\result.id1, post.data, post.size, ACE_AUTHZ_REQUEST_CLIENT_RECIPIENT_ID);
*/
static ACE_APART posting read_post(uint32_t use, ace_bytes post)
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
    p.id1 = request.client_recipient_id.bytes;
    p.parameters_fit = p.nonce1.size > 0 && p.nonce1.size <= ACE_MAX_NONCE &&
                       request.client_recipient_id.kind != ACE_ABSENT && p.id1.size <= ACE_MAX_ID;
    return p;
}

void ace_rs_rule_on(const ace_rs *rs, int64_t now, uint32_t use, ace_bytes post, ace_rs_work *work,
                    ace_verdict *ruling)
{
    posting p = read_post(use, post);
    ruling->status = p.form;
    if (p.form != ACE_OK)
        return;
    ruling->nonce1 = p.nonce1;
    ruling->id1 = p.id1;
    ace_token_unwrap(rs->config, p.token, work, ruling);
    if (ruling->status != ACE_OK)
        return;

    ace_claims_check(rs, now, use, p.token, false, ruling);
    if (ruling->status == ACE_OK && !p.parameters_fit)
        ruling->status = ACE_BAD_PARAMETERS;
}

ace_verdict ace_rs_judge(const ace_rs *rs, int64_t now, ace_bytes post, ace_rs_work *work)
{
    ace_verdict verdict = {0};
    ace_rs_rule_on(rs, now, ACE_FOR_NEW_CONTEXT, post, work, &verdict);
    return verdict;
}

ace_verdict ace_rs_judge_update(const ace_rs *rs, int64_t now, ace_bytes post, ace_rs_work *work)
{
    ace_verdict verdict = {0};
    ace_rs_rule_on(rs, now, ACE_FOR_UPDATE, post, work, &verdict);
    return verdict;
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

ace_result ace_rs_write_introspection(ace_bytes token, ace_buffer out)
{
    ace_introspection_request request;
    request.valid = true;
    request.token = ace_item_of(ACE_BYTES, token);
    return ace_finish(ace_introspection_request_encode(0, request, out));
}

void ace_rs_rule_on_answer(const ace_rs *rs, int64_t now, uint32_t use, ace_bytes post,
                           ace_bytes answer, ace_verdict *ruling)
{
    posting p = read_post(use, post);
    ace_status active = ace_claims_active(rs->config, answer);
    ruling->status = p.form != ACE_OK ? p.form : active;
    if (ruling->status != ACE_OK)
        return;
    ruling->nonce1 = p.nonce1;
    ruling->id1 = p.id1;
    ruling->opening.outer = 0;
    ruling->opening.claims = answer;
    ace_claims_check(rs, now, use, p.token, true, ruling);
    if (ruling->status == ACE_OK && !p.parameters_fit)
        ruling->status = ACE_BAD_PARAMETERS;
}

ace_verdict ace_rs_judge_answer(const ace_rs *rs, int64_t now, bool update, ace_bytes post,
                                ace_bytes answer)
{
    ace_verdict verdict = {0};
    ace_rs_rule_on_answer(rs, now, update ? ACE_FOR_UPDATE : ACE_FOR_NEW_CONTEXT, post, answer,
                          &verdict);
    return verdict;
}

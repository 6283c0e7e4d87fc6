#include <acecore/token_readers.h>

#include "base/bytes.h"
#include "token/aif.h"
#include "token/pop.h"
#include "wire/authz_info.h"
#include "wire/cnf.h"
#include "wire/cwt.h"
#include "wire/token_endpoint.h"
#include "wire/workflow.h"

/*@ assigns \nothing; */
static ace_stated_number number_stated(ace_item item)
{
    ace_stated_number number = {item.kind != ACE_ABSENT, item.number};
    return number;
}

/*@ requires Readable(cnf);
    assigns \nothing;
    ensures \result <= ACE_CNF_KEY;
*/
static uint32_t form_of_cnf(ace_bytes cnf)
{
    ace_confirmation read = ace_confirmation_decode(cnf);
    if (!read.valid)
        return ACE_CNF_INVALID;
    if (read.osc.valid)
        return ACE_CNF_MATERIAL;
    return read.kid.kind != ACE_ABSENT ? ACE_CNF_KID : ACE_CNF_KEY;
}

ace_claims_summary ace_claims_summarise(ace_bytes claims)
{
    ace_claims read = ace_claims_decode(claims);
    ace_pop_key key = ace_pop_from_cnf(read.cnf.bytes);
    ace_claims_summary summary = {.exp = number_stated(read.exp),
                                  .nbf = number_stated(read.nbf),
                                  .exi = number_stated(read.exi),
                                  .profile = number_stated(read.ace_profile),
                                  .cnonce = read.cnonce.bytes,
                                  .cnf = form_of_cnf(read.cnf.bytes),
                                  .names_dtls_key = key.type != ACE_KEY_NONE && key.key.size == 0};
    return summary;
}

bool ace_post_has_nonce(ace_bytes post)
{
    return ace_authz_request_decode(post).nonce1.kind != ACE_ABSENT;
}

/*@ requires Readable(item.bytes);
    assigns \nothing;
    ensures Readable(\result);
*/
static ace_bytes remark_in(ace_item item)
{
    return ace_view(item.bytes.data, item.kind == ACE_TEXT ? item.bytes.size : 0);
}

ace_error_summary ace_error_summarise(ace_bytes payload)
{
    ace_bytes none = ace_view(payload.data, 0);
    ace_problem_details details = ace_problem_details_decode(payload);
    if (details.valid) {
        ace_error_summary problem = {
            true,
            details.ace_error.error_code.number,
            {remark_in(details.title), remark_in(details.detail), remark_in(details.instance)}};
        return problem;
    }
    ace_error_response plain = ace_error_response_decode(payload);
    ace_error_summary error = {
        true,
        plain.error.number,
        {remark_in(plain.error_description), remark_in(plain.error_uri), none}};
    ace_error_summary absent = {false, 0, {none, none, none}};
    return plain.valid ? error : absent;
}

ace_result ace_permission_write(ace_permission permission, ace_buffer out)
{
    ace_result refused = {ACE_BAD_SETUP, 0};
    if (permission.method < ACE_GET || permission.method > ACE_IPATCH)
        return refused;
    return ace_finish(ace_aif_write(&permission, 1, 1, 0, out));
}

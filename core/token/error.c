/* Error payloads (RFC 9200 section 5.8.3, and section 5 of the workflow draft). */
#include <acecore/error.h>

#include "base/bytes.h"
#include "wire/token_endpoint.h"
#include "wire/workflow.h"

/* The OAuth error that says most about a refusal, or ACE_OK. */
/*@ assigns \nothing;
    ensures \result == ACE_OK || \result / 256 > ACE_OAUTH_ERRORS;
*/
static ace_status as_oauth(ace_status status)
{
    uint32_t number = status / 256;
    if (number >= ACE_INVALID_REQUEST / 256 && number <= ACE_INCOMPATIBLE_PROFILES / 256)
        return status;
    if (status == ACE_UNKNOWN_SCOPE)
        return ACE_INVALID_SCOPE;
    if (status == ACE_BAD_CNF)
        return ACE_UNSUPPORTED_POP_KEY;
    bool of_token = (number > 0 && number <= ACE_INACTIVE / 256 && status != ACE_TOO_MANY) ||
                    status == ACE_TOO_LONG_LIVED;
    return of_token ? ACE_INVALID_REQUEST : ACE_OK;
}

ace_bytes ace_error_write(ace_status status, bool problem, ace_buffer out)
{
    ace_status error = as_oauth(status);
    if (error == ACE_OK)
        return ace_written(0, out);
    ace_item code = ace_item_number(error / 256 - ACE_OAUTH_ERRORS);
    ace_item absent = {0};
    if (problem) {
        ace_problem_details details = {true, {true, code}, absent, absent, absent};
        return ace_written(ace_problem_details_encode(0, details, out), out);
    }
    ace_error_response response = {true, code, absent, absent};
    return ace_written(ace_error_response_encode(0, response, out), out);
}

ace_status ace_error_read(ace_bytes payload)
{
    ace_error_response response = ace_error_response_decode(payload);
    ace_problem_details details = ace_problem_details_decode(payload);
    int64_t code = details.valid    ? details.ace_error.error_code.number
                   : response.valid ? response.error.number
                                    : 0;
    if (code < 1 || code > 8)
        return ACE_AS_REFUSED;
    uint32_t number = ACE_OAUTH_ERRORS + (uint32_t)code;
    return number == ACE_INVALID_CLIENT / 256 ? ACE_INVALID_CLIENT : number * 256 + ACE_CODE(4, 0);
}

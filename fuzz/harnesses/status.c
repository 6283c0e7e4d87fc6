/* Any number as a status: those of the table have their own name, sentence and error code. */
#include <string.h>

#include "acecore/error.h"
#include "fuzz/support/harness.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/script.h"
#include "fuzz/support/tree.h"

extern const record record_error_response, record_problem_details;

static const record *const forms[] = {&record_error_response, &record_problem_details};

/* What a peer learns of a refusal. */
static ace_status told_as(ace_status status)
{
    if (status >= ACE_INVALID_REQUEST && status <= ACE_INCOMPATIBLE_PROFILES)
        return status;
    if (status == ACE_UNKNOWN_SCOPE || status == ACE_BAD_CNF)
        return status == ACE_BAD_CNF ? ACE_UNSUPPORTED_POP_KEY : ACE_INVALID_SCOPE;
    bool of_token =
        (status <= ACE_INACTIVE && status != ACE_TOO_MANY) || status == ACE_TOO_LONG_LIVED;
    return of_token ? ACE_INVALID_REQUEST : ACE_AS_REFUSED;
}

HARNESS(status)
{
    while (input.size > 0) {
        ace_status status = (ace_status)take_number(&input, 2);
        bool named = strcmp(ace_status_name(status), ace_status_name(UINT32_MAX)) != 0;
        bool explained = strcmp(ace_status_sentence(status), ace_status_sentence(UINT32_MAX)) != 0;
        EXPECT("status", named == explained);
        if (!named || status == ACE_OK)
            continue;
        EXPECT("status", ace_status_code(status) / 32 == 4 || ace_status_code(status) / 32 == 5);
        for (int problem = 0; problem < 2; problem++) {
            ace_bytes error = ace_error_write(status, problem, room(8));
            EXPECT("status", ace_error_read(error) == told_as(status));
            EXPECT("status", error.size == 0 || tree_meets(tree_load(error), forms[problem]));
        }
    }
}

/* What a request for the revocation list asks for, and gets (RFC 9770 sections 6.3 and 9). */
#include <acecore/as_server.h>

#include "base/bytes.h"
#include "wire/revocation_keys.h"

static const uint8_t diff_name[] = "diff";
static const uint8_t cursor_name[] = "cursor";
static const uint8_t period_name[] = "c.pmax";

/* The number after "name=". One beyond INT64_MAX gives `too_large`. */
/*@ requires Readable(parameter) && name_size <= parameter.size;
    assigns \nothing;
*/
static int64_t parameter_value(ace_bytes parameter, uint32_t name_size, int64_t too_large)
{
    if (parameter.size - name_size < 2)
        return ACE_TRL_INVALID;
    int64_t value = 0;
    bool fits = true;
    /*@ loop invariant i <= parameter.size && 0 <= value;
        loop assigns i, value, fits;
        loop variant parameter.size - i;
    */
    for (uint32_t i = name_size + 1; i < parameter.size; i++) {
        int64_t digit = (int64_t)parameter.data[i] - '0';
        if (digit < 0 || digit > 9)
            return ACE_TRL_INVALID;
        if (value > INT64_MAX / 10 || value * 10 > INT64_MAX - digit)
            fits = false;
        else
            value = value * 10 + digit;
    }
    return fits ? value : too_large;
}

/*@ requires Readable(parameter) && Readable(name);
    assigns \nothing;
    ensures \result != 0 ==> parameter.size >= name.size;
*/
static bool is_parameter(ace_bytes parameter, ace_bytes name)
{
    return parameter.size >= name.size && ace_same(ace_view(parameter.data, name.size), name) &&
           (parameter.size == name.size || parameter.data[name.size] == '=');
}

/* The value of the first parameter with this name. */
/*@ requires Readable(options) && Readable(name);
    assigns \nothing;
*/
static int64_t find_parameter(ace_bytes options, ace_bytes name, int64_t too_large)
{
    ace_option option = {0};
    /*@ loop invariant option.end <= options.size;
        loop assigns option;
        loop variant options.size - option.end;
    */
    for (;;) {
        option = ace_option_next(options, option);
        if (!option.found)
            return ACE_TRL_ABSENT;
        if (option.number == ACE_OPTION_URI_QUERY && is_parameter(option.value, name))
            return parameter_value(option.value, name.size, too_large);
    }
}

ace_trl_query ace_as_trl_query(ace_event event)
{
    int64_t diff =
        find_parameter(event.request.options, ace_view(diff_name, sizeof diff_name - 1), INT64_MAX);
    ace_trl_query query = {diff == ACE_TRL_INVALID ? ACE_INVALID_REQUEST : ACE_OK,
                           diff != ACE_TRL_ABSENT, 0};
    if (diff > 0)
        query.limit = diff < INT32_MAX ? (uint32_t)diff : INT32_MAX;
    return query;
}

ace_trl_request ace_as_trl_request(ace_event event)
{
    ace_bytes options = event.request.options;
    ace_trl_request request;
    request.diff = find_parameter(options, ace_view(diff_name, sizeof diff_name - 1), INT64_MAX);
    request.cursor =
        find_parameter(options, ace_view(cursor_name, sizeof cursor_name - 1), ACE_TRL_INVALID);
    request.period =
        find_parameter(options, ace_view(period_name, sizeof period_name - 1), INT64_MAX);
    return request;
}

/*@ assigns \nothing;
    ensures \result.kind == ACE_TRL_REFUSAL;
*/
static ace_trl_answer trl_refusal(int32_t error, bool names_cursor, int64_t last_index)
{
    ace_trl_answer answer = {ACE_TRL_REFUSAL, {0, 0}, last_index, false, error, names_cursor};
    return answer;
}

ace_trl_answer ace_as_trl_select(ace_trl_request request, ace_trl_span kept, uint32_t batch)
{
    int64_t last_index = kept.end - 1;
    ace_trl_answer answer = {ACE_TRL_FULL, {0, kept.end}, last_index, false, 0, false};
    if (request.diff == ACE_TRL_ABSENT)
        return request.cursor == ACE_TRL_ABSENT ? answer
                                                : trl_refusal(ACE_TRL_INVALID_SET, false, 0);
    if (request.diff < 0)
        return trl_refusal(ACE_TRL_INVALID_VALUE, false, 0);
    if (request.cursor < ACE_TRL_ABSENT)
        return trl_refusal(ACE_TRL_INVALID_VALUE, true, last_index);
    if (kept.end > 0 && request.cursor > last_index)
        return trl_refusal(ACE_TRL_OUT_OF_BOUND, false, 0);
    answer.kind = ACE_TRL_DIFF;
    answer.span = kept;
    if (kept.end == 0) /* section 9.2.1 */
        return answer;
    if (request.cursor >= 0 && request.cursor + 1 < kept.first) { /* section 9.2.3, case A */
        answer.span.first = kept.end;
        answer.cursor = -1;
        answer.more = true;
        return answer;
    }
    /* Of those after the cursor, the latest `diff`; and of these, the eldest `batch`. */
    if (request.cursor >= 0)
        answer.span.first = request.cursor + 1;
    if (request.diff > 0 && request.diff < kept.end - answer.span.first)
        answer.span.first = kept.end - request.diff;
    answer.more = kept.end - answer.span.first > batch;
    if (answer.more)
        answer.span.end = answer.span.first + batch;
    answer.cursor = answer.span.end - 1;
    return answer;
}

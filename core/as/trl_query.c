/* The query of a request for the revocation list (RFC 9770 section 6.3). */
#include <acecore/as_server.h>

#include "base/bytes.h"

static const uint8_t diff_name[] = "diff";

enum { NAME_SIZE = sizeof diff_name - 1, MAX_LIMIT = 1000000 };

/* What follows the parameter's name. */
/*@ requires Readable(parameter) && parameter.size >= NAME_SIZE;
    assigns \nothing;
*/
static ace_trl_query read_diff(ace_bytes parameter)
{
    ace_trl_query refused = {ACE_INVALID_REQUEST, true, 0};
    if (parameter.size < NAME_SIZE + 2)
        return refused;
    uint32_t limit = 0;
    /*@ loop invariant i <= parameter.size && limit <= 10 * MAX_LIMIT;
        loop assigns i, limit;
        loop variant parameter.size - i;
    */
    for (uint32_t i = NAME_SIZE + 1; i < parameter.size; i++) {
        uint32_t digit = parameter.data[i];
        if (digit < '0' || digit > '9')
            return refused;
        if (limit < MAX_LIMIT)
            limit = limit * 10 + (digit - '0');
    }
    ace_trl_query query = {ACE_OK, true, limit};
    return query;
}

/*@ requires Readable(parameter);
    assigns \nothing;
    ensures \result != 0 ==> parameter.size >= NAME_SIZE;
*/
static bool is_diff(ace_bytes parameter)
{
    return parameter.size >= NAME_SIZE &&
           ace_same(ace_view(parameter.data, NAME_SIZE), ace_view(diff_name, NAME_SIZE)) &&
           (parameter.size == NAME_SIZE || parameter.data[NAME_SIZE] == '=');
}

ace_trl_query ace_as_trl_query(ace_event event)
{
    ace_trl_query full = {ACE_OK, false, 0};
    ace_option option = {0};
    /*@ loop invariant option.end <= event.request.options.size;
        loop assigns option;
        loop variant event.request.options.size - option.end;
    */
    for (;;) {
        option = ace_option_next(event.request.options, option);
        if (!option.found)
            return full;
        if (option.number == ACE_OPTION_URI_QUERY && is_diff(option.value))
            return read_diff(option.value);
    }
}

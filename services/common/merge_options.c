#include "merge_options.h"

ace_cursor merge_options(ace_bytes options, const numeric_option *own, size_t count, ace_buffer out)
{
    ace_cursor at = {0};
    ace_option next = ace_option_next(options, (ace_option){0});
    for (size_t i = 0; i < count; i++) {
        for (; next.found && next.number <= own[i].number; next = ace_option_next(options, next))
            if (next.number < own[i].number)
                at = ace_option_put(at, next.number, next.value, out);
        if (own[i].value >= 0)
            at = ace_option_put_uint(at, own[i].number, (uint32_t)own[i].value, out);
    }
    for (; next.found; next = ace_option_next(options, next))
        at = ace_option_put(at, next.number, next.value, out);
    return at;
}

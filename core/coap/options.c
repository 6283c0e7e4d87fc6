#include "coap/options.h"

#include "base/bytes.h"

/*@ assigns \nothing; */
static bool for_proxies(uint32_t number)
{
    return number == ACE_OPTION_URI_HOST || number == ACE_OPTION_URI_PORT ||
           number == ACE_OPTION_HOP_LIMIT || number == ACE_OPTION_PROXY_SCHEME;
}

/*@ assigns \nothing; */
static ACE_HOT bool selected(uint32_t selection, uint32_t number)
{
    switch (selection) {
    case ACE_OUTER:
        return for_proxies(number) || number == ACE_OPTION_OBSERVE;
    case ACE_INNER:
    case ACE_INNER_RESPONSE:
        return !for_proxies(number);
    case ACE_TARGET:
        return for_proxies(number) || number == ACE_OPTION_URI_PATH;
    default:
        return true;
    }
}

uint32_t ace_options_copy(uint32_t at, ace_bytes options, uint32_t selection, ace_option extra,
                          ace_buffer out)
{
    ace_cursor cursor = {at, 0};
    uint32_t end = 0;
    uint32_t number = 0;
    bool pending = extra.found;
    /*@ loop invariant end <= options.size && Within(cursor.size, out);
        loop assigns end, number, cursor, pending, out.data[0 .. out.size - 1];
        loop variant options.size - end + (pending != 0 ? 1 : 0);
    */
    while (end < options.size || pending) {
        ace_option option = ace_option_after(options, end, number);
        bool is_extra = pending && (!option.found || extra.number <= option.number);
        if (!option.found && !is_extra)
            return ACE_FULL;
        ace_bytes value = is_extra ? extra.value : option.value;
        uint32_t own = is_extra ? extra.number : option.number;
        if (is_extra) {
            pending = false;
        } else {
            end = option.end;
            number = own;
        }
        if (selection == ACE_INNER_RESPONSE && own == ACE_OPTION_OBSERVE)
            value.size = 0;
        if (is_extra || selected(selection, own)) {
            cursor.size = ace_option_write(cursor, own, value, out);
            cursor.number = own;
        }
    }
    return cursor.size;
}

/* An option of the wrong length, or repeated where it may not be, counts as unknown. */
/*@ assigns \nothing; */
static bool recognised(ace_option option, bool repeated, bool blocks)
{
    switch (option.number) {
    case ACE_OPTION_URI_PATH:
    case ACE_OPTION_URI_QUERY:
        return option.value.size <= 255;
    case ACE_OPTION_URI_HOST:
        return !repeated && option.value.size >= 1 && option.value.size <= 255;
    case ACE_OPTION_URI_PORT:
    case ACE_OPTION_ACCEPT:
        return !repeated && option.value.size <= 2;
    case ACE_OPTION_BLOCK1:
    case ACE_OPTION_BLOCK2:
        return blocks && !repeated && option.value.size <= 3;
    default:
        return false;
    }
}

ace_status ace_options_check(ace_bytes options, uint32_t which)
{
    ace_option option = {0};
    /*@ loop invariant option.end <= options.size;
        loop assigns option;
        loop variant options.size - option.end;
    */
    for (;;) {
        uint32_t previous = option.number;
        option = ace_option_after(options, option.end, option.number);
        if (!option.found)
            return ACE_OK;
        if (option.number == ACE_OPTION_PROXY_URI || option.number == ACE_OPTION_PROXY_SCHEME)
            return ACE_NO_PROXY;
        bool repeated = option.number == previous;
        /* Other outer options are discarded unread (RFC 8613 section 8.2). */
        if (which == ACE_AROUND ? option.number == ACE_OPTION_OSCORE && repeated
                                : option.number % 2 == 1 &&
                                      !recognised(option, repeated, which == ACE_OWN_WITH_BLOCKS))
            return ACE_BAD_OPTION;
    }
}

/*@ requires Readable(segment);
    assigns \nothing;
*/
static bool has_slash(ace_bytes segment)
{
    /*@ loop invariant i <= segment.size;
        loop assigns i;
        loop variant segment.size - i;
    */
    for (uint32_t i = 0; i < segment.size; i++) {
        if (segment.data[i] == '/')
            return true;
    }
    return false;
}

ace_bytes ace_options_path(ace_bytes options, ace_buffer out)
{
    uint32_t at = 0;
    ace_option option = {0};
    /*@ loop invariant option.end <= options.size && Within(at, out);
        loop assigns option, at, out.data[0 .. out.size - 1];
        loop variant options.size - option.end;
    */
    for (;;) {
        option = ace_option_after(options, option.end, option.number);
        if (!option.found)
            break;
        if (option.number != ACE_OPTION_URI_PATH)
            continue;
        at = has_slash(option.value) ? ACE_FULL : ace_put_byte(at, '/', out);
        at = ace_put(at, option.value, out);
    }
    return ace_written(at == 0 ? ace_put_byte(0, '/', out) : at, out);
}

#include "coap/options.h"

#include "base/bytes.h"

#ifdef ACE_LOGIC
#include "lemmas/reading.acsl"
#endif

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
/*@ assigns \nothing;
    ensures \result != 0 <==> Recognised(option.number, option.value.size, repeated != 0, blocks != 0);
*/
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

/*@ assigns \nothing;
    ensures \result == OptionVerdict(option.number, option.value.size, previous, which == ACE_AROUND, which == ACE_OWN_WITH_BLOCKS);
*/
static ACE_INLINE ace_status check_option(ace_option option, uint32_t previous, uint32_t which)
{
    bool repeated = option.number == previous;
    if (option.number == ACE_OPTION_PROXY_URI || option.number == ACE_OPTION_PROXY_SCHEME)
        return ACE_NO_PROXY;
    /* Other outer options are discarded unread (RFC 8613 section 8.2). */
    bool is_bad =
        which == ACE_AROUND
            ? option.number == ACE_OPTION_OSCORE && repeated
            : option.number % 2 == 1 && !recognised(option, repeated, which == ACE_OWN_WITH_BLOCKS);
    return is_bad ? ACE_BAD_OPTION : ACE_OK;
}

ace_status ace_options_check(ace_bytes options, uint32_t which)
{
    ace_option option = {0};
    /*@ loop invariant option.end <= options.size && option.number <= 65535;
        loop invariant \let around = which == ACE_AROUND; \let blocks = which == ACE_OWN_WITH_BLOCKS;
          OptionsVerdict(Octets(options), option.end, option.number, around, blocks) ==
          OptionsVerdict(Octets(options), 0, 0, around, blocks);
        loop assigns option;
        loop variant options.size - option.end;
    */
    for (;;) {
        uint32_t previous = option.number;
        option = ace_option_after(options, option.end, option.number);
        if (!option.found)
            return ACE_OK;
        ace_status status = check_option(option, previous, which);
        if (status != ACE_OK)
            return status;
    }
}

/*@ requires Readable(segment);
    assigns \nothing;
    ensures \result != 0 <==> HasSlash(Octets(segment));
*/
static bool has_slash(ace_bytes segment)
{
    /*@ loop invariant i <= segment.size && \forall integer j; 0 <= j < i ==> At(Octets(segment), j) != '/';
        loop assigns i;
        loop variant segment.size - i;
    */
    for (uint32_t i = 0; i < segment.size; i++) {
        //@ assert At(Octets(segment), i) == segment.data[i];
        if (segment.data[i] == '/')
            return true;
    }
    return false;
}

ace_bytes ace_options_path(ace_bytes options, ace_buffer out)
{
    uint32_t at = 0;
    ace_option option = {0};
    /*@ loop invariant option.end <= options.size && option.number <= 65535 && Within(at, out);
        loop invariant Apart(options, out) ==> Octets(options) == Octets{Pre}(options);
        loop invariant \let o = Octets{Pre}(options); Apart(options, out) && at != ACE_FULL ==>
          Segments(o, option.end, option.number, Part(out.data, 0, at)) == Segments(o, 0, 0, NoOctets) &&
          (PlainFrom(o, option.end, option.number) ==> PlainFrom(o, 0, 0));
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

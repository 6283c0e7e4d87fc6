/* Reading one option at a time (RFC 7252 section 3.1). */
#include "coap/options.h"

#include "base/bytes.h"
#include "base/numbers.h"

#ifdef ACE_LOGIC
#include "lemmas/hints.acsl"
#include "lemmas/reading.acsl"
#endif

/* A delta or a length, with its extension. */
typedef struct {
    bool ok;
    uint32_t value;
    uint32_t next;
} extended;

/*@ requires Readable(in) && at <= in.size && nibble < 16;
    assigns \nothing;
    ensures at <= \result.next <= in.size && \result.value <= ACE_TWO_BYTE_BASE + 65535;
    ensures \result.ok != 0 <==> nibble < 15 && at + ExtensionSize(nibble) <= in.size;
    ensures \result.ok != 0 ==> \result.next == at + ExtensionSize(nibble) && \result.value == Extended(Octets(in), at, nibble);
*/
static ACE_HOT extended read_extended(ace_bytes in, uint32_t at, uint32_t nibble)
{
    extended e = {nibble < ACE_ONE_BYTE, nibble, at};
    if (nibble == ACE_ONE_BYTE && in.size - at >= 1) {
        e.ok = true;
        e.value = ACE_ONE_BYTE + (uint32_t)in.data[at];
        e.next = at + 1;
    } else if (nibble == ACE_TWO_BYTES && in.size - at >= 2) {
        e.ok = true;
        e.value = ACE_TWO_BYTE_BASE + in.data[at] * 256u + in.data[at + 1];
        e.next = at + 2;
    }
    return e;
}

ace_option ace_option_after(ace_bytes options, uint32_t end, uint32_t number)
{
    ace_option option = {0};
    if (end >= options.size || number > ACE_MAX_OPTION)
        return option;

    uint32_t first = options.data[end];
    extended delta = read_extended(options, end + 1, first / 16);
    extended length = read_extended(options, delta.next, first % 16);
    //@ assert first == At(Octets(options), end);
    //@ assert delta.ok != 0 && length.ok != 0 <==> OptionHead(Octets(options), end);
    /*@ assert delta.ok != 0 && length.ok != 0 ==> length.next == ValueAt(Octets(options), end) &&
          length.next + length.value == OptionEnd(Octets(options), end) &&
          number + delta.value == OptionNumber(Octets(options), end, number); */
    if (!delta.ok || !length.ok || length.value > options.size - length.next ||
        number + delta.value > ACE_MAX_OPTION)
        return option;

    option.found = true;
    option.number = number + delta.value;
    option.value = ace_subview(options, length.next, length.value);
    option.end = length.next + length.value;
    return option;
}

ace_option ace_option_next(ace_bytes options, ace_option previous)
{
    return ace_option_after(options, previous.end, previous.number);
}

ace_option ace_option_find(ace_bytes options, uint32_t number)
{
    ace_option none = {0};
    ace_option option = none;
    /*@ loop invariant option.end <= options.size && option.number <= 65535;
        loop invariant Find(Octets(options), option.end, option.number, number) == Find(Octets(options), 0, 0, number);
        loop assigns option;
        loop variant options.size - option.end;
    */
    for (;;) {
        option = ace_option_after(options, option.end, option.number);
        if (option.number > number) /* they come in order */
            option = none;
        if (!option.found || option.number == number)
            return option;
    }
}

int64_t ace_option_uint(ace_bytes options, uint32_t number)
{
    ace_option option = ace_option_find(options, number);
    if (!option.found || option.value.size > 4)
        return -1;
    //@ ghost big_endian(option.value.data, option.value.size);
    return (int64_t)ace_big_endian(option.value);
}

/* One option at a time (RFC 7252 section 3.1). */
#include "coap/options.h"

#include "base/bytes.h"
#include "base/numbers.h"

enum { ONE_BYTE = 13, TWO_BYTES = 14, TWO_BYTE_BASE = 269, MAX_NUMBER = 65535 };

/* A delta or a length, with its extension. */
typedef struct {
    bool ok;
    uint32_t value;
    uint32_t next;
} extended;

/*@ requires Readable(in) && at <= in.size && nibble < 16;
    assigns \nothing;
    ensures at <= \result.next <= in.size && \result.value <= TWO_BYTE_BASE + 65535;
*/
static ACE_HOT extended read_extended(ace_bytes in, uint32_t at, uint32_t nibble)
{
    extended e = {nibble < ONE_BYTE, nibble, at};
    if (nibble == ONE_BYTE && in.size - at >= 1) {
        e.ok = true;
        e.value = ONE_BYTE + (uint32_t)in.data[at];
        e.next = at + 1;
    } else if (nibble == TWO_BYTES && in.size - at >= 2) {
        e.ok = true;
        e.value = TWO_BYTE_BASE + in.data[at] * 256u + in.data[at + 1];
        e.next = at + 2;
    }
    return e;
}

ace_option ace_option_after(ace_bytes options, uint32_t end, uint32_t number)
{
    ace_option option = {0};
    if (end >= options.size || number > MAX_NUMBER)
        return option;

    uint32_t first = options.data[end];
    extended delta = read_extended(options, end + 1, first / 16);
    extended length = read_extended(options, delta.next, first % 16);
    if (!delta.ok || !length.ok || length.value > options.size - length.next ||
        number + delta.value > MAX_NUMBER)
        return option;

    option.found = true;
    option.number = number + delta.value;
    option.value = ace_view(options.data + length.next, length.value);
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
    /*@ loop invariant option.end <= options.size;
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
    return (int64_t)ace_big_endian(option.value);
}

/*@ assigns \nothing;
    ensures \result <= TWO_BYTES && (\result == ONE_BYTE ==> value >= ONE_BYTE);
    ensures \result == TWO_BYTES ==> value >= TWO_BYTE_BASE;
*/
static uint32_t nibble_for(uint32_t value)
{
    return value < ONE_BYTE ? value : value < TWO_BYTE_BASE ? ONE_BYTE : TWO_BYTES;
}

/*@ requires Writable(out) && Within(at, out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
*/
static ACE_HOT uint32_t put_extension(uint32_t at, uint32_t value, ace_buffer out)
{
    if (value < ONE_BYTE)
        return at;
    if (value < TWO_BYTE_BASE)
        return ace_put_byte(at, value - ONE_BYTE, out);
    return ace_put_number(at, value - TWO_BYTE_BASE, 2, out);
}

/*@ requires Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
*/
static ACE_HOT uint32_t put_option_head(ace_cursor at, uint32_t number, uint32_t length,
                                        ace_buffer out)
{
    if (number < at.number || number > MAX_NUMBER || length > MAX_NUMBER)
        return ACE_FULL;
    uint32_t delta = number - at.number;
    uint32_t next = ace_put_byte(at.size, nibble_for(delta) * 16 + nibble_for(length), out);
    return put_extension(put_extension(next, delta, out), length, out);
}

uint32_t ace_option_write(ace_cursor at, uint32_t number, ace_bytes value, ace_buffer out)
{
    return ace_put(put_option_head(at, number, value.size, out), value, out);
}

ace_cursor ace_option_put(ace_cursor at, uint32_t number, ace_bytes value, ace_buffer out)
{
    ace_cursor next = {ace_option_write(at, number, value, out), number};
    return next;
}

ace_cursor ace_option_put_uint(ace_cursor at, uint32_t number, uint32_t value, ace_buffer out)
{
    uint32_t size = ace_width(value);
    uint32_t body = put_option_head(at, number, size, out);
    ace_cursor next = {ace_put_number(body, value, size, out), number};
    return next;
}

ace_cursor ace_option_put_path(ace_cursor at, ace_bytes path, ace_buffer out)
{
    uint32_t start = path.size > 0 && path.data[0] == '/' ? 1 : 0;
    if (start == path.size)
        return at;
    /*@ loop invariant start <= i <= path.size && Within(at.size, out);
        loop assigns i, start, at, out.data[0 .. out.size - 1];
        loop variant path.size - i;
    */
    for (uint32_t i = start; i < path.size; i++) {
        if (path.data[i] == '/') {
            at = ace_option_put(at, ACE_OPTION_URI_PATH, ace_view(path.data + start, i - start),
                                out);
            start = i + 1;
        }
    }
    ace_bytes last = ace_view(path.data + start, path.size - start);
    return ace_option_put(at, ACE_OPTION_URI_PATH, last, out);
}

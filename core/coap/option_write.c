/* Writing one option at a time (RFC 7252 section 3.1). */
#include "coap/options.h"

#include "base/bytes.h"
#include "base/numbers.h"

#ifdef ACE_LOGIC
#include "lemmas/joining.acsl"
#endif

/*@ assigns \nothing;
    ensures \result == Nibble(value);
*/
static uint32_t nibble_for(uint32_t value)
{
    return value < ACE_ONE_BYTE ? value : value < ACE_TWO_BYTE_BASE ? ACE_ONE_BYTE : ACE_TWO_BYTES;
}

/*@ requires Writable(out) && Within(at, out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures Appended{Pre, Post}(out, at, \result, Extension(value));
*/
static ACE_HOT uint32_t put_extension(uint32_t at, uint32_t value, ace_buffer out)
{
    if (value < ACE_ONE_BYTE)
        return at;
    if (value < ACE_TWO_BYTE_BASE)
        return ace_put_byte(at, value - ACE_ONE_BYTE, out);
    return ace_put_number(at, value - ACE_TWO_BYTE_BASE, 2, out);
}

/*@ requires Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures \result != ACE_FULL ==> at.number <= number <= 65535 && length <= 65535;
    ensures Appended{Pre, Post}(out, at.size, \result, HeadFor(number - at.number, length));
*/
static ACE_HOT uint32_t put_option_head(ace_cursor at, uint32_t number, uint32_t length,
                                        ace_buffer out)
{
    if (number < at.number || number > ACE_MAX_OPTION || length > ACE_MAX_OPTION)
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

#include "token/local_part.h"

/*@ assigns \nothing;
    ensures \result == HexDigit(c) && -1 <= \result < 16;
*/
static int32_t hex_digit_value(uint8_t c)
{
    if (c >= '0' && c <= '9')
        return c - '0';
    if (c >= 'A' && c <= 'F')
        return c - 'A' + 10;
    return c >= 'a' && c <= 'f' ? c - 'a' + 10 : -1;
}

/* The byte of the escape at `at`, or -1 if there is none. */
/*@ requires Readable(part) && at < part.size;
    assigns \nothing;
    ensures \result >= 0 <==> Escape(part.data, part.size, at);
    ensures \result >= 0 ==> at + 2 < part.size &&
      \result == 16 * HexDigit(part.data[at + 1]) + HexDigit(part.data[at + 2]);
*/
static int32_t escape_at(ace_bytes part, uint32_t at)
{
    if (part.size - at < 3 || part.data[at] != '%')
        return -1;
    int32_t high = hex_digit_value(part.data[at + 1]), low = hex_digit_value(part.data[at + 2]);
    return high >= 0 && low >= 0 ? 16 * high + low : -1;
}

bool ace_local_part_names(ace_bytes part, ace_bytes path)
{
    if (part.size == 0)
        return path.size == 1 && path.data[0] == '/';
    uint32_t at = 0;
    /*@ loop invariant j <= path.size && at <= part.size && at == Spelled(part.data, part.size, j);
        loop invariant \forall integer k; 0 <= k < j ==>
          path.data[k] == Octet(part.data, part.size, Spelled(part.data, part.size, k));
        loop assigns j, at;
        loop variant path.size - j;
    */
    for (uint32_t j = 0; j < path.size; j++) {
        if (at == part.size)
            return false;
        int32_t escaped = escape_at(part, at);
        uint8_t byte = path.data[j];
        bool same = escaped >= 0 ? escaped == byte && byte != '/'
                                 : part.data[at] == byte && byte != '?' && byte != '#';
        //@ assert same != 0 <==> path.data[j] == Octet(part.data, part.size, at);
        if (!same)
            return false;
        at += escaped >= 0 ? 3u : 1u;
    }
    return at == part.size;
}

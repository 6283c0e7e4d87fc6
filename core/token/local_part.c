#include "token/local_part.h"

#include "base/bytes.h"
#include "cbor/write.h"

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

/* All but the slash and RFC 3986's pchar (RFC 7252 section 6.5). */
/*@ assigns \nothing; */
static bool needs_escape(uint8_t c)
{
    if (c <= '?')
        return c <= '%' ? c != '!' && c != '$' : c >= '<' && c != '=';
    return (c >= '[' && c <= '`' && c != '_') || (c >= '{' && c != '~');
}

/*@ requires digit < 16 && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
*/
static uint32_t put_hex_digit(uint32_t at, uint32_t digit, ace_buffer out)
{
    return ace_put_byte(at, digit + (digit < 10 ? '0' : 'A' - 10), out);
}

uint32_t ace_local_part_put(uint32_t at, ace_bytes path, bool as_written, ace_buffer out)
{
    uint64_t size = 0;
    /*@ loop invariant i <= path.size && size <= 3 * i;
        loop assigns i, size;
        loop variant path.size - i;
    */
    for (uint32_t i = 0; i < path.size; i++)
        size += !as_written && needs_escape(path.data[i]) ? 3u : 1u;

    uint32_t end = ace_cbor_put_head(at, ACE_TEXT, size, out);
    /*@ loop invariant i <= path.size && Within(end, out);
        loop assigns i, end, out.data[0 .. out.size - 1];
        loop variant path.size - i;
    */
    for (uint32_t i = 0; i < path.size; i++) {
        uint8_t byte = path.data[i];
        bool escaped = !as_written && needs_escape(byte);
        end = ace_put_byte(end, escaped ? '%' : byte, out);
        if (escaped)
            end = put_hex_digit(put_hex_digit(end, byte / 16u, out), byte % 16u, out);
    }
    return end;
}

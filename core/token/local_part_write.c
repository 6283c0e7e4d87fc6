/* Percent-encoding a path. */
#include "token/local_part.h"

#include "base/bytes.h"
#include "cbor/write.h"

#ifdef ACE_LOGIC
#include "lemmas/joining.acsl"
#include "lemmas/reading.acsl"
#endif

/* All but the slash and RFC 3986's pchar (RFC 7252 section 6.5). */
/*@ assigns \nothing;
    ensures \result != 0 <==> !IsPlain(c);
*/
static bool needs_escape(uint8_t c)
{
    if (c <= '?')
        return c <= '%' ? c != '!' && c != '$' : c >= '<' && c != '=';
    return (c >= '[' && c <= '`' && c != '_') || (c >= '{' && c != '~');
}

/*@ requires digit < 16 && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures Wrote{Pre, Post}(out, at, \result, HexOctet(digit));
*/
static uint32_t put_hex_digit(uint32_t at, uint32_t digit, ace_buffer out)
{
    return ace_put_byte(at, digit + (digit < 10 ? '0' : 'A' - 10), out);
}

/*@ requires Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out) && (at == ACE_FULL ==> \result == ACE_FULL);
    ensures \result != ACE_FULL ==> Part(out.data, 0, \result) == Join(Part{Pre}(out.data, 0, at),
      escaped != 0 ? Join(Join(Octet('%'), HexOctet(byte / 16)), HexOctet(byte % 16)) : Octet(byte));
*/
static ACE_INLINE uint32_t put_spelled(uint32_t at, uint8_t byte, bool escaped, ace_buffer out)
{
    at = ace_put_byte(at, escaped ? '%' : byte, out);
    return escaped ? put_hex_digit(put_hex_digit(at, byte / 16u, out), byte % 16u, out) : at;
}

uint32_t ace_local_part_put(uint32_t at, ace_bytes path, bool as_written, ace_buffer out)
{
    uint64_t size = 0;
    /*@ loop invariant i <= path.size && size <= 3 * i && size == Length(Spelling(Octets(path), as_written != 0, i));
        loop assigns i, size;
        loop variant path.size - i;
    */
    for (uint32_t i = 0; i < path.size; i++)
        size += !as_written && needs_escape(path.data[i]) ? 3u : 1u;

    uint32_t end = ace_cbor_put_head(at, ACE_TEXT, size, out);
    /*@ loop invariant i <= path.size && Within(end, out) && (at == ACE_FULL ==> end == ACE_FULL);
        loop invariant end != ACE_FULL && Apart(path, out) ==> Part(out.data, 0, end) ==
          Join(Join(Part{Pre}(out.data, 0, at), Head(ACE_TEXT, size)), Spelling(Octets{Pre}(path), as_written != 0, i));
        loop assigns i, end, out.data[0 .. out.size - 1];
        loop variant path.size - i;
    */
    for (uint32_t i = 0; i < path.size; i++) {
        uint8_t byte = path.data[i];
        //@ assert Apart(path, out) ==> byte == At(Octets{Pre}(path), i);
        end = put_spelled(end, byte, !as_written && needs_escape(byte), out);
    }
    return end;
}

#include "cbor/write.h"

#ifdef ACE_LOGIC
#include "lemmas/encoding.acsl"
#include "lemmas/joining.acsl"
#endif

enum { ENCODED_FALSE = 0xF4, ENCODED_TRUE, ENCODED_NULL };

/*@ requires Writable(out) && first <= 192 && first % 32 == 0 && argument >= 24;
    assigns out.data[0 .. out.size - 1];
    ensures Within(\result, out);
    ensures encoding: Wrote{Pre, Post}(out, at, \result, Head(first / 32 + 1, argument));
*/
static uint32_t put_long_head(uint32_t at, uint32_t first, uint64_t argument, ace_buffer out)
{
    uint32_t step = argument <= 0xFF ? 0u : argument <= 0xFFFF ? 1u : 2u;
    if (argument > 0xFFFFFFFFu)
        step = 3;
    at = ace_put_byte(at, first + 24 + step, out);
    return ace_put_number(at, argument, step < 2 ? step + 1 : 4 * (step - 1), out);
}

uint32_t ace_cbor_put_head(uint32_t at, uint32_t kind, uint64_t argument, ace_buffer out)
{
    uint32_t first = (kind - 1) * 32;
    if (argument < 24)
        return ace_put_byte(at, first + (uint32_t)argument, out);
    return put_long_head(at, first, argument, out);
}

uint32_t ace_cbor_put_string(uint32_t at, uint32_t kind, ace_bytes string, ace_buffer out)
{
    return ace_put(ace_cbor_put_head(at, kind, string.size, out), string, out);
}

uint32_t ace_cbor_put_int(uint32_t at, int64_t number, ace_buffer out)
{
    if (number < 0)
        return ace_cbor_put_head(at, ACE_NINT, (uint64_t)(-1 - number), out);
    return ace_cbor_put_head(at, ACE_UINT, (uint64_t)number, out);
}

uint32_t ace_cbor_put(uint32_t at, ace_item item, ace_buffer out)
{
    switch (item.kind) {
    case ACE_UINT:
    case ACE_NINT:
    case ACE_FLOAT:
        return ace_cbor_put_int(at, item.number, out);
    case ACE_BYTES:
    case ACE_TEXT:
        return ace_cbor_put_string(at, item.kind, item.bytes, out);
    case ACE_BOOL:
        return ace_put_byte(at, item.number != 0 ? ENCODED_TRUE : ENCODED_FALSE, out);
    case ACE_NULL:
        return ace_put_byte(at, ENCODED_NULL, out);
    case ACE_ARRAY:
    case ACE_MAP:
    case ACE_TAG:
    case ACE_OTHER:
        return ace_put(at, item.bytes, out);
    default:
        return ACE_FULL;
    }
}

uint32_t ace_cbor_put_key(uint32_t at, uint32_t map, int32_t key, ace_buffer out)
{
    if (map >= at || at > out.size)
        return ACE_FULL;
    out.data[map] = (uint8_t)((out.data[map] + 1u) % 256);
    return ace_cbor_put_int(at, key, out);
}

uint32_t ace_cbor_put_entry(uint32_t at, uint32_t map, int32_t key, ace_item item, ace_buffer out)
{
    if (item.kind == ACE_ABSENT)
        return at;
    return ace_cbor_put(ace_cbor_put_key(at, map, key, out), item, out);
}

uint32_t ace_cbor_put_string_entry(uint32_t at, uint32_t map, int32_t key, uint32_t kind,
                                   ace_bytes string, ace_buffer out)
{
    if (kind != ACE_BYTES && kind != ACE_TEXT)
        return kind == ACE_ABSENT ? at : ACE_FULL;
    return ace_cbor_put_string(ace_cbor_put_key(at, map, key, out), kind, string, out);
}

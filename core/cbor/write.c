#include "cbor/write.h"

enum { ENCODED_FALSE = 0xF4, ENCODED_TRUE, ENCODED_NULL };

uint32_t ace_cbor_put_head(uint32_t at, uint32_t kind, uint64_t argument, ace_buffer out)
{
    uint32_t first = (kind - 1) * 32;
    if (argument < 24)
        return ace_put_number(at, first + argument, 1, out);

    uint32_t step = argument <= 0xFF ? 0u : argument <= 0xFFFF ? 1u : 2u;
    if (argument > 0xFFFFFFFFu)
        step = 3;
    at = ace_put_number(at, first + 24 + step, 1, out);
    return ace_put_number(at, argument, step < 2 ? step + 1 : 4 * (step - 1), out);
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
        return ace_put(ace_cbor_put_head(at, item.kind, item.bytes.size, out), item.bytes, out);
    case ACE_BOOL:
        return ace_put_number(at, item.number != 0 ? ENCODED_TRUE : ENCODED_FALSE, 1, out);
    case ACE_NULL:
        return ace_put_number(at, ENCODED_NULL, 1, out);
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

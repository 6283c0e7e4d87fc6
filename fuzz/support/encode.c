#include "fuzz/support/encode.h"

#include <string.h>

#include "fuzz/support/memory.h"

ace_bytes concatenate(const ace_bytes *parts, uint32_t count)
{
    uint32_t size = 0;
    for (uint32_t i = 0; i < count; i++)
        size += parts[i].size;
    uint8_t *out = reserve(size);
    for (uint32_t i = 0, at = 0; i < count; at += parts[i++].size) {
        if (parts[i].size > 0)
            memcpy(out + at, parts[i].data, parts[i].size);
    }
    return (ace_bytes){out, size};
}

ace_bytes big_endian(uint64_t value, uint32_t size)
{
    uint8_t *out = reserve(size);
    for (uint32_t i = size; i > 0; value >>= 8)
        out[--i] = (uint8_t)value;
    return (ace_bytes){out, size};
}

ace_bytes head(uint32_t kind, uint32_t argument)
{
    uint64_t first = (uint64_t)(kind - 1) << 5;
    if (argument < 24)
        return big_endian(first + argument, 1);
    if (argument < 256)
        return big_endian((first + 24) << 8 | argument, 2);
    EXPECT("harness", argument < 65536);
    return big_endian((first + 25) << 16 | argument, 3);
}

ace_bytes integer(int32_t value)
{
    return value < 0 ? head(ACE_NINT, (uint32_t)(-1 - value)) : head(ACE_UINT, (uint32_t)value);
}

ace_bytes bstr(ace_bytes content)
{
    return join(head(ACE_BYTES, content.size), content);
}

ace_bytes tstr(const char *content)
{
    return join(head(ACE_TEXT, text(content).size), text(content));
}

ace_bytes coap_option(uint32_t delta, ace_bytes value)
{
    EXPECT("harness", delta < 13 && value.size <= 268);
    if (value.size < 13)
        return join(big_endian(delta << 4 | value.size, 1), value);
    return join(big_endian((delta << 4 | 13) << 8 | (value.size - 13), 2), value);
}

ace_bytes marked(ace_bytes payload)
{
    return payload.size > 0 ? join(RAW("\xff"), payload) : NOTHING;
}

ace_bytes tampered(ace_bytes bytes)
{
    return join((ace_bytes){bytes.data, bytes.size - 1},
                big_endian(bytes.data[bytes.size - 1] ^ 1u, 1));
}

#include "bench/common/draft.h"

#include <cbor.h>
#include <string.h>

enum { LONGEST_HEAD = 9 };

ace_bytes drafted(const draft *from)
{
    return (ace_bytes){from->data, from->size};
}

ace_buffer room_in(draft *to)
{
    return (ace_buffer){to->data + to->size, (uint32_t)sizeof to->data - to->size};
}

void put_raw(draft *to, ace_bytes encoded)
{
    require(encoded.size <= room_in(to).size, "the message fits");
    if (encoded.size > 0)
        memcpy(to->data + to->size, encoded.data, encoded.size);
    to->size += encoded.size;
}

void put_uint(draft *to, uint64_t number)
{
    uint8_t head[LONGEST_HEAD];
    put_raw(to, (ace_bytes){head, (uint32_t)cbor_encode_uint(number, head, sizeof head)});
}

static void put_length(draft *to, size_t (*encode)(size_t, unsigned char *, size_t), size_t length)
{
    uint8_t head[LONGEST_HEAD];
    put_raw(to, (ace_bytes){head, (uint32_t)encode(length, head, sizeof head)});
}

void put_map(draft *to, uint32_t entries)
{
    put_length(to, cbor_encode_map_start, entries);
}

void put_bytes(draft *to, ace_bytes content)
{
    put_length(to, cbor_encode_bytestring_start, content.size);
    put_raw(to, content);
}

void put_text(draft *to, ace_bytes content)
{
    put_length(to, cbor_encode_string_start, content.size);
    put_raw(to, content);
}

#include "fuzz/support/memory.h"

#include <stdlib.h>
#include <string.h>

#include "adapters/host/bytes.h"
#include "fuzz/support/expect.h"
#include "tests/msan/poison.h"

static void *blocks[1 << 20];
static size_t block_count;

void *reserve(size_t size)
{
    EXPECT("harness", block_count < COUNT(blocks));
    /* ASan lets one byte of an empty block be read, so an empty piece is the end of a block. */
    uint8_t *block = calloc(1, size > 0 ? size : 1);
    EXPECT("harness", block);
    blocks[block_count++] = block;
    return block + (size == 0);
}

void *unset(size_t size)
{
    return poisoned(reserve(size), size);
}

void release_all(void)
{
    while (block_count > 0)
        free(blocks[--block_count]);
}

ace_buffer room(uint32_t size)
{
    return (ace_buffer){unset(size), size};
}

ace_bytes written(ace_buffer out, uint32_t size)
{
    EXPECT("safety", size <= out.size);
    return copy((ace_bytes){out.data, size});
}

ace_bytes copy(ace_bytes bytes)
{
    return join(bytes, (ace_bytes){0});
}

ace_bytes join(ace_bytes first, ace_bytes second)
{
    ace_buffer out = room(first.size + second.size);
    if (first.size > 0)
        memcpy(out.data, first.data, first.size);
    if (second.size > 0)
        memcpy(out.data + first.size, second.data, second.size);
    return (ace_bytes){out.data, out.size};
}

ace_bytes text(const char *string)
{
    return (ace_bytes){(const uint8_t *)string, (uint32_t)strlen(string)};
}

char *string_of(ace_bytes bytes)
{
    return (char *)join(bytes, (ace_bytes){(const uint8_t *)"", 1}).data;
}

bool same(ace_bytes a, ace_bytes b)
{
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

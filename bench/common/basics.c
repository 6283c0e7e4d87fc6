#include "bench/common/basics.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void require(bool holds, const char *what)
{
    if (holds)
        return;
    (void)fprintf(stderr, "expected, but not so: %s\n", what);
    exit(EXIT_FAILURE);
}

void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count, size);
    require(memory != NULL, "there is enough memory");
    return memory;
}

ace_bytes text(const char *characters)
{
    return (ace_bytes){(const uint8_t *)characters, (uint32_t)strlen(characters)};
}

bool equal(ace_bytes one, ace_bytes other)
{
    return one.size == other.size && (one.size == 0 || memcmp(one.data, other.data, one.size) == 0);
}

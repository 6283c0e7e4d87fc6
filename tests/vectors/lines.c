#include "tests/vectors/lines.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "adapters/host/bytes.h"

static uint8_t *blocks[ROOM];
static size_t block_count;

void require(bool condition, const char *what)
{
    if (!condition) {
        fprintf(stderr, "driver: expected %s\n", what);
        exit(2);
    }
}

static const char *word(void)
{
    const char *next = strtok(NULL, " \n");
    require(next != NULL, "an argument");
    return next;
}

int64_t number(void)
{
    return strtoll(word(), NULL, 10);
}

/* In a block of exactly their size, so that ASan sees a read beyond them. */
ace_bytes bytes(void)
{
    const char *digits = word() + 1;
    uint32_t size = (uint32_t)(strlen(digits) / 2);
    require(block_count < ROOM, "fewer arguments");
    uint8_t *data = blocks[block_count++] = allocate(size, 1);
    for (size_t i = 0; i < size; i++)
        data[i] = (uint8_t)hex_pair(digits + 2 * i);
    return (ace_bytes){data, size};
}

void free_arguments(void)
{
    while (block_count > 0)
        free(blocks[--block_count]);
}

void print_bytes(const uint8_t *data, uint32_t size)
{
    printf(" x");
    for (uint32_t i = 0; i < size; i++)
        printf("%02x", data[i]);
}

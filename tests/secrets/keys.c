#include "keys.h"

#include <stdio.h>
#include <string.h>

#include "tests/core/support.h"

void add_key(key_list *list, const char *name, ace_bytes bytes)
{
    if (find_key(list, bytes))
        return;
    ck_assert(list->count < COUNT(list->keys) && bytes.size <= ACE_MAX_KEY);
    known_key *added = &list->keys[list->count++];
    snprintf(added->name, sizeof added->name, "%s", name);
    memcpy(added->bytes, bytes.data, bytes.size);
    added->size = bytes.size;
}

const known_key *find_key(const key_list *list, ace_bytes bytes)
{
    for (const known_key *key = list->keys; key < list->keys + list->count; key++) {
        if (key->size == bytes.size && memcmp(key->bytes, bytes.data, bytes.size) == 0)
            return key;
    }
    return NULL;
}

void write_keys(const key_list *list, const char *flow)
{
    FILE *file = fopen(format("%s.keys", flow), "wb");
    ck_assert(file && fwrite(list, sizeof *list, 1, file) == 1 && fclose(file) == 0);
}

void read_keys(key_list *list, const char *flow)
{
    FILE *file = fopen(format("%s.keys", flow), "rb");
    ck_assert(file && fread(list, sizeof *list, 1, file) == 1 && fclose(file) == 0);
}

#include "support_vectors.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FILE_ROOM = 65536 };

bool have_vectors(const char *kind)
{
    const char *folder = getenv("ACE_VECTORS");
    if (folder && *folder)
        return true;
    printf("SKIPPED: the %s examples, because ACE_VECTORS is not set\n", kind);
    return false;
}

const char *vector_path(const char *name)
{
    return format("%s/%s.json", getenv("ACE_VECTORS"), name);
}

const char *read_vectors(const char *name)
{
    FILE *file = fopen(vector_path(name), "r");
    ck_assert_msg(file, "cannot open %s", vector_path(name));
    char *json = reserve(FILE_ROOM);
    size_t size = fread(json, 1, FILE_ROOM - 1, file);
    fclose(file);
    ck_assert(size > 0 && size < FILE_ROOM - 1);
    return json;
}

const char *member(const char *json, const char *name)
{
    const char *key = format("\"%s\":", name);
    const char *at = strstr(json, key);
    return at ? at + strlen(key) + strspn(at + strlen(key), " ") : NULL;
}

const char *string_at(const char *value)
{
    ck_assert(value && *value == '"');
    return format("%.*s", (int)strcspn(value + 1, "\""), value + 1);
}

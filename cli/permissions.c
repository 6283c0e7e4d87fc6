#include "permissions.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "adapters/host/bytes.h"
#include "output.h"

/* 0 if the name is no method's. */
static uint32_t method_named(const char *name, size_t size)
{
    for (uint32_t method = ACE_GET; method <= ACE_IPATCH; method++) {
        code_text known = describe_code(method);
        if (strlen(known.text) == size && strncasecmp(known.text, name, size) == 0)
            return method;
    }
    return 0;
}

static bool is_path(ace_bytes path)
{
    return path.size > 0 && path.size <= ACE_MAX_PATH && path.data[0] == '/' &&
           !isblank(path.data[path.size - 1]) && is_printable(path);
}

bool parse_permissions(const char *text, path_permissions *parsed, problem *why)
{
    const char *at = text;
    parsed->methods = 0;
    do {
        size_t size = strcspn(at, ", \t");
        uint32_t method = method_named(at, size);
        if (method == 0)
            return FAIL(why, "bad permission \"%s\": write it as 'GET,PUT /path'", text);
        parsed->methods |= 1u << method;
        at += size;
    } while (*at != '\0' && *at++ == ',');
    parsed->path = text_bytes(at + strspn(at, " \t"));
    return is_path(parsed->path) ||
           FAIL(why,
                "bad permission \"%s\": the path starts with /, and has up to %u bytes of text",
                text, ACE_MAX_PATH);
}

ace_bytes describe_permissions(const ace_permission *permissions, uint64_t chosen, ace_buffer out)
{
    size_t size = 0;
    for (uint32_t i = 0; i < ACE_MAX_SCOPES && size < out.size; i++)
        if (chosen >> i & 1)
            size += (size_t)snprintf(
                (char *)out.data + size, out.size - size, "%s%s %.*s", size > 0 ? ", " : "",
                describe_code(permissions[i].method).text, PRINTED(permissions[i].path));
    return (ace_bytes){out.data, size < out.size ? (uint32_t)size : out.size - 1};
}

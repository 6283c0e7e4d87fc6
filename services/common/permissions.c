#include "permissions.h"

#include <acecore/token_readers.h>
#include <string.h>
#include <strings.h>

#include "adapters/host/bytes.h"
#include "adapters/host/text.h"
#include "output.h"

#define BLANKS " \t"
#define SEPARATORS ",;\r\n"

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

/* Gives the path after "GET,PUT ", or NULL if the text does not start so. */
static const char *after_methods(const char *at, uint32_t *methods)
{
    *methods = 0;
    for (;;) {
        size_t size = strcspn(at, "," BLANKS);
        uint32_t method = method_named(at, size);
        if (method == 0)
            return NULL;
        *methods |= 1u << method;
        at += size + strspn(at + size, BLANKS);
        if (*at != ',')
            return *at == '/' ? at : NULL;
        at += 1 + strspn(at + 1, BLANKS);
    }
}

/* The path ends where the next permission begins. If it has a blank or comma itself, another one
 * alone does not end it, since what is before may be a misspelt method. */
static ace_bytes take_path(const char **text)
{
    const char *start = *text;
    for (size_t size = 0; start[size] != '\0' && size <= (size_t)3 * ACE_MAX_PATH; size++) {
        const char *end = start + size;
        size_t gap = strspn(end, BLANKS SEPARATORS);
        bool is_weak = gap == strspn(end, BLANKS) || (gap == 1 && *end == ',');
        uint32_t methods;
        if (gap > 0 && (!is_weak || strcspn(start, ", ") >= size) &&
            after_methods(end + gap, &methods)) {
            *text = end + gap;
            return (ace_bytes){(const uint8_t *)start, (uint32_t)size};
        }
    }
    *text += strlen(start);
    return text_bytes(start);
}

static bool contains(ace_bytes text, const char *part)
{
    return memmem(text.data, text.size, part, strlen(part)) != NULL;
}

/* Whether a word of the text, after a comma, semicolon or bar, is a method's name. */
static bool has_method(ace_bytes part)
{
    const char *end = (const char *)part.data + part.size;
    for (const char *at = (const char *)part.data; at < end; at++) {
        if (!strchr(",;|", *at))
            continue;
        const char *after = at + 1;
        while (after < end && !strchr(",;| /:", *after))
            after++;
        if (method_named(at + 1, (size_t)(after - at - 1)) != 0)
            return true;
    }
    return false;
}

/* As in "/a, /b", "/a or PUT /b" and "/a,PUT b". */
static bool may_be_a_list(ace_bytes part)
{
    static const char *const SIGNS[] = {" /", ",/", ";/", "|/", ", ", "; ", "\xc2\xa0/", "\n"};
    for (size_t i = 0; i < COUNT(SIGNS); i++)
        if (contains(part, SIGNS[i]))
            return true;
    return strchr(",; ", part.data[part.size - 1]) || has_method(part);
}

/* RFC 3986 section 2.1. These give what is wrong, or NULL. */
static const char *decode_path(ace_bytes part, path_permissions *parsed)
{
    parsed->path_size = 0;
    for (uint32_t at = 0; at < part.size; at++) {
        int byte = part.data[at];
        if (byte == '?' || byte == '#')
            return "a path has no query or fragment; write ? in a name as %3F, and # as %23";
        if (byte == '%') {
            byte = at + 2 < part.size ? hex_pair((const char *)part.data + at + 1) : -1;
            at += 2;
            if (byte == '/')
                return "no resource has a slash within a segment, as %2F would be";
        }
        if (byte < 0)
            return "% needs two hex digits after it; write the sign itself as %25";
        if (parsed->path_size == ACE_MAX_PATH)
            return "the path is too long";
        parsed->path[parsed->path_size++] = (uint8_t)byte;
    }
    return NULL;
}

static bool has_dot_segment(ace_bytes path)
{
    uint32_t start = 0;
    for (uint32_t at = 0; at <= path.size; at++) {
        if (at < path.size && path.data[at] != '/')
            continue;
        if (at > start && at - start <= 2 && memcmp(path.data + start, "..", at - start) == 0)
            return true;
        start = at + 1;
    }
    return false;
}

static const char *path_fault(ace_bytes path)
{
    for (ace_bytes rest = path; rest.size > 0;) {
        int32_t character = next_character(&rest);
        if (character < ' ' || (character >= 0x7f && character <= 0x9f))
            return "the path must be UTF-8 text, with no control character";
    }
    if (has_dot_segment(path))
        return "no request has . or .. as a segment"; /* RFC 7252 section 5.10.1 */
    if (same_bytes(path, text_bytes("/authz-info")))
        return "that is where tokens are posted, which needs no permission";
    uint8_t scope[ACE_MAX_SCOPE];
    ace_permission widest = {path, ACE_IPATCH};
    bool fits = ace_permission_write(widest, BUFFER_OF(scope)).status == ACE_OK;
    return fits ? NULL : "percent-encoded, the path is too long for a token's scope";
}

static const char *take_next(const char **text, path_permissions *parsed)
{
    const char *path = after_methods(*text, &parsed->methods);
    if (!path)
        return "write it as 'GET,PUT /path'";
    *text = path;
    ace_bytes part = take_path(text);
    if (may_be_a_list(part))
        return "give each path its methods, as in 'GET /a, PUT /b'; in a path, write a blank as "
               "%20, a comma as %2C and a semicolon as %3B";
    const char *fault = decode_path(part, parsed);
    return fault ? fault : path_fault((ace_bytes){parsed->path, parsed->path_size});
}

bool take_permissions(const char **text, path_permissions *parsed, problem *why)
{
    const char *start = *text, *fault = take_next(text, parsed);
    return !fault || FAIL(why, "bad permission \"%.300s\": %s", start, fault);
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

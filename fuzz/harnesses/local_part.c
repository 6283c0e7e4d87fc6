/* A path, and a URI-local-part of an AIF scope that may name it (RFC 9237 section 2.1). */
#include "token/local_part.h"

#include <acecore/token_readers.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz/support/harness.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/script.h"
#include "fuzz/support/tree.h"

enum { LONGEST = 300 };

/* A query, a fragment or an escaped slash names no path. */
static bool names(ace_bytes part, ace_bytes path)
{
    ace_buffer decoded = room(part.size);
    uint32_t size = 0;
    for (uint32_t at = 0; at < part.size; at++) {
        const uint8_t *here = part.data + at;
        bool is_escape =
            *here == '%' && part.size - at > 2 && isxdigit(here[1]) && isxdigit(here[2]);
        uint8_t byte =
            is_escape ? (uint8_t)strtoul(string_of((ace_bytes){here + 1, 2}), NULL, 16) : *here;
        if (is_escape ? byte == '/' : byte == '?' || byte == '#')
            return false;
        decoded.data[size++] = byte;
        at += is_escape ? 2 : 0;
    }
    return same(path, part.size == 0 ? text("/") : written(decoded, size));
}

/* A scope of one permission has the path as it is spelt, and the method's bit. */
static void check_permission(ace_permission permission, ace_bytes spelt)
{
    ace_buffer out = room(3 * LONGEST + 16);
    ace_result scope = ace_permission_write(permission, out);
    EXPECT("aif", (scope.status == ACE_OK) ==
                      (permission.method >= ACE_GET && permission.method <= ACE_IPATCH));
    if (scope.status != ACE_OK)
        return;
    const tree *entry = tree_get(tree_load(written(out, scope.size)), 0);
    EXPECT("aif", same(tree_string(entry, 0), spelt) &&
                      tree_get(entry, 1)->number == 1 << (permission.method - 1));
}

/* path | part */
HARNESS(local_part)
{
    ace_bytes path = copy(take_field(&input)), part = copy(input);
    EXPECT("aif", ace_local_part_names(part, path) == names(part, path));
    if (path.size == 0 || path.size > LONGEST)
        return;
    ace_buffer out = room(3 * LONGEST + 3);
    ace_bytes spelt = tree_load(written(out, ace_local_part_put(0, path, false, out)))->string;
    EXPECT("aif", names(spelt, path) && ace_local_part_names(spelt, path));
    EXPECT("aif", strspn(string_of(spelt), "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
                                           "0123456789-._~!$&'()*+,;=:@/%") == spelt.size);
    check_permission((ace_permission){path, part.size % 9}, spelt);
}

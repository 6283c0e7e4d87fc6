/* A path, and a URI-local-part of an AIF scope that may name it (RFC 9237 section 2.1). */
#include "token/local_part.h"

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
}

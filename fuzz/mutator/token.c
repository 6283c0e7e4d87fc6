#include "token.h"

#include <string.h>

#include "items.h"

enum { ENCRYPT0_HEAD = 0x83, MAC0_HEAD = 0x84, LABEL_ALG = 1, LABEL_IV = 5 };

static bool same(span a, span b)
{
    return a.size == b.size && memcmp(a.data, b.data, a.size) == 0;
}

static bool is_bytes(const item *it)
{
    return it->major == BYTES && !it->indefinite;
}

/* Notes the algorithm and IV, if this header has them. */
static void read_header(span header, protection *p)
{
    items list;
    if (!list_items(header, &list) || list.at[0].major != MAP)
        return;
    for (size_t i = 0; i < list.at[0].children; i += 2) {
        const item *label = child_of(&list, list.at, i);
        const item *value = &list.at[label->after];
        if (label->major == UNSIGNED && label->argument == LABEL_ALG && value->major == UNSIGNED)
            p->alg = value->argument;
        if (label->major == UNSIGNED && label->argument == LABEL_IV && is_bytes(value))
            p->iv = content_of(header, value);
    }
}

static bool check_mac(const protection *p, span payload, span tag, text *claims)
{
    text expected;
    text_set(claims, payload);
    return mac_claims(p, payload, &expected) && same(text_span(&expected), tag);
}

/* Tries the COSE array at t->start. */
static bool open_array(token *t, text *claims)
{
    span array = {t->input.data + t->start, t->input.size - t->start};
    items list;
    t->maced = array.data[0] == MAC0_HEAD;
    if ((!t->maced && array.data[0] != ENCRYPT0_HEAD) || !list_items(array, &list))
        return false;
    const item *header = child_of(&list, list.at, 0), *unprotected = child_of(&list, list.at, 1);
    const item *content = child_of(&list, list.at, 2);
    const item *last = child_of(&list, list.at, t->maced ? 3 : 2);
    if (!is_bytes(header) || !is_bytes(content) || !is_bytes(last))
        return false;
    protection *p = &t->protection;
    p->header = content_of(array, header);
    read_header((span){array.data + unprotected->start, unprotected->end - unprotected->start}, p);
    read_header(p->header, p);
    t->content = t->start + content->start;
    t->end = t->start + last->end;
    return t->maced ? check_mac(p, content_of(array, content), content_of(array, last), claims)
                    : decrypt_claims(p, content_of(array, content), claims);
}

static bool comes_before(span input, size_t at, span bytes)
{
    return bytes.size <= at && same((span){input.data + at - bytes.size, bytes.size}, bytes);
}

/* Looks back, past any tags, for a head that states the token's size. */
static void find_wrapper(token *t)
{
    const uint8_t tags[] = {0xd8, 0x3d, t->maced ? 0xd1 : 0xd0};
    const span prefixes[] = {{tags, 3}, {tags + 2, 1}, {tags, 2}, {tags, 0}};
    for (size_t i = 0; i < sizeof prefixes / sizeof prefixes[0]; i++) {
        if (!comes_before(t->input, t->start, prefixes[i]))
            continue;
        size_t start = t->start - prefixes[i].size;
        for (size_t width = 8; width > 0; width /= 2) {
            head h = make_head(BYTES, t->end - start, width > 1 ? width : 0);
            if (comes_before(t->input, start, head_span(&h))) {
                t->start = start;
                t->wrapper = start - h.size;
                return;
            }
        }
    }
}

bool open_token(span input, span key, token *found, text *claims)
{
    for (size_t at = 0; at < input.size; at++) {
        *found = (token){.input = input, .protection = {.key = key}, .wrapper = at, .start = at};
        if (open_array(found, claims)) {
            find_wrapper(found);
            return true;
        }
    }
    return false;
}

bool seal_token(const token *t, span claims, text *out)
{
    text proof, cose;
    if (!(t->maced ? mac_claims : encrypt_claims)(&t->protection, claims, &proof))
        return false;
    text_set(&cose, (span){t->input.data + t->start, t->content - t->start});
    if (t->maced)
        add_string(&cose, BYTES, claims);
    add_string(&cose, BYTES, text_span(&proof));
    text_set(out, (span){t->input.data, t->wrapper});
    if (t->wrapper < t->start)
        add_string(out, BYTES, text_span(&cose));
    else
        text_add(out, text_span(&cose));
    text_add(out, (span){t->input.data + t->end, t->input.size - t->end});
    return !cose.overflowed && !out->overflowed;
}

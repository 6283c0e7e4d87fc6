#include "items.h"

enum { DEEPEST = 64, ONE_BYTE = 24, EIGHT_BYTES = 27 };

static bool read_head(span bytes, size_t at, item *it)
{
    if (at >= bytes.size)
        return false;
    unsigned info = bytes.data[at] & 31u;
    *it = (item){.start = at, .body = at + 1, .major = bytes.data[at] >> 5u};
    it->indefinite = info == INDEFINITE;
    if (info > EIGHT_BYTES)
        return it->indefinite && it->major >= BYTES && it->major <= MAP;
    if (info < ONE_BYTE) {
        it->argument = info;
        return true;
    }
    size_t width = (size_t)1 << (info - ONE_BYTE);
    if (width > bytes.size - it->body)
        return false;
    while (width-- > 0)
        it->argument = it->argument << 8u | bytes.data[it->body++];
    return true;
}

static bool wants_child(span bytes, const item *it)
{
    if (it->indefinite)
        return it->end >= bytes.size || bytes.data[it->end] != BREAK ||
               (it->major == MAP && it->children % 2 == 1);
    if (it->major == ARRAY || it->major == MAP)
        return it->children / (it->major == MAP ? 2 : 1) < it->argument;
    return it->major == TAG && it->children == 0;
}

static bool add_item(span bytes, size_t at, unsigned depth, items *list)
{
    if (list->count == MOST_ITEMS || depth > DEEPEST)
        return false;
    item *it = &list->at[list->count++];
    if (!read_head(bytes, at, it))
        return false;
    uint64_t content = it->major == BYTES || it->major == TEXT ? it->argument : 0;
    if (content > bytes.size - it->body)
        return false;
    for (it->end = it->body + (size_t)content; wants_child(bytes, it); it->children++) {
        const item *child = &list->at[list->count];
        if (!add_item(bytes, it->end, depth + 1, list))
            return false;
        it->end = child->end;
    }
    it->end += it->indefinite;
    it->after = list->count;
    return true;
}

bool list_items(span bytes, items *list)
{
    list->count = 0;
    return add_item(bytes, 0, 0, list);
}

const item *child_of(const items *list, const item *parent, size_t number)
{
    const item *child = parent + 1;
    while (number-- > 0)
        child = &list->at[child->after];
    return child;
}

span content_of(span bytes, const item *string)
{
    return (span){bytes.data + string->body, string->end - string->body};
}

head make_head(unsigned major, uint64_t argument, size_t width)
{
    if (width == 0 && argument < ONE_BYTE)
        return (head){{(uint8_t)(major << 5u | argument)}, 1};
    unsigned info = ONE_BYTE;
    size_t size = 1;
    for (; size < 8 && (size < width || argument >> (8 * size) != 0); size *= 2)
        info++;
    head h = {{(uint8_t)(major << 5u | info)}, 1 + size};
    for (; size > 0; size--, argument >>= 8u)
        h.data[size] = (uint8_t)argument;
    return h;
}

span head_span(const head *h)
{
    return (span){h->data, h->size};
}

void add_string(text *t, unsigned major, span content)
{
    head h = make_head(major, content.size, 0);
    text_add(t, head_span(&h));
    text_add(t, content);
}

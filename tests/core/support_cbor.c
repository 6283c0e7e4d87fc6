#include "support_cbor.h"

#include <stdlib.h>
#include <string.h>

enum { UNSIGNED, NEGATIVE, BYTES, TEXT, ARRAY, MAP, TAG };

/* The writer's functions return hex. */
static const char *write_item(const char **at);

static const char *write_head(unsigned major, unsigned long long argument)
{
    if (argument < 24)
        return format("%02llx", major * 32ull + argument);
    unsigned step = (argument > 0xff) + (argument > 0xffff) + (argument > 0xffffffff);
    return format("%02x%0*llx", major * 32 + 24 + step, 2 << step, argument);
}

/* What lies between the opening character and any of `ends`. */
static const char *take(const char **at, const char *ends)
{
    const char *start = *at + 1;
    *at = start + strcspn(start, ends);
    return format("%.*s", (int)(*at - start), start);
}

static const char *write_string(const char **at, unsigned major)
{
    ace_bytes bytes = major == TEXT ? text(take(at, "'")) : unhex(take(at, ">"));
    ++*at;
    return format("%s%s", write_head(major, bytes.size), spell(bytes));
}

static const char *write_container(const char **at, unsigned major, char end)
{
    const char *body = "";
    unsigned count = 0;
    for (++*at; *(*at += strspn(*at, " ,:")) != end; count++)
        body = format("%s%s", body, write_item(at));
    ++*at;
    return format("%s%s", write_head(major, major == MAP ? count / 2 : count), body);
}

static const char *write_integer(const char **at)
{
    char *end = NULL;
    long long number = strtoll(*at, &end, 10);
    if (end == *at)
        ck_abort_msg("not CBOR notation: %.20s", *at);
    *at = end;
    return number < 0 ? write_head(NEGATIVE, -1 - number) : write_head(UNSIGNED, number);
}

static const char *write_item(const char **at)
{
    switch (**at) {
    case '\'':
        return write_string(at, TEXT);
    case '<':
        return write_string(at, BYTES);
    case '[':
        return write_container(at, ARRAY, ']');
    case '{':
        return write_container(at, MAP, '}');
    case '#':
        return take(at, ",:]}");
    case 'n':
        *at += strlen("null");
        return "f6";
    default:
        return write_integer(at);
    }
}

ace_bytes encode(const char *notation)
{
    const char *digits = write_item(&notation);
    if (*notation)
        ck_abort_msg("left over: %.20s", notation);
    return unhex(digits);
}

typedef struct {
    unsigned major;
    uint64_t argument;
} head;

static ace_bytes advance(ace_bytes *in, uint64_t size)
{
    ace_bytes taken = prefix(*in, size);
    in->data += size;
    in->size -= size;
    return taken;
}

static head read_head(ace_bytes *in)
{
    unsigned first = advance(in, 1).data[0];
    head h = {.major = first / 32, .argument = first % 32};
    if (h.argument >= 24)
        h.argument = strtoull(spell(advance(in, 1u << (h.argument - 24))), NULL, 16);
    return h;
}

static ace_bytes read_item(ace_bytes *in)
{
    ace_bytes start = *in;
    head h = read_head(in);
    if (h.major == BYTES || h.major == TEXT)
        advance(in, h.argument);
    uint64_t children = h.major == ARRAY ? h.argument : h.major == MAP ? 2 * h.argument : 0;
    for (children += h.major == TAG; children > 0; children--)
        read_item(in);
    return prefix(start, start.size - in->size);
}

ace_bytes field(ace_bytes map, int key)
{
    head h = read_head(&map);
    ck_assert_uint_eq(h.major, MAP);
    for (; h.argument > 0; h.argument--) {
        ace_bytes label = read_item(&map);
        ace_bytes value = read_item(&map);
        if (same(label, cbor("%d", key)))
            return value;
    }
    return text("");
}

ace_bytes element(ace_bytes array, uint32_t index)
{
    head h = read_head(&array);
    while (h.major == TAG)
        h = read_head(&array);
    ck_assert(h.major == ARRAY && index < h.argument);
    for (; index > 0; index--)
        read_item(&array);
    return read_item(&array);
}

ace_bytes content(ace_bytes string)
{
    head h = read_head(&string);
    ck_assert(h.major == BYTES || h.major == TEXT);
    return advance(&string, h.argument);
}

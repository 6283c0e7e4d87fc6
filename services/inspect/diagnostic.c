#include "diagnostic.h"

#include <inttypes.h>

#include "adapters/host/bytes.h"
#include "adapters/host/text.h"
#include "cbor_head.h"
#include "services/common/output.h"

enum { MAX_SHOWN_BYTES = 24, MAX_REFERENCE_TOKEN = 32, ENCRYPT0_FIELDS = 3 };

typedef struct {
    FILE *out;
    ace_bytes input;
    int indent;
    bool in_full, show_keys;
} printer;

/* What is known about the item that comes next. */
typedef struct {
    const schema *schema;
    bool shown;
    unsigned depth;
} place;

static bool print_item(printer *p, cbor_head head, place at);

static const char *key_name(const schema *map, cbor_head key)
{
    if (!map || map->is_array || (key.kind != HEAD_UNSIGNED && key.kind != HEAD_NEGATIVE) ||
        key.number > INT64_MAX)
        return NULL;
    return field_name(map,
                      key.kind == HEAD_UNSIGNED ? (int64_t)key.number : -1 - (int64_t)key.number);
}

static void start_line(const printer *p, unsigned depth)
{
    fprintf(p->out, "\n%*s", p->indent + 2 * (int)depth, "");
}

/* Starts the line of a field, whose name may be NULL, and gives the place of its value. */
static place start_field(const printer *p, place container, const char *name)
{
    place at = {.depth = container.depth + 1};
    start_line(p, at.depth);
    if (name) {
        fprintf(p->out, "/ %s / ", name);
        at.shown = is_listed(name, container.schema->shown);
        at.schema = field_schema(container.schema, name);
    }
    return at;
}

static bool print_entry(printer *p, cbor_head key, place map)
{
    place at = start_field(p, map, key_name(map.schema, key));
    if (!print_item(p, key, (place){.depth = at.depth}))
        return false;
    fputs(": ", p->out);
    return print_item(p, take_head(&p->input), at);
}

static bool has_positions(place array)
{
    return array.schema && array.schema->is_array && array.schema->fields;
}

static bool print_element(printer *p, cbor_head element, uint64_t index, cbor_head head,
                          place array)
{
    if (!has_positions(array)) {
        fputs(index > 0 ? " " : "", p->out);
        const schema *each = array.schema ? array.schema->element : NULL;
        return print_item(p, element, (place){each, array.shown && !array.schema, array.depth + 1});
    }
    place at = start_field(p, array, field_name(array.schema, (int64_t)index));
    /* Ciphertext is no secret, but a payload that is only signed may hold one. */
    at.shown |= at.schema == &CLAIMS_SCHEMA && head.number == ENCRYPT0_FIELDS;
    return print_item(p, element, at);
}

static bool print_container(printer *p, cbor_head head, place at)
{
    bool is_map = head.kind == HEAD_MAP;
    fputc(is_map ? '{' : '[', p->out);
    uint64_t count = 0;
    for (; head.indefinite || count < head.number; count++) {
        cbor_head next = take_head(&p->input);
        if (head.indefinite && next.kind == HEAD_BREAK)
            break;
        if (count > 0)
            fputc(',', p->out);
        if (!(is_map ? print_entry(p, next, at) : print_element(p, next, count, head, at)))
            return false;
    }
    if ((is_map || has_positions(at)) && count > 0)
        start_line(p, at.depth);
    fputc(is_map ? '}' : ']', p->out);
    return true;
}

static bool holds_cbor(ace_bytes bytes, const schema *expected)
{
    if (!expected || !is_one_item(bytes))
        return false;
    head_kind kind = take_head(&bytes).kind;
    return kind == HEAD_TAG || kind == (expected->is_array ? HEAD_ARRAY : HEAD_MAP);
}

static bool print_embedded(const printer *p, ace_bytes bytes, place at)
{
    printer inner = *p;
    inner.input = bytes;
    at.shown = false;
    fputs("<< ", p->out);
    return print_item(&inner, take_head(&inner.input), at) && fputs(" >>", p->out) != EOF;
}

static void print_bytes(const printer *p, ace_bytes bytes, place at)
{
    /* A damaged token may have a key in the clear. */
    bool is_damaged = p->in_full && at.schema == &COSE_SCHEMA && bytes.size > MAX_REFERENCE_TOKEN;
    if (!p->show_keys && (!at.shown || is_damaged)) {
        fprintf(p->out, "<%u bytes, hidden>", bytes.size);
        return;
    }
    bool is_long = !p->in_full && bytes.size > MAX_SHOWN_BYTES;
    fputs("h'", p->out);
    print_hex(p->out, (ace_bytes){bytes.data, is_long ? MAX_SHOWN_BYTES / 2 : bytes.size});
    if (is_long)
        fprintf(p->out, "...' / %u bytes /", bytes.size);
    else
        fputc('\'', p->out);
}

void print_text_string(FILE *out, ace_bytes text)
{
    fputc('"', out);
    while (text.size > 0) {
        const uint8_t *start = text.data;
        int32_t character = next_character(&text);
        if (character == '"' || character == '\\')
            fputc('\\', out);
        if (is_visible(character) && is_harmless(character))
            fwrite(start, 1, (size_t)(text.data - start), out);
        else if (character < 0)
            fprintf(out, "\\x%02x", *start);
        else
            fprintf(out, character > 0xffff ? "\\u{%x}" : "\\u%04x", (unsigned)character);
    }
    fputc('"', out);
}

static bool print_scalar(FILE *out, cbor_head head)
{
    switch (head.kind) {
    case HEAD_UNSIGNED:
        fprintf(out, "%" PRIu64, head.number);
        return true;
    case HEAD_NEGATIVE:
        fprintf(out, "%.0Lf", -1.0L - (long double)head.number);
        return true;
    case HEAD_FLOAT:
        fprintf(out, "%.17g", head.real);
        return true;
    case HEAD_TEXT:
        print_text_string(out, head.bytes);
        return true;
    case HEAD_WORD:
        print_escaped(out, head.bytes, "");
        return true;
    default:
        return false;
    }
}

static bool print_item(printer *p, cbor_head head, place at)
{
    if (at.depth > ACE_MAX_NESTING)
        return false;
    if (head.kind == HEAD_ARRAY || head.kind == HEAD_MAP)
        return print_container(p, head, at);
    bool opens = p->in_full || (at.schema && at.schema->is_opened);
    if (head.kind == HEAD_BYTES && opens && holds_cbor(head.bytes, at.schema))
        return print_embedded(p, head.bytes, at);
    if (head.kind == HEAD_BYTES) {
        print_bytes(p, head.bytes, at);
        return true;
    }
    if (head.kind != HEAD_TAG)
        return print_scalar(p->out, head);
    fprintf(p->out, "%" PRIu64 "(", head.number);
    at.depth++;
    return print_item(p, take_head(&p->input), at) && fputc(')', p->out) != EOF;
}

static void print_message(printer p, const schema *message)
{
    cbor_head head = take_head(&p.input);
    if (!print_item(&p, head, (place){.schema = message}) || p.input.size > 0)
        fputs(" <malformed or too deep from here>", p.out);
}

void print_diagnostic(FILE *out, ace_bytes cbor, const schema *message, int indent)
{
    print_message((printer){.out = out, .input = cbor, .indent = indent}, message);
}

void print_diagnostic_in_full(FILE *out, ace_bytes cbor, const schema *message, bool show_keys)
{
    print_message((printer){.out = out, .input = cbor, .in_full = true, .show_keys = show_keys},
                  message);
}

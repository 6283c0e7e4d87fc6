#include "diagnostic.h"

#include <inttypes.h>

#include "adapters/host/bytes.h"
#include "cbor_head.h"
#include "output.h"
#include "wire/authz_info_keys.h"
#include "wire/cnf_keys.h"
#include "wire/cose_keys.h"
#include "wire/cwt_keys.h"
#include "wire/token_endpoint_keys.h"

enum { MAX_SHOWN_BYTES = 24 };

typedef struct {
    const char *name;
    int64_t key;
} field;

struct schema {
    const field *fields; /* ends with a zeroed one */
    const char *shown;   /* the fields whose byte strings are not secret; all others are hidden */
    const char *nesting; /* the fields that hold `nested` */
    const schema *nested;
    const schema *cose_key; /* what a field of that name holds */
};

/* clang-format off */
#define FIELD(name, key) {#name, key},
#define FIELDS(each) (const field[]){each(FIELD) {0}}
/* clang-format on */

static const schema OSC = {FIELDS(ACE_OSC_FIELDS), .shown = "id context_id"};
static const schema COSE_KEY = {FIELDS(ACE_COSE_KEY_FIELDS), .shown = "kid x y"};
static const schema CNF = {FIELDS(ACE_CONFIRMATION_FIELDS), "kid", "osc", &OSC, &COSE_KEY};
const schema HINTS_SCHEMA = {FIELDS(ACE_HINTS_FIELDS), .shown = "kid scope cnonce"};
const schema TOKEN_REQUEST_SCHEMA = {FIELDS(ACE_TOKEN_REQUEST_FIELDS), .shown = "scope cnonce",
                                     .nesting = "req_cnf", .nested = &CNF};
const schema TOKEN_RESPONSE_SCHEMA = {FIELDS(ACE_TOKEN_RESPONSE_FIELDS),
                                      .shown = "access_token scope", .nesting = "cnf rs_cnf",
                                      .nested = &CNF};
const schema ERROR_SCHEMA = {FIELDS(ACE_ERROR_RESPONSE_FIELDS), .shown = ""};
const schema AUTHZ_REQUEST_SCHEMA = {FIELDS(ACE_AUTHZ_REQUEST_FIELDS),
                                     .shown = "access_token nonce1 client_recipient_id"};
const schema AUTHZ_RESPONSE_SCHEMA = {FIELDS(ACE_AUTHZ_RESPONSE_FIELDS),
                                      .shown = "nonce2 server_recipient_id"};
const schema CLAIMS_SCHEMA = {FIELDS(ACE_CLAIMS_FIELDS), .shown = "cti scope cnonce",
                              .nesting = "cnf", .nested = &CNF};

typedef struct {
    FILE *out;
    ace_bytes input;
    int indent;
} printer;

/* What is known about the item that comes next. */
typedef struct {
    const schema *schema;
    bool shown;
    unsigned depth;
} place;

static bool print_item(printer *p, cbor_head head, place at);

static const char *field_name(const schema *map, cbor_head key)
{
    if (!map || (key.kind != HEAD_UNSIGNED && key.kind != HEAD_NEGATIVE) || key.number > INT64_MAX)
        return NULL;
    int64_t number = key.kind == HEAD_UNSIGNED ? (int64_t)key.number : -1 - (int64_t)key.number;
    const field *each = map->fields;
    while (each->name && each->key != number)
        each++;
    return each->name;
}

static void start_line(const printer *p, unsigned depth)
{
    fprintf(p->out, "\n%*s", p->indent + 2 * (int)depth, "");
}

static bool print_entry(printer *p, cbor_head key, place map)
{
    place at = {.depth = map.depth + 1};
    const char *name = field_name(map.schema, key);
    start_line(p, at.depth);
    if (name)
        fprintf(p->out, "/ %s / ", name);
    if (!print_item(p, key, at))
        return false;
    fputs(": ", p->out);
    if (name) {
        at.shown = is_listed(name, map.schema->shown);
        at.schema = is_listed(name, map.schema->nesting) ? map.schema->nested : NULL;
        if (is_listed(name, "cose_key"))
            at.schema = map.schema->cose_key;
    }
    return print_item(p, take_head(&p->input), at);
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
            fputs(is_map ? "," : ", ", p->out);
        if (!(is_map ? print_entry(p, next, at)
                     : print_item(p, next, (place){.depth = at.depth + 1})))
            return false;
    }
    if (is_map && count > 0)
        start_line(p, at.depth);
    fputc(is_map ? '}' : ']', p->out);
    return true;
}

static void print_bytes(FILE *out, ace_bytes bytes, bool shown)
{
    if (!shown) {
        fprintf(out, "<%u bytes, hidden>", bytes.size);
        return;
    }
    bool is_long = bytes.size > MAX_SHOWN_BYTES;
    fputs("h'", out);
    print_hex(out, (ace_bytes){bytes.data, is_long ? MAX_SHOWN_BYTES / 2 : bytes.size});
    if (is_long)
        fprintf(out, "...' / %u bytes /", bytes.size);
    else
        fputc('\'', out);
}

static bool print_scalar(FILE *out, cbor_head head, bool shown)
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
    case HEAD_BYTES:
        print_bytes(out, head.bytes, shown);
        return true;
    case HEAD_TEXT:
        print_quoted(out, head.bytes);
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
    if (head.kind != HEAD_TAG)
        return print_scalar(p->out, head, at.shown);
    fprintf(p->out, "%" PRIu64 "(", head.number);
    at.depth++;
    return print_item(p, take_head(&p->input), at) && fputc(')', p->out) != EOF;
}

void print_diagnostic(FILE *out, ace_bytes cbor, const schema *message, int indent)
{
    printer p = {out, cbor, indent};
    cbor_head head = take_head(&p.input);
    if (!print_item(&p, head, (place){.schema = message}) || p.input.size > 0)
        fputs(" <malformed or too deep from here>", out);
}

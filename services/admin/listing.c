#include "listing.h"

#include <string.h>

#include "adapters/host/clock.h"
#include "change.h"
#include "services/as/as_listing.h"
#include "services/common/as_json.h"
#include "services/common/output.h"

static const char *const NAMES[AS_LISTINGS] = {"clients", "servers", "groups", "grants", "tokens"};

typedef struct {
    FILE *out;
    size_t rows;
    uint32_t widths[AS_MAX_CELLS];
} table;

static void print_object(void *state, const as_cell *cells, size_t count)
{
    table *shown = state;
    fputs(shown->rows++ > 0 ? ",\n  {" : "\n  {", shown->out);
    for (size_t i = 0; i < count; i++) {
        fprintf(shown->out, "%s\"%s\": ", i > 0 ? ", " : "", cells[i].name);
        if (cells[i].is_number)
            fprintf(shown->out, "%.*s", PRINTED(cells[i].text));
        else
            print_json_string(shown->out, cells[i].text);
    }
    fputc('}', shown->out);
}

static void measure(void *state, const as_cell *cells, size_t count)
{
    table *shown = state;
    for (size_t i = 0; i < count; i++) {
        uint32_t width = text_bytes(cells[i].name).size;
        if (cells[i].text.size > width)
            width = cells[i].text.size;
        if (width > shown->widths[i])
            shown->widths[i] = width;
    }
}

static void print_line(const table *shown, const as_cell *cells, size_t count, bool is_heading)
{
    int padding = 0;
    for (size_t i = 0; i < count; i++) {
        ace_bytes text = is_heading ? text_bytes(cells[i].name) : cells[i].text;
        fprintf(shown->out, "  %*s", padding, "");
        print_escaped(shown->out, text, "");
        padding = text.size < shown->widths[i] ? (int)(shown->widths[i] - text.size) : 0;
    }
    fputc('\n', shown->out);
}

static void print_row(void *state, const as_cell *cells, size_t count)
{
    table *shown = state;
    if (shown->rows++ == 0)
        print_line(shown, cells, count, true);
    print_line(shown, cells, count, false);
}

static bool print_table(FILE *out, as_store *store, as_listing which, bool is_first)
{
    table shown = {.out = out};
    int64_t now = unix_seconds();
    fprintf(out, "%s%s:\n", is_first ? "" : "\n", NAMES[which]);
    bool listed = as_store_list(store, which, now, measure, &shown) &&
                  as_store_list(store, which, now, print_row, &shown);
    if (listed && shown.rows == 0)
        fputs("  none\n", out);
    return listed;
}

static bool print_member(FILE *out, as_store *store, as_listing which, bool is_first)
{
    table shown = {.out = out};
    fprintf(out, "%s\"%s\": [", is_first ? "{" : ",\n ", NAMES[which]);
    bool listed = as_store_list(store, which, unix_seconds(), print_object, &shown);
    fputc(']', out);
    return listed;
}

bool admin_list(const char *database, const char *only, bool json, FILE *out, problem *why)
{
    if (only && !is_listed(only, "clients servers groups grants tokens"))
        return FAIL(why, "cannot list \"%s\": choose clients, servers, groups, grants or tokens",
                    only);
    as_store *store = open_store(database, why);
    if (!store)
        return false;
    bool listed = true;
    for (as_listing which = 0; listed && which < AS_LISTINGS; which++)
        if (!only || strcmp(only, NAMES[which]) == 0)
            listed = (json ? print_member : print_table)(out, store, which, only || which == 0);
    if (listed && json)
        fputs("}\n", out);
    as_store_close(store);
    return listed;
}

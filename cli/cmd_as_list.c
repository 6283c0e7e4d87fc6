#include <string.h>

#include "adapters/host/clock.h"
#include "adapters/sqlite/as_listing.h"
#include "admin.h"
#include "services/common/as_json.h"
#include "services/common/output.h"

static const char *const NAMES[AS_LISTINGS] = {"clients", "servers", "groups", "grants", "tokens"};

typedef struct {
    size_t rows;
    uint32_t widths[AS_MAX_CELLS];
} table;

static void print_object(void *state, const as_cell *cells, size_t count)
{
    table *shown = state;
    fputs(shown->rows++ > 0 ? ",\n  {" : "\n  {", stdout);
    for (size_t i = 0; i < count; i++) {
        printf("%s\"%s\": ", i > 0 ? ", " : "", cells[i].name);
        if (cells[i].is_number)
            printf("%.*s", PRINTED(cells[i].text));
        else
            print_json_string(stdout, cells[i].text);
    }
    putchar('}');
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
        printf("  %*s", padding, "");
        print_escaped(stdout, text, "");
        padding = text.size < shown->widths[i] ? (int)(shown->widths[i] - text.size) : 0;
    }
    putchar('\n');
}

static void print_row(void *state, const as_cell *cells, size_t count)
{
    table *shown = state;
    if (shown->rows++ == 0)
        print_line(shown, cells, count, true);
    print_line(shown, cells, count, false);
}

static bool print_table(as_store *store, as_listing which, bool is_first)
{
    table shown = {0};
    int64_t now = unix_seconds();
    printf("%s%s:\n", is_first ? "" : "\n", NAMES[which]);
    bool listed = as_store_list(store, which, now, measure, &shown) &&
                  as_store_list(store, which, now, print_row, &shown);
    if (listed && shown.rows == 0)
        puts("  none");
    return listed;
}

static bool print_member(as_store *store, as_listing which, bool is_first)
{
    table shown = {0};
    printf("%s\"%s\": [", is_first ? "{" : ",\n ", NAMES[which]);
    bool listed = as_store_list(store, which, unix_seconds(), print_object, &shown);
    putchar(']');
    return listed;
}

static int run(const arguments *args, problem *why)
{
    const char *only = operand(args, 0);
    if (only && !is_listed(only, "clients servers groups grants tokens")) {
        problem_set(why, "cannot list \"%s\": choose clients, servers, groups, grants or tokens",
                    only);
        return EXIT_USAGE;
    }
    as_store *store = open_store(args, why);
    if (!store)
        return EXIT_USAGE;
    bool json = option_text(args, "--json") != NULL, listed = true;
    for (as_listing which = 0; listed && which < AS_LISTINGS; which++)
        if (!only || strcmp(only, NAMES[which]) == 0)
            listed = (json ? print_member : print_table)(store, which, only || which == 0);
    if (listed && json)
        puts("}");
    as_store_close(store);
    return listed ? EXIT_DONE : EXIT_USAGE;
}

const command AS_LIST_COMMAND = {
    .name = "as list",
    .summary = "Show the clients, resource servers, groups, grants and live tokens.",
    .operands = "[clients|servers|groups|grants|tokens]",
    .most_operands = 1,
    .options = (const option[]){DB_OPTION, {"--json", .help = "print one JSON object"}, {0}},
    .run = run,
};

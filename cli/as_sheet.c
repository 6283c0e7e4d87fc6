#include "as_sheet.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "services/common/output.h"

static const char *const COLUMNS[] = {
    "type",     "name",      "audience", "scope",  "aif",        "profile",   "curve",  "listen",
    "lifetime", "clock",     "cnonce",   "tokens", "revocation", "token-alg", "secret", "salt",
    "psk",      "token-key", "workflow", "uri",    "group",      "anchor",    "peer",   "key",
};

static char *lowered(char *text)
{
    for (char *at = text; *at; at++)
        *at = (char)tolower((unsigned char)*at);
    return text;
}

static void blank_out(char *text, const char *characters)
{
    for (char *at = text; (at = strpbrk(at, characters));)
        *at = ' ';
}

static const char *column_named(char *heading)
{
    for (char *at = lowered(heading); (at = strpbrk(at, "_ \n"));)
        *at = '-';
    for (size_t i = 0; i < COUNT(COLUMNS); i++)
        if (strcmp(heading, COLUMNS[i]) == 0)
            return COLUMNS[i];
    return NULL;
}

/* CSV_MAX_CELLS if there is none. */
static size_t place_of(const sheet_header *header, const char *name)
{
    size_t i = 0;
    while (i < CSV_MAX_CELLS && (!header->names[i] || strcmp(header->names[i], name) != 0))
        i++;
    return i;
}

/* An unknown heading is not quoted: in a file with no header, it could be a key. */
static bool read_headings(const csv_reader *csv, sheet_header *header, problem *why)
{
    *header = (sheet_header){0};
    for (size_t i = 0; i < csv->count; i++) {
        const char *name = column_named(csv->cells[i]);
        if (!name && csv->cells[i][0] != '\0')
            return FAIL(why,
                        "column %zu has an unknown heading; the first row names the columns, as "
                        "in \"type,name,audience,scope\"",
                        i + 1);
        if (name && place_of(header, name) < CSV_MAX_CELLS)
            return FAIL(why, "the column \"%s\" is there twice", name);
        header->names[i] = name;
    }
    return (place_of(header, "type") < CSV_MAX_CELLS && place_of(header, "name") < CSV_MAX_CELLS) ||
           FAIL(why, "the first row must name the columns \"type\" and \"name\"");
}

static const char *cell_of(const sheet_header *header, const csv_reader *csv, const char *name)
{
    size_t place = place_of(header, name);
    return place < csv->count ? csv->cells[place] : "";
}

static bool add(sheet_row *row, const option *which, const char *text, problem *why)
{
    if (row->args.count == COUNT(row->items))
        return FAIL(why, "too many values");
    row->items[row->args.count++] = (argument){which, text};
    return true;
}

static bool add_switch(sheet_row *row, const option *which, char *cell, problem *why)
{
    if (is_listed(lowered(cell), "true yes 1"))
        return add(row, which, "", why);
    return is_listed(cell, "false no 0") || FAIL(why, "%s must be true or false", which->name + 2);
}

/* A column with empty cells is often saved as "600.0". Three zeros could be a thousand. */
static void drop_empty_fraction(char *number)
{
    char *point = number + strspn(number, "0123456789");
    if (point > number && is_listed(point, ".0 .00 ,0 ,00"))
        *point = '\0';
}

static bool add_option(sheet_row *row, const option *which, char *cell, problem *why)
{
    if (!which->value)
        return add_switch(row, which, cell, why);
    if (is_listed(which->name, "--profile --clock --tokens --anchor --peer"))
        lowered(cell);
    if (is_listed(which->name, "--lifetime --cnonce"))
        drop_empty_fraction(cell);
    if (!is_listed(which->name, "--profile --group"))
        return add(row, which, cell, why);
    if (strcmp(which->name, "--profile") == 0)
        blank_out(cell, ",;");
    ace_bytes rest = text_bytes(cell);
    for (ace_bytes word = next_word(&rest); word.size > 0;) {
        ace_bytes next = next_word(&rest);
        char *text = cell + (word.data - (uint8_t *)cell);
        text[word.size] = '\0';
        if (!add(row, which, text, why))
            return false;
        word = next;
    }
    return true;
}

static ace_bytes *key_named(sheet_row *row, const char *name)
{
    given_keys *keys = &row->keys;
    if (row->args.command == &AS_GRANT_COMMAND || row->args.command == &AS_ADD_GROUP_COMMAND)
        return NULL;
    if (strcmp(name, "secret") == 0 || strcmp(name, "salt") == 0)
        return strcmp(name, "salt") == 0 ? &keys->salt : &keys->secret;
    if (row->args.command == &AS_ADD_RS_COMMAND)
        return strcmp(name, "token-key") == 0 ? &keys->token_key : NULL;
    return strcmp(name, "psk") == 0 ? &keys->psk : NULL;
}

/* A scope's name may hold these signs, but it seldom does. */
static void warn_of_joined_scopes(const char *cell)
{
    ace_bytes rest = text_bytes(cell);
    for (ace_bytes name = next_word(&rest); name.size > 0; name = next_word(&rest))
        if (memchr(name.data, ',', name.size) || memchr(name.data, ';', name.size))
            log_line("acecore: \"%.*s\" is read as one scope; blanks separate several",
                     PRINTED(name));
}

static bool read_cell(sheet_row *row, const char *name, char *cell, problem *why)
{
    bool is_grant = row->args.command == &AS_GRANT_COMMAND;
    if (!is_grant || strcmp(name, "aif") != 0)
        blank_out(cell, "\n");
    if (!is_grant && strcmp(name, "scope") == 0)
        warn_of_joined_scopes(cell);
    if (is_listed(name, is_grant ? "type name audience scope" : "type name"))
        return true;
    ace_bytes *key = key_named(row, name);
    if (key) {
        key->data = (uint8_t *)cell;
        return (parse_hex(text_bytes(cell), (uint8_t *)cell, &key->size) && key->size > 0) ||
               FAIL(why, "%s must be pairs of hex digits", name);
    }
    for (const option *each = row->args.command->options; each->name; each++)
        if (strcmp(each->name + 2, name) == 0)
            return add_option(row, each, cell, why);
    return FAIL(why, "the column \"%s\" must be empty in a row of this type", name);
}

static const command *command_for(const char *type)
{
    if (strcasecmp(type, "client") == 0)
        return &AS_ADD_CLIENT_COMMAND;
    if (strcasecmp(type, "rs") == 0)
        return &AS_ADD_RS_COMMAND;
    if (strcasecmp(type, "group") == 0)
        return &AS_ADD_GROUP_COMMAND;
    return strcasecmp(type, "grant") == 0 ? &AS_GRANT_COMMAND : NULL;
}

/* A row that may be the headings or a device, however misspelt, is never passed over. */
static bool is_title(const csv_reader *csv)
{
    for (size_t i = 0; i < csv->count; i++) {
        const char *cell = csv->cells[i];
        if (cell[0] == '#')
            return true;
        if (command_for(cell) || strcasecmp(cell, "type") == 0 || strcasecmp(cell, "name") == 0)
            return false;
    }
    return csv->count > 0;
}

bool sheet_read_header(csv_reader *csv, sheet_header *header, problem *why)
{
    unsigned first = 0;
    do {
        if (!csv_next(csv, why))
            return false;
        first = first > 0 ? first : csv->line;
    } while (is_title(csv));
    if (csv->count == 0)
        csv->line = first;
    if (!read_headings(csv, header, why))
        return false;
    if (csv->line > first)
        log_line("acecore: the headings are in line %u; what is above them is left out", csv->line);
    return true;
}

bool sheet_read_row(const sheet_header *header, const csv_reader *csv, sheet_row *row, problem *why)
{
    *row = (sheet_row){.args = {command_for(cell_of(header, csv, "type")), row->items, 0}};
    if (!row->args.command)
        return FAIL(why, "type must be client, rs, group or grant");
    add(row, NULL, cell_of(header, csv, "name"), why);
    if (row->args.command == &AS_GRANT_COMMAND) {
        add(row, NULL, cell_of(header, csv, "audience"), why);
        add(row, NULL, cell_of(header, csv, "scope"), why);
    }
    for (size_t i = 0; i < csv->count; i++) {
        if (csv->cells[i][0] == '\0')
            continue;
        if (!header->names[i])
            return FAIL(
                why, "column %zu has a value but no heading; quote a cell that holds the separator",
                i + 1);
        if (!read_cell(row, header->names[i], csv->cells[i], why))
            return false;
    }
    return true;
}

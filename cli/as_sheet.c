#include "as_sheet.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static const char *const COLUMNS[] = {
    "type",     "name",      "audience", "scope",  "aif",        "profile",   "curve",  "listen",
    "lifetime", "clock",     "cnonce",   "tokens", "revocation", "token-alg", "secret", "salt",
    "psk",      "token-key", "workflow", "uri",    "group",      "anchor",
};

static char *lowered(char *text)
{
    for (char *at = text; *at; at++)
        *at = (char)tolower((unsigned char)*at);
    return text;
}

static const char *column_named(char *heading)
{
    for (char *at = lowered(heading); (at = strpbrk(at, "_ "));)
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
bool sheet_read_header(const csv_reader *csv, sheet_header *header, problem *why)
{
    *header = (sheet_header){0};
    for (size_t i = 0; i < csv->count; i++) {
        const char *name = column_named(csv->cells[i]);
        if (!name && csv->cells[i][0] != '\0')
            return FAIL(why,
                        "column %zu has an unknown heading; the first row names the columns, as "
                        "in \"type,name,audience,scope\", and a title needs # before it",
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

static bool add_option(sheet_row *row, const option *which, char *cell, problem *why)
{
    if (!which->value)
        return add_switch(row, which, cell, why);
    if (is_listed(which->name, "--profile --clock --tokens --anchor"))
        lowered(cell);
    if (!is_listed(which->name, "--profile --group"))
        return add(row, which, cell, why);
    for (char *rest, *word = strtok_r(cell, " \t", &rest); word;
         word = strtok_r(NULL, " \t", &rest))
        if (!add(row, which, word, why))
            return false;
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

static bool read_cell(sheet_row *row, const char *name, char *cell, problem *why)
{
    bool is_grant = row->args.command == &AS_GRANT_COMMAND;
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

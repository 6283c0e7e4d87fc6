#include "sheet.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "services/common/output.h"

typedef enum {
    TAKEN, /* it is read before the others */
    TEXT,
    KEYWORD, /* in any case */
    NUMBER,
    SWITCH,
    HEX,
    SCOPES,
    PERMISSIONS,
    PROFILES,
    NAMES
} cell_form;

typedef struct {
    const char *name;
    unsigned types; /* the rows that may have it */
    cell_form form;
    size_t field; /* its place in a registration */
} column;

enum { DEVICES = ROW_CLIENT | ROW_SERVER, AUDIENCES = ROW_SERVER | ROW_GROUP };

#define IN(field) offsetof(registration, field)

static const column COLUMNS[] = {
    {"type", DEVICES | ROW_GROUP | ROW_GRANT, TAKEN, 0},
    {"name", DEVICES | ROW_GROUP | ROW_GRANT, TAKEN, 0},
    {"audience", ROW_GRANT, TAKEN, 0},
    {"scope", AUDIENCES | ROW_GRANT, SCOPES, IN(scopes)},
    {"aif", AUDIENCES, SWITCH, IN(aif)},
    {"aif", ROW_GRANT, PERMISSIONS, IN(permissions)},
    {"profile", DEVICES, PROFILES, IN(profiles)},
    {"curve", DEVICES | ROW_GROUP, TEXT, IN(curve)},
    {"key", DEVICES, TEXT, IN(key)},
    {"workflow", DEVICES, SWITCH, IN(workflow)},
    {"secret", DEVICES, HEX, IN(given.secret)},
    {"salt", DEVICES, HEX, IN(given.salt)},
    {"psk", ROW_CLIENT, HEX, IN(given.psk)},
    {"token-key", ROW_SERVER, HEX, IN(given.token_key)},
    {"token-alg", ROW_SERVER, TEXT, IN(token_alg)},
    {"tokens", ROW_SERVER, KEYWORD, IN(tokens)},
    {"lifetime", AUDIENCES, NUMBER, IN(lifetime)},
    {"clock", ROW_SERVER, KEYWORD, IN(clock)},
    {"cnonce", ROW_SERVER, NUMBER, IN(cnonce)},
    {"revocation", ROW_SERVER, SWITCH, IN(revocation)},
    {"listen", ROW_SERVER, TEXT, IN(listen)},
    {"uri", ROW_SERVER, TEXT, IN(uri)},
    {"peer", ROW_SERVER, KEYWORD, IN(peer)},
    {"group", ROW_SERVER, NAMES, IN(groups)},
    {"anchor", ROW_GROUP, KEYWORD, IN(anchor)},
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
        if (strcmp(heading, COLUMNS[i].name) == 0)
            return COLUMNS[i].name;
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

static bool add_word(sheet_row *row, text_list *list, const char *word, problem *why)
{
    if (row->word_count == COUNT(row->words))
        return FAIL(why, "too many values");
    if (list->count++ == 0)
        list->items = row->words + row->word_count;
    row->words[row->word_count++] = word;
    return true;
}

static bool add_words(sheet_row *row, text_list *list, char *cell, problem *why)
{
    ace_bytes rest = text_bytes(cell);
    for (ace_bytes word = next_word(&rest); word.size > 0;) {
        ace_bytes next = next_word(&rest);
        char *text = cell + (word.data - (uint8_t *)cell);
        text[word.size] = '\0';
        if (!add_word(row, list, text, why))
            return false;
        word = next;
    }
    return true;
}

static bool read_switch(const char *name, char *cell, bool *value, problem *why)
{
    *value = is_listed(lowered(cell), "true yes 1");
    return *value || is_listed(cell, "false no 0") || FAIL(why, "%s must be true or false", name);
}

static bool read_key(const char *name, char *cell, ace_bytes *key, problem *why)
{
    key->data = (uint8_t *)cell;
    return (parse_hex(text_bytes(cell), (uint8_t *)cell, &key->size) && key->size > 0) ||
           FAIL(why, "%s must be pairs of hex digits", name);
}

/* A column with empty cells is often saved as "600.0". Three zeros could be a thousand. */
static void drop_empty_fraction(char *number)
{
    char *point = number + strspn(number, "0123456789");
    if (point > number && is_listed(point, ".0 .00 ,0 ,00"))
        *point = '\0';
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

static bool read_value(sheet_row *row, const column *which, char *cell, problem *why)
{
    void *field = (char *)&row->asked + which->field;
    if (which->form != PERMISSIONS)
        blank_out(cell, "\n");
    switch (which->form) {
    case TAKEN:
        return true;
    case SWITCH:
        return read_switch(which->name, cell, field, why);
    case HEX:
        return read_key(which->name, cell, field, why);
    case SCOPES:
        if (row->type != ROW_GRANT)
            warn_of_joined_scopes(cell);
        return add_word(row, field, cell, why);
    case PERMISSIONS:
        return add_word(row, field, cell, why);
    case PROFILES:
        blank_out(lowered(cell), ",;");
        return add_words(row, field, cell, why);
    case NAMES:
        return add_words(row, field, cell, why);
    case KEYWORD:
        lowered(cell);
        break;
    case NUMBER:
        drop_empty_fraction(cell);
        break;
    case TEXT:
        break;
    }
    *(const char **)field = cell;
    return true;
}

static bool read_cell(sheet_row *row, const char *name, char *cell, problem *why)
{
    for (const column *each = COLUMNS; each < COLUMNS + COUNT(COLUMNS); each++)
        if (strcmp(each->name, name) == 0 && (each->types & row->type))
            return read_value(row, each, cell, why);
    return FAIL(why, "the column \"%s\" must be empty in a row of this type", name);
}

static row_type type_named(const char *type)
{
    if (strcasecmp(type, "client") == 0)
        return ROW_CLIENT;
    if (strcasecmp(type, "rs") == 0)
        return ROW_SERVER;
    if (strcasecmp(type, "group") == 0)
        return ROW_GROUP;
    return strcasecmp(type, "grant") == 0 ? ROW_GRANT : ROW_UNKNOWN;
}

/* A row that may be the headings or a device, however misspelt, is never passed over. */
static bool is_title(const csv_reader *csv)
{
    for (size_t i = 0; i < csv->count; i++) {
        const char *cell = csv->cells[i];
        if (cell[0] == '#')
            return true;
        if (type_named(cell) != ROW_UNKNOWN || strcasecmp(cell, "type") == 0 ||
            strcasecmp(cell, "name") == 0)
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
    *row = (sheet_row){.type = type_named(cell_of(header, csv, "type")),
                       .asked = {.name = cell_of(header, csv, "name"),
                                 .audience = cell_of(header, csv, "audience")}};
    if (row->type == ROW_UNKNOWN)
        return FAIL(why, "type must be client, rs, group or grant");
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

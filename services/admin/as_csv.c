#include "as_csv.h"

#include <string.h>
#include <strings.h>

#define NO_BREAK_SPACE "\xc2\xa0"

/* The closing quote of the cell that opens at `at`, if a cell's end follows it. */
static char *closing_quote(char *at, const char *stops)
{
    while ((at = strchr(at + 1, '"')) && at[1] == '"')
        at++;
    return at && strchr(stops, at[1 + strspn(at + 1, " ")]) ? at : NULL;
}

/* The end of a row that is not read. Its quotes need not pair, but a quoted cell may have lines. */
static char *row_end(char *at, const char *stops)
{
    for (;; at++) {
        at += strspn(at, " ");
        char *closing = *at == '"' ? closing_quote(at, stops) : NULL;
        at = closing ? closing : at;
        at += strcspn(at, stops);
        if (*at == '\0' || *at == '\n')
            return at;
    }
}

/* A spreadsheet quotes a comment that holds a separator. */
static bool is_comment(const char *at)
{
    return at[0] == '#' || (at[0] == '"' && at[1 + strspn(at + 1, " ")] == '#');
}

static char separator_in(char *at)
{
    at += strcspn(at, ",;\t");
    char *after_blanks = at + strspn(at, " \t");
    if (*after_blanks == ',' || *after_blanks == ';' || *at == '\0')
        return *after_blanks == ';' ? ';' : ',';
    return *at;
}

/* Whether the row has this word as a whole cell, under any separator. */
static bool has_cell(const char *row, const char *end, const char *word)
{
    while (row < end) {
        row += strspn(row, " \"" NO_BREAK_SPACE);
        size_t size = strcspn(row, ",;\t\n");
        if (strncasecmp(row, word, strlen(word)) == 0 &&
            strlen(word) + strspn(row + strlen(word), " \"" NO_BREAK_SPACE) == size)
            return true;
        row += size + (row[size] != '\0');
    }
    return false;
}

/* A title may hold any separator, so the row with the heading "type" decides, or else the first. */
static char first_separator(char *at)
{
    char *first = NULL;
    for (at += strspn(at, " \t\n"); *at != '\0'; at += strspn(at, " \t\n")) {
        char *end = row_end(at, ",;\t\n");
        if (!is_comment(at) && has_cell(at, end, "type"))
            return separator_in(at);
        first = first || is_comment(at) ? first : at;
        at = end;
    }
    return separator_in(first ? first : at);
}

csv_reader csv_start(char *text)
{
    if (strncasecmp(text, "sep=", 4) == 0 && text[4] && strchr(",;\t|", text[4]) && text[5] == '\n')
        return (csv_reader){.at = text + 6, .separator = text[4], .next_line = 2};
    return (csv_reader){.at = text, .separator = first_separator(text), .next_line = 1};
}

static char *skip_blanks(const csv_reader *csv, char *at)
{
    for (;;) {
        if (strncmp(at, NO_BREAK_SPACE, 2) == 0)
            at += 2;
        else if (*at == ' ' || (*at == '\t' && csv->separator != '\t'))
            at++;
        else
            return at;
    }
}

static char *trimmed(const csv_reader *csv, char *start, char *end)
{
    while (end > start) {
        if (end - start >= 2 && memcmp(end - 2, NO_BREAK_SPACE, 2) == 0)
            end -= 2;
        else if (end[-1] == ' ' || end[-1] == '\t' || end[-1] == '\n')
            end--;
        else
            break;
    }
    *end = '\0';
    while (*(start = skip_blanks(csv, start)) == '\n' || *start == '\t')
        start++;
    return start;
}

/* Unquotes in place, and gives the end of the result, or NULL if the quote is never closed. */
static char *unquote(csv_reader *csv)
{
    char *out = csv->at++;
    for (; *csv->at != '\0'; csv->at++) {
        if (*csv->at == '"' && *++csv->at != '"')
            return out;
        csv->next_line += *csv->at == '\n';
        *out++ = *csv->at;
    }
    return NULL;
}

static bool take_cell(csv_reader *csv, char **cell, bool *is_last, problem *why)
{
    const char stops[] = {csv->separator, '\n', '\0'};
    char *start = csv->at = skip_blanks(csv, csv->at);
    char *end = *start == '"' ? unquote(csv) : (csv->at += strcspn(start, stops));
    if (!end)
        return FAIL(why, "a quote is never closed");
    csv->at = skip_blanks(csv, csv->at);
    if (!strchr(stops, *csv->at))
        return FAIL(why, "text follows a closing quote; write a quote inside a cell as \"\"");
    *is_last = *csv->at != csv->separator;
    csv->at += *csv->at != '\0';
    *cell = trimmed(csv, start, end);
    return true;
}

static bool take_row(csv_reader *csv, problem *why)
{
    bool is_last = false;
    for (size_t column = 0; !is_last; column++) {
        char *cell;
        if (!take_cell(csv, &cell, &is_last, why))
            return false;
        if (column < CSV_MAX_CELLS)
            csv->cells[column] = cell;
        else if (*cell != '\0')
            return FAIL(why, "more than %d cells", CSV_MAX_CELLS);
        if (*cell != '\0')
            csv->count = column + 1;
    }
    return true;
}

static void skip_row(csv_reader *csv)
{
    const char stops[] = {csv->separator, '\n', '\0'};
    for (const char *end = row_end(csv->at, stops); csv->at < end; csv->at++)
        csv->next_line += *csv->at == '\n';
    csv->at += *csv->at != '\0';
}

bool csv_next(csv_reader *csv, problem *why)
{
    csv->count = 0;
    while (csv->count == 0 && *csv->at != '\0') {
        csv->line = csv->next_line++;
        if (is_comment(skip_blanks(csv, csv->at)))
            skip_row(csv);
        else if (!take_row(csv, why))
            return false;
        else if (csv->cells[0][0] == '#')
            csv->count = 0;
    }
    return true;
}

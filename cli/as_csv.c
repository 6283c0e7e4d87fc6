#include "as_csv.h"

#include <string.h>
#include <strings.h>

#define NO_BREAK_SPACE "\xc2\xa0"

static char *line_end(char *at)
{
    return at + strcspn(at, "\n");
}

static char first_separator(char *at)
{
    for (at += strspn(at, " \t\n"); *at == '#'; at += strspn(at, " \t\n"))
        at = line_end(at);
    at += strcspn(at, ",;\t");
    char *after_blanks = at + strspn(at, " \t");
    if (*after_blanks == ',' || *after_blanks == ';' || *at == '\0')
        return *after_blanks == ';' ? ';' : ',';
    return *at;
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
        else if (end[-1] == ' ' || end[-1] == '\t')
            end--;
        else
            break;
    }
    *end = '\0';
    return skip_blanks(csv, start);
}

/* Unquotes in place, and gives the end of the result, or NULL if the quote is never closed. A line
 * break inside becomes a blank. */
static char *unquote(csv_reader *csv)
{
    char *out = csv->at++;
    for (; *csv->at != '\0'; csv->at++) {
        if (*csv->at == '"' && *++csv->at != '"')
            return out;
        if (*csv->at == '\n') {
            csv->next_line++;
            *csv->at = ' ';
        }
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

bool csv_next(csv_reader *csv, problem *why)
{
    csv->count = 0;
    while (csv->count == 0 && *csv->at != '\0') {
        csv->line = csv->next_line++;
        if (*skip_blanks(csv, csv->at) == '#')
            csv->at = line_end(csv->at) + (*line_end(csv->at) != '\0');
        else if (!take_row(csv, why))
            return false;
    }
    return true;
}

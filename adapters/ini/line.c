#include "line.h"

#include <ctype.h>
#include <string.h>

#include "adapters/host/bytes.h"
#include "adapters/host/text.h"

#define NO_BREAK_SPACE "\xc2\xa0"

/* The last two are what word processors make of the first two. */
static const struct {
    const char *open, *close;
} QUOTES[] = {{"\"", "\""}, {"'", "'"}, {"\u201c", "\u201d"}, {"\u2018", "\u2019"}};

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* The size of the white space character at `text`, or 0. */
static size_t space_at(const char *text)
{
    return starts_with(text, NO_BREAK_SPACE) ? 2 : isspace((unsigned char)*text) != 0;
}

static char *skip_space(char *text)
{
    while (space_at(text) > 0)
        text += space_at(text);
    return text;
}

char *line_trim(char *text)
{
    text = skip_space(text);
    char *end = text;
    for (char *at = text; *at; at = skip_space(end))
        end = at + 1;
    *end = '\0';
    return text;
}

char *line_name(char *text)
{
    text = line_trim(text);
    char *at = text;
    for (; *at && space_at(at) == 0; at++)
        *at = (char)tolower((unsigned char)*at);
    if (*at) {
        const char *rest = skip_space(at);
        memmove(at + 1, rest, strlen(rest) + 1);
        *at = ' ';
    }
    return text;
}

static bool is_only_comment(char *text)
{
    return strchr(";#", *skip_space(text)) != NULL; /* which finds the end too */
}

char *line_heading(char *line)
{
    char *end = strchr(line, ']');
    if (!end || !is_only_comment(end + 1))
        return NULL;
    *end = '\0';
    return line_name(line + 1);
}

static bool cut_at_quote(char *text, const char *quote, problem *why)
{
    char *end = strstr(text, quote);
    if (!end)
        return FAIL(why, "has no closing quote");
    if (!is_only_comment(end + strlen(quote)))
        return FAIL(why, "goes on after its closing quote: put all of it in the other kind");
    *end = '\0';
    return true;
}

static bool cut_comment(char *text, problem *why)
{
    bool in_quotes = false;
    for (char *at = text; *at; at++) {
        in_quotes ^= *at == '"';
        if (!isspace((unsigned char)at[-1]))
            continue;
        bool is_hash = *at == '#' && (at > text || space_at(at + 1) > 0);
        if (is_hash || (*at == ';' && in_quotes && strchr(at, '"')))
            return FAIL(why,
                        "has a %c that may or may not start a comment: put the value in "
                        "quotes, and any comment after them",
                        *at);
        if (*at == ';') {
            *at = '\0';
            break;
        }
    }
    return true;
}

static bool is_all_visible(const char *text, problem *why)
{
    for (ace_bytes rest = text_bytes(text); rest.size > 0;) {
        int32_t character = next_character(&rest);
        if (character != '\t' && !is_visible(character))
            return FAIL(why,
                        "has the invisible character U+%04X: remove it, or put the value in "
                        "quotes",
                        (unsigned)character);
    }
    return true;
}

char *line_value(char *text, problem *why)
{
    text = skip_space(text);
    for (size_t i = 0; i < COUNT(QUOTES); i++) {
        if (starts_with(text, QUOTES[i].open)) {
            text += strlen(QUOTES[i].open);
            return cut_at_quote(text, QUOTES[i].close, why) ? text : NULL;
        }
    }
    return cut_comment(text, why) && is_all_visible(line_trim(text), why) ? text : NULL;
}

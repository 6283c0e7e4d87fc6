/* Splits a file into sections and entries that point into its text.
 *
 * inih cuts lines at 199 bytes and section names at 49, and reports neither line numbers nor
 * empty sections. So it is fed line by line, and says where each key and value starts; what they
 * hold is taken from the uncut line. */
#include <ctype.h>
#include <ini.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "adapters/host/bytes.h"
#include "adapters/host/file.h"
#include "config.h"

enum { MAX_FILE_SIZE = 1 << 20 };

typedef struct {
    config_file *file;
    char *rest;
    char *line;
    unsigned number;
    const char *copy; /* the start of the line, as inih has it */
} parser;

static char *trim(char *text)
{
    while (isspace((unsigned char)*text))
        text++;
    size_t size = strlen(text);
    while (size > 0 && isspace((unsigned char)text[size - 1]))
        text[--size] = '\0';
    return text;
}

static void cut_comment(char *line)
{
    for (char *at = line; *at; at++) {
        if (at == line ? *at == ';' || *at == '#' : *at == ';' && isspace((unsigned char)at[-1])) {
            *at = '\0';
            return;
        }
    }
}

static void add_section(parser *p)
{
    config_file *file = p->file;
    char *end = strchr(p->line, ']');
    if (!end || end[1] != '\0') {
        config_fault(file, p->number, "expected [section]");
        return;
    }
    *end = '\0';
    const char *name = trim(p->line + 1);
    for (size_t i = 0; i < file->section_count; i++)
        if (strcmp(file->sections[i].name, name) == 0)
            config_fault(file, p->number, "repeated section [%s], first on line %u", name,
                         file->sections[i].line);
    file->sections[file->section_count++] =
        (config_section){file, name, p->number, file->entries + file->entry_count, 0};
}

static char *feed_line(char *copy, int room, void *stream)
{
    parser *p = stream;
    if (!p->rest || p->file->failed)
        return NULL;
    p->number++;
    p->line = trim(strsep(&p->rest, "\n"));
    cut_comment(p->line);
    p->line = trim(p->line);
    bool is_heading = p->line[0] == '[';
    if (is_heading)
        add_section(p);
    snprintf(copy, (size_t)room - 2, "%s", is_heading ? "" : p->line);
    p->copy = copy;
    return copy;
}

static int add_entry(void *user, const char *cut_section, const char *key, const char *value)
{
    (void)cut_section;
    parser *p = user;
    config_file *file = p->file;
    config_entry entry = {p->line + (key - p->copy), trim(p->line + (value - p->copy)), p->number};
    p->line[key - p->copy + (ptrdiff_t)strlen(key)] = '\0';
    if (file->section_count == 0) {
        config_fault(file, p->number, "key \"%s\" comes before any [section]", key);
        return true;
    }
    config_section *section = &file->sections[file->section_count - 1];
    for (size_t i = 0; i < section->entry_count; i++)
        if (strcmp(section->entries[i].key, key) == 0)
            config_fault(file, p->number, "repeated key \"%s\", first on line %u", key,
                         section->entries[i].line);
    file->entries[file->entry_count++] = entry;
    section->entry_count++;
    return true;
}

/* Stops at the first zero byte. */
static unsigned count_lines(const char *text)
{
    unsigned lines = 1;
    for (; *text; text++)
        lines += *text == '\n';
    return lines;
}

static void parse(config_file *file)
{
    static const char BOM[] = "\xef\xbb\xbf";
    unsigned lines = count_lines(file->text);
    if (strlen(file->text) != file->size) {
        config_fault(file, lines, "a zero byte: save the file as UTF-8 text");
        return;
    }
    file->sections = allocate(lines, sizeof *file->sections);
    file->entries = allocate(lines, sizeof *file->entries);
    parser p = {.file = file, .rest = file->text};
    if (strncmp(p.rest, BOM, strlen(BOM)) == 0)
        p.rest += strlen(BOM);
    int bad_line = ini_parse_stream(feed_line, &p, add_entry, &p);
    if (bad_line != 0) {
        file->failed = false; /* parsing stops at our own faults, so this one is no later */
        config_fault(file, (unsigned)bad_line, "expected \"key = value\" or [section]");
    }
}

void config_open(config_file *file, const char *path, problem *why)
{
    *file = (config_file){.path = path, .why = why, .text = allocate(MAX_FILE_SIZE + 1, 1)};
    file->absent = (config_section){.file = file, .name = "", .line = 1};
    ace_buffer room = {(uint8_t *)file->text, MAX_FILE_SIZE};
    if (read_file(path, room, &file->size, why))
        parse(file);
    else
        file->failed = true;
}

void config_close(config_file *file)
{
    release_secret(file->text, file->size);
    free(file->sections);
    free(file->entries);
}

/* Splits a file into sections and entries that point into its text.
 *
 * inih cuts lines at 199 bytes and section names at 49, and reports neither line numbers nor
 * empty sections. So it is fed line by line, and says where each key and value starts; what they
 * hold is taken from the uncut line. */
#include <ini.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "adapters/host/bytes.h"
#include "adapters/host/text.h"
#include "config.h"
#include "line.h"

enum { MAX_FILE_SIZE = 1 << 20 };

typedef struct {
    config_file *file;
    char *rest;
    char *line;
    unsigned number;
    const char *copy; /* the start of the line, as inih has it */
    void *by_name;    /* the sections, as a search tree */
} parser;

static int compare_names(const void *a, const void *b)
{
    return strcmp(((const config_section *)a)->name, ((const config_section *)b)->name);
}

static void keep_section(void *section)
{
    (void)section;
}

static void add_section(parser *p)
{
    config_file *file = p->file;
    const char *name = line_heading(p->line);
    if (!name) {
        config_fault(file, p->number, "expected [section]");
        return;
    }
    config_section *added = &file->sections[file->section_count++];
    *added = (config_section){file, name, p->number, file->entries + file->entry_count, 0};
    config_section *const *first = tsearch(added, &p->by_name, compare_names);
    if (!first)
        config_fault(file, p->number, "out of memory");
    else if (*first != added)
        config_fault(file, p->number, "repeated section [%s], first on line %u", name,
                     (*first)->line);
}

static char *feed_line(char *copy, int room, void *stream)
{
    parser *p = stream;
    if (!p->rest || p->file->failed)
        return NULL;
    p->number++;
    p->line = line_trim(strsep(&p->rest, "\n"));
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
    char *name = p->line + (key - p->copy);
    problem cause;
    char *content = line_value(p->line + (value - p->copy), &cause);
    name[strlen(key)] = '\0';
    key = line_name(name);
    if (!content) {
        config_fault(file, p->number, "the value of %s %s", key, cause.text);
        return true;
    }
    if (file->section_count == 0) {
        config_fault(file, p->number, "key \"%s\" comes before any [section]", key);
        return true;
    }
    config_section *section = &file->sections[file->section_count - 1];
    for (size_t i = 0; i < section->entry_count; i++)
        if (strcmp(section->entries[i].key, key) == 0)
            config_fault(file, p->number, "repeated key \"%s\", first on line %u", key,
                         section->entries[i].line);
    file->entries[file->entry_count++] = (config_entry){key, content, p->number};
    section->entry_count++;
    return true;
}

static unsigned count_lines(const char *text)
{
    unsigned lines = 1;
    for (; *text; text++)
        lines += *text == '\n';
    return lines;
}

static void parse(config_file *file)
{
    unsigned lines = count_lines(file->text);
    file->sections = allocate(lines, sizeof *file->sections);
    file->entries = allocate(lines, sizeof *file->entries);
    parser p = {.file = file, .rest = file->text};
    int bad_line = ini_parse_stream(feed_line, &p, add_entry, &p);
    tdestroy(p.by_name, keep_section);
    if (bad_line != 0) {
        file->failed = false; /* parsing stops at our own faults, so this one is no later */
        config_fault(file, (unsigned)bad_line, "expected \"key = value\" or [section]");
    }
}

static void start(config_file *file, const char *path, problem *why)
{
    *file = (config_file){.path = path, .why = why, .failed = true};
    file->absent = (config_section){.file = file, .name = "", .line = 1};
}

void config_open_bytes(config_file *file, const char *path, ace_bytes raw, problem *why)
{
    start(file, path, why);
    size_t size;
    if (!text_decode(path, raw, &file->text, &size, why))
        return;
    file->size = (uint32_t)size;
    file->failed = false;
    parse(file);
}

void config_open(config_file *file, const char *path, problem *why)
{
    uint8_t *raw;
    uint32_t size;
    if (bytes_load(path, MAX_FILE_SIZE, &raw, &size, why))
        config_open_bytes(file, path, (ace_bytes){raw, size}, why);
    else
        start(file, path, why);
    release_secret(raw, size);
}

void config_close(config_file *file)
{
    release_secret(file->text, file->size);
    free(file->sections);
    free(file->entries);
}

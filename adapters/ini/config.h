/* The one reader of configuration files.
 *
 * The first fault sticks, as "FILE:LINE: cause", and later calls return defaults: read every
 * key, then look at `failed` once. What is returned lives until config_close. Keys, and the
 * first word of a section's name, are in lower case however the file has them. */
#ifndef ADAPTERS_INI_CONFIG_H
#define ADAPTERS_INI_CONFIG_H

#include <acecore/base.h>
#include <stddef.h>

#include "adapters/host/problem.h"

typedef struct config_file config_file;

typedef struct {
    const char *key;
    char *value;
    unsigned line;
} config_entry;

typedef struct {
    config_file *file;
    const char *name;
    unsigned line;
    config_entry *entries;
    size_t entry_count;
} config_section;

struct config_file {
    const char *path;
    problem *why;
    bool failed;
    config_section *sections;
    size_t section_count;
    /* Private. */
    config_entry *entries;
    size_t entry_count;
    char *text;
    uint32_t size;
    config_section absent;
};

typedef enum { CONFIG_OPTIONAL, CONFIG_REQUIRED } config_need;

/* Close the file whether or not it failed. Closing wipes its text. */
void config_open(config_file *file, const char *path, problem *why);
/* The same for bytes in memory. */
void config_open_bytes(config_file *file, const char *path, ace_bytes raw, problem *why);
void config_close(config_file *file);

__attribute__((format(printf, 3, 4))) void config_fault(config_file *file, unsigned line,
                                                        const char *format, ...);

/* The line of a key or, if it is absent, of its section. */
unsigned config_line(const config_section *section, const char *key);

/* The NAME of a section "[kind NAME]", or NULL for another kind. */
const char *config_label(const config_section *section, const char *kind);

/* Faults any section that is not in `names`, or of one of the labelled `kinds`, which may be NULL. */
void config_allow_sections(config_file *file, const char *names, const char *kinds);

/* Faults any key that is not in `keys`, a list that blanks separate. */
void config_allow_keys(const config_section *section, const char *keys);

bool config_has_any(const config_section *section, const char *keys);

/* A required section with only these keys. */
const config_section *config_section_named(config_file *file, const char *name, const char *keys);

/* NULL if the key is absent. A required text is never empty. */
const char *config_text(const config_section *section, const char *key, config_need need);

/* Decodes in place, so ask once for each key. */
ace_bytes config_hex(const config_section *section, const char *key, config_need need,
                     uint32_t least, uint32_t most);

uint32_t config_number(const config_section *section, const char *key, uint32_t least,
                       uint32_t most, uint32_t fallback);

/* True if the value is `yes`; false if it is `no` or absent. */
bool config_choice(const config_section *section, const char *key, const char *yes, const char *no);

#endif

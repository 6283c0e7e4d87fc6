#include "config.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "adapters/host/bytes.h"

void config_fault(config_file *file, unsigned line, const char *format, ...)
{
    if (file->failed)
        return;
    problem cause;
    va_list values;
    va_start(values, format);
    vsnprintf(cause.text, sizeof cause.text, format, values);
    va_end(values);
    problem_set(file->why, "%s:%u: %s", file->path, line, cause.text);
    file->failed = true;
}

static config_entry *find(const config_section *section, const char *key, config_need need)
{
    for (size_t i = 0; i < section->entry_count; i++)
        if (strcmp(section->entries[i].key, key) == 0)
            return &section->entries[i];
    if (need == CONFIG_REQUIRED)
        config_fault(section->file, section->line, "missing key \"%s\" in [%s]", key,
                     section->name);
    return NULL;
}

unsigned config_line(const config_section *section, const char *key)
{
    const config_entry *entry = find(section, key, CONFIG_OPTIONAL);
    return entry ? entry->line : section->line;
}

const char *config_label(const config_section *section, const char *kind)
{
    ace_bytes rest = text_bytes(section->name);
    if (!same_bytes(next_word(&rest), text_bytes(kind)) || rest.size == 0)
        return NULL;
    return (const char *)next_word(&rest).data;
}

static bool is_labelled(const config_section *section, const char *kinds)
{
    ace_bytes name = text_bytes(section->name), list = text_bytes(kinds);
    ace_bytes first = next_word(&name);
    for (ace_bytes kind = next_word(&list); kind.size > 0; kind = next_word(&list))
        if (same_bytes(first, kind))
            return name.size > 0;
    return false;
}

void config_allow_sections(config_file *file, const char *names, const char *kinds)
{
    for (size_t i = 0; i < file->section_count; i++) {
        const config_section *section = &file->sections[i];
        if (is_listed(section->name, kinds))
            config_fault(file, section->line, "the section needs a name, as in [%s NAME]",
                         section->name);
        if (!is_listed(section->name, names) && !is_labelled(section, kinds))
            config_fault(file, section->line, "unknown section [%s]", section->name);
    }
}

bool config_has_any(const config_section *section, const char *keys)
{
    for (size_t i = 0; i < section->entry_count; i++)
        if (is_listed(section->entries[i].key, keys))
            return true;
    return false;
}

void config_allow_keys(const config_section *section, const char *keys)
{
    for (size_t i = 0; i < section->entry_count; i++) {
        const config_entry *entry = &section->entries[i];
        if (!is_listed(entry->key, keys))
            config_fault(section->file, entry->line, "unknown key \"%s\" in [%s], which takes: %s",
                         entry->key, section->name, keys);
    }
}

const config_section *config_section_named(config_file *file, const char *name, const char *keys)
{
    for (size_t i = 0; i < file->section_count; i++) {
        if (strcmp(file->sections[i].name, name) == 0) {
            config_allow_keys(&file->sections[i], keys);
            return &file->sections[i];
        }
    }
    config_fault(file, 1, "missing section [%s]", name);
    return &file->absent;
}

const char *config_text(const config_section *section, const char *key, config_need need)
{
    const config_entry *entry = find(section, key, need);
    if (entry && need == CONFIG_REQUIRED && entry->value[0] == '\0')
        config_fault(section->file, entry->line, "%s is empty", key);
    return entry ? entry->value : NULL;
}

/* The value may be a key, so no message quotes it. */
ace_bytes config_hex(const config_section *section, const char *key, config_need need,
                     uint32_t least, uint32_t most)
{
    config_entry *entry = find(section, key, need);
    if (!entry)
        return text_bytes(NULL);
    uint8_t *bytes = (uint8_t *)entry->value;
    uint32_t size;
    if (!parse_hex(text_bytes(entry->value), bytes, &size))
        config_fault(section->file, entry->line, "%s is not pairs of hex digits", key);
    if (least == most && size != least)
        config_fault(section->file, entry->line, "%s has %u bytes, but needs %u", key, size, least);
    else if (size < least || size > most)
        config_fault(section->file, entry->line, "%s has %u bytes, but needs %u to %u", key, size,
                     least, most);
    return (ace_bytes){bytes, size};
}

uint32_t config_number(const config_section *section, const char *key, uint32_t least,
                       uint32_t most, uint32_t fallback)
{
    const config_entry *entry = find(section, key, CONFIG_OPTIONAL);
    uint32_t number = fallback;
    if (entry && !parse_number(text_bytes(entry->value), least, most, &number))
        config_fault(section->file, entry->line, "%s must be a number from %u to %u", key, least,
                     most);
    return number;
}

bool config_choice(const config_section *section, const char *key, const char *yes, const char *no)
{
    const config_entry *entry = find(section, key, CONFIG_OPTIONAL);
    if (!entry || strcasecmp(entry->value, no) == 0)
        return false;
    if (strcasecmp(entry->value, yes) == 0)
        return true;
    config_fault(section->file, entry->line, "%s must be %s or %s", key, yes, no);
    return false;
}

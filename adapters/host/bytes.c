#include "bytes.h"

#include <acecore/port.h>
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

ace_bytes text_bytes(const char *text)
{
    return (ace_bytes){(const uint8_t *)(text ? text : ""), text ? (uint32_t)strlen(text) : 0};
}

bool same_bytes(ace_bytes a, ace_bytes b)
{
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

static bool separates_words(ace_bytes list, uint32_t at)
{
    if (list.data[at] == ',' || list.data[at] == ';')
        return at + 1 == list.size || isblank(list.data[at + 1]);
    return isblank(list.data[at]);
}

ace_bytes next_word(ace_bytes *list)
{
    uint32_t start = 0;
    while (start < list->size && separates_words(*list, start))
        start++;
    uint32_t end = start;
    while (end < list->size && !separates_words(*list, end))
        end++;
    ace_bytes word = {list->data + start, end - start};
    *list = (ace_bytes){list->data + end, list->size - end};
    return word;
}

bool is_listed(const char *name, const char *names)
{
    ace_bytes list = text_bytes(names);
    for (ace_bytes word = next_word(&list); word.size > 0; word = next_word(&list))
        if (same_bytes(word, text_bytes(name)))
            return true;
    return false;
}

int hex_pair(const char *digits)
{
    if (!isxdigit((unsigned char)digits[0]) || !isxdigit((unsigned char)digits[1]))
        return -1;
    const char pair[] = {digits[0], digits[1], '\0'};
    return (int)strtol(pair, NULL, 16);
}

static bool separates_hex(uint8_t byte)
{
    return isspace(byte) || byte == ':' || byte == ',' || byte == '-';
}

bool parse_hex(ace_bytes text, uint8_t *out, uint32_t *size)
{
    const char *at = (const char *)text.data, *end = at + text.size;
    if (text.size >= 3 && at[0] == 'h' && at[1] == '\'' && end[-1] == '\'') {
        at += 2;
        end--;
    }
    *size = 0;
    for (bool starts_group = true; at < end;) {
        bool is_gap = separates_hex((uint8_t)*at);
        if (starts_group && end - at > 2 && at[0] == '0' && (at[1] == 'x' || at[1] == 'X'))
            at += 2;
        if (!is_gap && (end - at < 2 || hex_pair(at) < 0))
            return false;
        if (!is_gap)
            out[(*size)++] = (uint8_t)hex_pair(at);
        at += is_gap ? 1 : 2;
        starts_group = is_gap;
    }
    return true;
}

bool parse_number(ace_bytes text, uint32_t least, uint32_t most, uint32_t *number)
{
    uint64_t value = 0;
    for (uint32_t i = 0; i < text.size; i++) {
        if (!isdigit(text.data[i]))
            return false;
        value = 10 * value + (uint64_t)(text.data[i] - '0');
        if (value > most)
            return false;
    }
    if (text.size == 0 || value < least)
        return false;
    *number = (uint32_t)value;
    return true;
}

oscore_id id_from_number(uint32_t number)
{
    oscore_id id = {.size = 1};
    while (id.size < sizeof number && number >> (8 * id.size) != 0)
        id.size++;
    for (uint32_t i = 0; i < id.size; i++)
        id.data[i] = (uint8_t)(number >> (8 * (id.size - 1 - i)));
    return id;
}

ace_bytes id_bytes(const oscore_id *id)
{
    return (ace_bytes){id->data, id->size};
}

static _Noreturn void give_up(const char *cause)
{
    fprintf(stderr, "acecore: %s\n", cause);
    exit(2);
}

void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count > 0 ? count : 1, size);
    if (!memory)
        give_up("out of memory");
    return memory;
}

void release_secret(void *memory, size_t size)
{
    if (memory)
        explicit_bzero(memory, size);
    free(memory);
}

void fill_random(ace_buffer out)
{
    if (!ace_port_random(out))
        give_up("the system gives no random numbers");
}

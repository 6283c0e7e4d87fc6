/* Small helpers between C strings, memory and the core's byte spans. */
#ifndef ADAPTERS_HOST_BYTES_H
#define ADAPTERS_HOST_BYTES_H

#include <acecore/base.h>
#include <stddef.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define BYTES_OF(object) ((ace_bytes){(const uint8_t *)&(object), sizeof(object)})
#define BUFFER_OF(object) ((ace_buffer){(uint8_t *)&(object), sizeof(object)})
/* The arguments for "%.*s". */
#define PRINTED(bytes) (int)(bytes).size, (const char *)(bytes).data

/* An OSCORE Sender or Recipient ID. */
typedef struct {
    uint8_t data[ACE_MAX_ID];
    uint32_t size;
} oscore_id;

/* NULL gives no bytes. */
ace_bytes text_bytes(const char *text);

/* Not in constant time: not for secrets. */
bool same_bytes(ace_bytes a, ace_bytes b);

/* Takes the next word off a list that blanks separate, with or without a comma or semicolon
 * before them. It is empty at the end. */
ace_bytes next_word(ace_bytes *list);
bool is_listed(const char *name, const char *names);

/* The byte that two hex digits spell, or -1. */
int hex_pair(const char *digits);

/* Reads pairs of hex digits, in groups that may start with 0x and that white space, colons, commas
 * or dashes separate, or all inside h'...'. `out` needs half the room of `text`, and may be it. */
bool parse_hex(ace_bytes text, uint8_t *out, uint32_t *size);

/* Reads a decimal number with nothing round it. */
bool parse_number(ace_bytes text, uint32_t least, uint32_t most, uint32_t *number);

/* The shortest big-endian form of a number, in at least one byte. */
oscore_id id_from_number(uint32_t number);
ace_bytes id_bytes(const oscore_id *id);

/* Zeroed memory. The process ends if there is none. */
__attribute__((returns_nonnull)) void *allocate(size_t count, size_t size);

/* Wipes and frees. */
void release_secret(void *memory, size_t size);

/* Ends the process if the system has no randomness. */
void fill_random(ace_buffer out);

#endif

/* The keys of one flow, known by their bytes. */
#ifndef TESTS_SECRETS_KEYS_H
#define TESTS_SECRETS_KEYS_H

#include <acecore/port.h>

typedef struct {
    char name[32];
    uint8_t bytes[ACE_MAX_KEY];
    uint32_t size;
} known_key;

typedef struct {
    known_key keys[128];
    uint32_t count;
} key_list;

void add_key(key_list *list, const char *name, ace_bytes bytes);

/* The key that has exactly these bytes, or NULL. */
const known_key *find_key(const key_list *list, ace_bytes bytes);

/* Each flow has a file in the current folder. */
void write_keys(const key_list *list, const char *flow);
void read_keys(key_list *list, const char *flow);

#endif

/* What the files that read and write the AS's rows share. */
#ifndef SERVICES_AS_AS_ROWS_H
#define SERVICES_AS_AS_ROWS_H

#include <acecore/as_access.h>

#include "adapters/gnutls/keys.h"
#include "adapters/host/store.h"
#include "as_peers.h"

struct as_store {
    row_store *rows;
    const char *path;
    problem *why;
    bool is_in_group;
    ace_buffer memo; /* of as_audiences.c. It holds keys, and ends with a group of transactions. */
};

/* Explains a refusal, after the store's path, unless the store itself has failed. It is false. */
#define REFUSE(store, format, ...)                                                                 \
    (store_ok((store)->rows) && FAIL((store)->why, "%s: " format, (store)->path, __VA_ARGS__))

/* The parties and life of a token_row or an entry_row. */
#define PARTIES_OF(row) ((ace_parties){(row).client, (row).server})
#define LIFE_OF(row, is_revoked)                                                                   \
    ((ace_token_life){PARTIES_OF(row), (row).expires, (row).usable_until, is_revoked})

static inline int64_t higher(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

void forget_memo(struct as_store *store);

/* Moves `count` items to new memory with room for more, and frees the old. */
void *enlarge(void *items, size_t count, size_t room, size_t size);

/* These give a row that must be there. Otherwise the store is damaged, and the row is empty. */
settings_row read_settings(row_store *rows);
device_row read_device(row_store *rows, int64_t number);
server_row read_server(row_store *rows, int64_t device);

bool write_settings(row_store *rows, store_fields fields, settings_row values);
bool write_server(row_store *rows, store_fields fields, server_row values);

bool has_device(row_store *rows, int64_t number);
bool has_group(row_store *rows, int64_t number);
bool has_member(row_store *rows, int64_t group, int64_t server);

/* A value that is too short or too long marks the store as damaged, in the field `what`. */
uint32_t copy_field(row_store *rows, const char *what, ace_bytes value, uint32_t least,
                    ace_buffer out);
ace_bytes copy_text(row_store *rows, const char *what, ace_bytes value, ace_buffer out);
public_key copy_public_key(row_store *rows, const char *what, ace_bytes value);
const as_peer *read_peer(row_store *rows, const server_row *server);

/* A count that is negative, or cannot grow, marks the store as damaged. */
int64_t one_more(row_store *rows, const char *what, int64_t count);

bool hash_token(row_store *rows, const token_row *token, uint8_t hash[ACE_TOKEN_HASH_SIZE]);
uint32_t group_key_type(const group_row *group);

#endif

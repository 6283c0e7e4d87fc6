#include "as_rows.h"

#include <stdlib.h>
#include <string.h>

void forget_memo(struct as_store *store)
{
    release_secret(store->memo.data, store->memo.size);
    store->memo = (ace_buffer){0};
}

void *enlarge(void *items, size_t count, size_t room, size_t size)
{
    void *larger = allocate(room, size);
    if (count > 0)
        memcpy(larger, items, count * size);
    free(items);
    return larger;
}

settings_row read_settings(row_store *rows)
{
    settings_row row = {0};
    if (!store_find(rows, SETTINGS, &row))
        store_damaged(rows, "no settings");
    return row;
}

device_row read_device(row_store *rows, int64_t number)
{
    device_row row = {.number = number};
    if (!store_find(rows, DEVICE_BY_NUMBER, &row))
        store_damaged(rows, "devices");
    return row;
}

server_row read_server(row_store *rows, int64_t device)
{
    server_row row = {.device = device};
    if (!store_find(rows, SERVER_BY_DEVICE, &row))
        store_damaged(rows, "servers");
    return row;
}

bool write_settings(row_store *rows, store_fields fields, settings_row values)
{
    store_update(rows, SETTINGS, &values, fields, &values);
    return store_ok(rows);
}

bool write_server(row_store *rows, store_fields fields, server_row values)
{
    store_update(rows, SERVER_BY_DEVICE, &values, fields, &values);
    return store_ok(rows);
}

bool has_device(row_store *rows, int64_t number)
{
    return store_count(rows, DEVICE_BY_NUMBER, &(device_row){.number = number}) > 0;
}

bool has_group(row_store *rows, int64_t number)
{
    return store_count(rows, GROUP_BY_SERVER, &(group_row){.server = number}) > 0;
}

bool has_member(row_store *rows, int64_t group, int64_t server)
{
    return store_count(rows, MEMBER_BY_BOTH, &(member_row){group, server}) > 0;
}

uint32_t copy_field(row_store *rows, const char *what, ace_bytes value, uint32_t least,
                    ace_buffer out)
{
    if (value.size < least || value.size > out.size) {
        store_damaged(rows, what);
        return 0;
    }
    if (value.size > 0)
        memcpy(out.data, value.data, value.size);
    return value.size;
}

ace_bytes copy_text(row_store *rows, const char *what, ace_bytes value, ace_buffer out)
{
    uint32_t size = copy_field(rows, what, value, 0, (ace_buffer){out.data, out.size - 1});
    out.data[size] = '\0';
    return (ace_bytes){out.data, size};
}

public_key copy_public_key(row_store *rows, const char *what, ace_bytes value)
{
    public_key key = public_key_from_bytes(value);
    if (key.size == 0)
        store_damaged(rows, what);
    return key;
}

const as_peer *read_peer(row_store *rows, const server_row *server)
{
    const as_peer *peer = as_peer_named(server->peer);
    if (!peer)
        store_damaged(rows, "peer");
    return peer ? peer : as_peer_named(text_bytes(""));
}

int64_t one_more(row_store *rows, const char *what, int64_t count)
{
    if (count >= 0 && count < INT64_MAX)
        return count + 1;
    store_damaged(rows, what);
    return 0;
}

bool hash_token(row_store *rows, const token_row *token, uint8_t hash[ACE_TOKEN_HASH_SIZE])
{
    return ace_token_hash(token->token, hash) == ACE_OK ||
           store_damaged(rows, "a token cannot be hashed");
}

uint32_t group_key_type(const group_row *group)
{
    return group->is_p256 ? ACE_KEY_P256 : ACE_KEY_ED25519;
}

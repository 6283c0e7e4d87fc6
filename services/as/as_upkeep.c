#include "as_upkeep.h"

#include "as_counters.h"
#include "as_rows.h"

bool as_store_withdraw(as_store *store, as_parties parties)
{
    row_store *rows = store->rows;
    store_delete(rows, parties.server ? GRANTS_BETWEEN : GRANTS_OF_CLIENT,
                 &(grant_row){.client = parties.client, .server = parties.server});
    store_delete(rows, parties.server ? PERMISSIONS_BETWEEN : PERMISSIONS_OF_CLIENT,
                 &(permission_row){.client = parties.client, .server = parties.server});
    return store_ok(rows);
}

bool as_store_withdraw_scope(as_store *store, as_parties parties, ace_bytes scope)
{
    grant_row row = {parties.client, parties.server, scope};
    return store_delete(store->rows, GRANT_BY_SCOPE, &row) > 0 ||
           REFUSE(store, "this client has no grant for \"%.*s\" at \"%.*s\"", PRINTED(scope),
                  PRINTED(parties.audience));
}

static void end_entries(row_store *rows, int64_t removed)
{
    entry_row row = {.server = removed};
    FOR_EACH_ROW (rows, ENTRIES_OF_SERVER, &row) {
        entry_row ended = {.usable_until = ace_as_end_on_removal(LIFE_OF(row, true), removed)};
        if (ended.usable_until != row.usable_until)
            store_update(rows, ENTRY_BY_NUMBER, &row, FIELD(entry_row, usable_until), &ended);
    }
}

static void forget_server(row_store *rows, int64_t server)
{
    end_entries(rows, server);
    store_delete(rows, TOKENS_OF_SERVER, &(token_row){.server = server});
    store_delete(rows, GRANTS_OF_SERVER, &(grant_row){.server = server});
    store_delete(rows, PERMISSIONS_OF_SERVER, &(permission_row){.server = server});
    store_delete(rows, GROUP_BY_SERVER, &(group_row){.server = server});
    store_delete(rows, MEMBERSHIPS, &(member_row){.member = server});
    store_delete(rows, SCOPES_OF_SERVER, &(scope_row){.server = server});
    store_delete(rows, FOLLOWER_BY_DEVICE, &(follower_row){.device = server});
    store_delete(rows, SERVER_BY_DEVICE, &(server_row){.device = server});
}

/* A removed group's members stay for as long as they have its revoked tokens to learn of. */
static void forget_idle_members(row_store *rows)
{
    for (member_row row = {0}; store_find(rows, MEMBERS_AFTER_GROUP, &row);)
        if (!has_group(rows, row.audience) &&
            !store_find(rows, ENTRIES_OF_SERVER, &(entry_row){.server = row.audience}))
            store_delete(rows, MEMBERS_OF_GROUP, &row);
}

bool as_store_remove(as_store *store, const as_device *device, int64_t now, as_revoked *out)
{
    row_store *rows = store->rows;
    int64_t number = device->number;
    as_parties parties = {0};
    *(device->is_client ? &parties.client : &parties.server) = number;
    if (!as_store_revoke(store, parties, now, out))
        return false;
    raise_floors(rows, device);
    if (device->is_client) {
        store_delete(rows, TOKENS_OF_CLIENT, &(token_row){.client = number});
        as_store_withdraw(store, parties);
    } else {
        forget_server(rows, number);
    }
    forget_idle_members(rows);
    store_delete(rows, UPDATES_OF_DEVICE, &(update_row){.device = number});
    store_delete(rows, INDEXES_OF_DEVICE, &(index_row){.device = number});
    store_delete(rows, DEVICE_BY_NUMBER, &(device_row){.number = number});
    return store_ok(rows);
}

bool as_store_set_lifetime(as_store *store, const as_device *server, uint32_t lifetime)
{
    return write_server(store->rows, FIELD(server_row, lifetime),
                        (server_row){.device = server->number, .lifetime = lifetime});
}

bool as_store_use_rfc9770_form(as_store *store, const as_device *server)
{
    server_row row = {.device = server->number};
    if (!store_find(store->rows, SERVER_BY_DEVICE, &row))
        return store_ok(store->rows);
    const as_peer *peer = read_peer(store->rows, &row);
    if (peer->has_one_form)
        return FAIL(store->why, "\"%s\" runs %s, which cannot read that form", server->name,
                    peer->name);
    row.rfc9770_form = true;
    return write_server(store->rows, FIELD(server_row, rfc9770_form), row);
}

bool as_store_set_workflow(as_store *store, const as_device *device)
{
    row_store *rows = store->rows;
    server_row server = {.device = device->number};
    if (device->workflow && store_find(rows, SERVER_BY_DEVICE, &server)) {
        const as_peer *peer = read_peer(rows, &server);
        if (peer->is_minimal)
            return FAIL(store->why, "\"%s\" runs %s, which has no workflow", device->name,
                        peer->name);
    }
    device_row row = {.number = device->number, .workflow = device->workflow};
    store_update(rows, DEVICE_BY_NUMBER, &row, FIELD(device_row, workflow), &row);
    return store_ok(rows);
}

bool as_store_set_server_uri(as_store *store, const as_device *server, ace_bytes uri)
{
    return write_server(store->rows, FIELD(server_row, uri),
                        (server_row){.device = server->number, .uri = uri});
}

#define NEXT_KEYS (FIELD(server_row, next_token_key) | FIELD(server_row, next_derivation_key))

bool as_store_prepare_keys(as_store *store, const as_device *server, as_token_settings *next,
                           int64_t *number)
{
    row_store *rows = store->rows;
    server_row row = read_server(rows, server->number);
    next->token_key_size =
        copy_field(rows, "token_key", row.token_key, 1, BUFFER_OF(next->token_key));
    next->token_alg = (int32_t)row.token_alg;
    next->derives_keys = row.derivation_key.size > 0;
    next->peer = read_peer(rows, &row);
    fill_random(BUFFER_OF(next->token_key));
    fill_random(BUFFER_OF(next->derivation_key));
    *number = row.key_number = one_more(rows, "key_number", row.key_number);
    row.next_token_key = (ace_bytes){next->token_key, next->token_key_size};
    row.next_derivation_key =
        (ace_bytes){next->derivation_key, next->derives_keys ? AS_DERIVATION_KEY_SIZE : 0};
    return write_server(rows, NEXT_KEYS | FIELD(server_row, key_number), row);
}

bool as_store_activate_keys(as_store *store, const as_device *server, int64_t *number)
{
    server_row row = read_server(store->rows, server->number);
    *number = row.key_number;
    if (row.next_token_key.size == 0)
        return REFUSE(store, "no new key is waiting for \"%s\"", server->name);
    return write_server(
        store->rows, NEXT_KEYS | FIELD(server_row, token_key) | FIELD(server_row, derivation_key),
        (server_row){.device = row.device,
                     .token_key = row.next_token_key,
                     .derivation_key = row.next_derivation_key});
}

bool as_store_backup(as_store *store, const char *path)
{
    return store_backup(store->rows, path);
}

bool as_store_is_backup(as_store *store, bool *is_backup)
{
    *is_backup = read_settings(store->rows).is_backup;
    return store_ok(store->rows);
}

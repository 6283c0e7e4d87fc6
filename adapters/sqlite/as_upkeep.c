#include "as_upkeep.h"

#include "as_private.h"

bool as_store_withdraw(as_store *store, as_parties parties)
{
    db_values values = DB_WITH(DB_INT(parties.client), DB_INT(parties.server));
    return db_run(&store->db, "DELETE FROM grants WHERE client = ? AND ? IN (0, server)", values) &&
           db_run(&store->db, "DELETE FROM permissions WHERE client = ? AND ? IN (0, server)",
                  values);
}

bool as_store_withdraw_scope(as_store *store, as_parties parties, ace_bytes scope)
{
    database *db = &store->db;
    return db_run(db, "DELETE FROM grants WHERE client = ? AND server = ? AND scope = ?",
                  DB_WITH(DB_INT(parties.client), DB_INT(parties.server), DB_TEXT(scope))) &&
           (sqlite3_changes(db->handle) > 0 ||
            FAIL(db->why, "%s: this client has no grant for \"%.*s\" at \"%.*s\"", db->path,
                 PRINTED(scope), PRINTED(parties.audience)));
}

bool as_store_remove(as_store *store, const as_device *device, int64_t now, as_revoked *out)
{
    static const char *const STEPS[] = {
        /* No later token will come to bound these, and only their clients still see them. */
        "UPDATE trl SET usable_until = expires WHERE server = ?",
        "DELETE FROM tokens WHERE ? IN (client, server)",
        "DELETE FROM grants WHERE ? IN (client, server)",
        "DELETE FROM permissions WHERE ? IN (client, server)",
        "DELETE FROM trl_updates WHERE device = ?",
        "DELETE FROM server_groups WHERE server = ?",
        ("DELETE FROM members WHERE member = ? OR audience NOT IN"
         "  (SELECT server FROM server_groups UNION SELECT server FROM trl)"),
        "DELETE FROM scopes WHERE server = ?",
        "DELETE FROM servers WHERE device = ?",
        "DELETE FROM devices WHERE number = ?",
    };
    as_parties parties = {0};
    *(device->is_client ? &parties.client : &parties.server) = device->number;
    bool removed =
        as_store_revoke(store, parties, now, out) && raise_floors(&store->db, device->number);
    for (size_t i = 0; removed && i < COUNT(STEPS); i++)
        removed = db_run(&store->db, STEPS[i], DB_WITH(DB_INT(device->number)));
    return removed;
}

bool as_store_set_lifetime(as_store *store, const as_device *server, uint32_t lifetime)
{
    return db_run(&store->db, "UPDATE servers SET lifetime = ? WHERE device = ?",
                  DB_WITH(DB_INT(lifetime), DB_INT(server->number)));
}

bool as_store_use_rfc9770_form(as_store *store, const as_device *server)
{
    database *db = &store->db;
    sqlite3_stmt *row =
        db_query(db, "UPDATE servers SET rfc9770_form = 1 WHERE device = ? RETURNING peer",
                 DB_WITH(DB_INT(server->number)));
    if (!row)
        return !db->failed;
    const as_peer *peer = read_peer(db, row, 0);
    sqlite3_reset(row);
    return !db->failed &&
           (!peer->has_one_form ||
            FAIL(db->why, "\"%s\" runs %s, which cannot read that form", server->name, peer->name));
}

bool as_store_set_workflow(as_store *store, const as_device *device)
{
    database *db = &store->db;
    sqlite3_stmt *row = db_query(db, "SELECT peer FROM servers WHERE device = ? AND ?",
                                 DB_WITH(DB_INT(device->number), DB_INT(device->workflow)));
    if (row) {
        const as_peer *peer = read_peer(db, row, 0);
        sqlite3_reset(row);
        if (!db->failed && peer->is_minimal)
            return FAIL(db->why, "\"%s\" runs %s, which has no workflow", device->name, peer->name);
    }
    return !db->failed && db_run(db, "UPDATE devices SET workflow = ? WHERE number = ?",
                                 DB_WITH(DB_INT(device->workflow), DB_INT(device->number)));
}

bool as_store_set_server_uri(as_store *store, const as_device *server, ace_bytes uri)
{
    return db_run(&store->db, "UPDATE servers SET uri = ? WHERE device = ?",
                  DB_WITH(DB_TEXT(uri), DB_INT(server->number)));
}

bool as_store_prepare_keys(as_store *store, const as_device *server, as_token_settings *next,
                           int64_t *number)
{
    database *db = &store->db;
    sqlite3_stmt *row =
        db_query(db,
                 "SELECT token_key, token_alg, derivation_key <> x'', key_number + 1, peer "
                 "FROM servers WHERE device = ?",
                 DB_WITH(DB_INT(server->number)));
    if (!row)
        return !db->failed && db_damaged(db, "servers");
    next->token_key_size = copy_column(db, row, 0, 1, BUFFER_OF(next->token_key));
    next->token_alg = sqlite3_column_int(row, 1);
    next->derives_keys = sqlite3_column_int(row, 2) != 0;
    *number = sqlite3_column_int64(row, 3);
    next->peer = read_peer(db, row, 4);
    fill_random(BUFFER_OF(next->token_key));
    fill_random(BUFFER_OF(next->derivation_key));
    ace_bytes key = {next->token_key, next->token_key_size};
    ace_bytes derivation = {next->derivation_key, next->derives_keys ? AS_DERIVATION_KEY_SIZE : 0};
    return db_run(
        db,
        "UPDATE servers SET next_token_key = ?, next_derivation_key = ?, key_number = ? "
        "WHERE device = ?",
        DB_WITH(DB_BLOB(key), DB_BLOB(derivation), DB_INT(*number), DB_INT(server->number)));
}

bool as_store_activate_keys(as_store *store, const as_device *server, int64_t *number)
{
    database *db = &store->db;
    *number = find_number(db,
                          "UPDATE servers SET token_key = next_token_key, next_token_key = x'',"
                          "  derivation_key = next_derivation_key, next_derivation_key = x'' "
                          "WHERE device = ? AND next_token_key <> x'' RETURNING key_number",
                          DB_WITH(DB_INT(server->number)));
    return !db->failed && (*number > 0 || FAIL(db->why, "%s: no new key is waiting for \"%s\"",
                                               db->path, server->name));
}

bool as_store_backup(as_store *store, const char *path)
{
    return db_copy(&store->db, path, "UPDATE settings SET is_backup = 1");
}

bool as_store_is_backup(as_store *store, bool *is_backup)
{
    *is_backup = find_number(&store->db, "SELECT is_backup FROM settings", DB_NO_VALUES) != 0;
    return !store->db.failed;
}

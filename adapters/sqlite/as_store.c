#include "as_store.h"

#include <stdlib.h>
#include <string.h>

#include "database.h"

struct as_store {
    database db;
};

static const db_format FORMAT = {
    .name = "AS database",
    .application_id = 0x41434561, /* "ACEa" */
    .version = 1,
    .schema = "CREATE TABLE settings (uri TEXT NOT NULL, issuer TEXT NOT NULL);"
              /* AUTOINCREMENT: a number, and so a Sender ID, is never given out twice. */
              "CREATE TABLE devices ("
              "  number INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL UNIQUE,"
              "  is_client INTEGER NOT NULL, secret BLOB NOT NULL, salt BLOB NOT NULL,"
              "  device_id BLOB UNIQUE, as_id BLOB, sequence INTEGER NOT NULL DEFAULT 0,"
              "  window_top INTEGER NOT NULL DEFAULT 0, window_bits INTEGER NOT NULL DEFAULT 0);"
              "CREATE TABLE servers ("
              "  device INTEGER PRIMARY KEY REFERENCES devices, token_key BLOB NOT NULL,"
              "  token_alg INTEGER NOT NULL, oscore_alg INTEGER NOT NULL,"
              "  lifetime INTEGER NOT NULL, without_salt INTEGER NOT NULL,"
              "  rfc9770_form INTEGER NOT NULL);"
              "CREATE TABLE scopes ("
              "  server INTEGER NOT NULL REFERENCES servers, name TEXT NOT NULL,"
              "  PRIMARY KEY (server, name)) WITHOUT ROWID;"
              "CREATE TABLE grants ("
              "  client INTEGER NOT NULL REFERENCES devices, server INTEGER NOT NULL,"
              "  scope TEXT NOT NULL, PRIMARY KEY (client, server, scope),"
              "  FOREIGN KEY (server, scope) REFERENCES scopes) WITHOUT ROWID;"
              "CREATE TABLE tokens ("
              "  number INTEGER PRIMARY KEY AUTOINCREMENT,"
              "  client INTEGER NOT NULL REFERENCES devices,"
              "  server INTEGER NOT NULL REFERENCES servers, material_id BLOB NOT NULL,"
              "  scope TEXT NOT NULL, expires INTEGER NOT NULL, token BLOB NOT NULL);",
    .settings = "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;"
                "PRAGMA secure_delete = ON",
};

bool as_store_create(const char *path, ace_bytes uri, ace_bytes issuer, problem *why)
{
    if (!db_create(path, &FORMAT, "INSERT INTO settings VALUES (?, ?)",
                   DB_WITH(DB_TEXT(uri), DB_TEXT(issuer)), why))
        return false;
    /* The first opening switches to WAL, which must not race with another process. */
    as_store *store = as_store_open(path, 0, why);
    if (!store)
        return false;
    as_store_close(store);
    return true;
}

as_store *as_store_open(const char *path, int patience_ms, problem *why)
{
    as_store *store = allocate(1, sizeof *store);
    if (db_open(&store->db, path, &FORMAT, patience_ms, why))
        return store;
    as_store_close(store);
    return NULL;
}

void as_store_close(as_store *store)
{
    db_close(&store->db);
    free(store);
}

bool as_store_begin(as_store *store)
{
    return db_begin(&store->db);
}

bool as_store_commit(as_store *store)
{
    return db_commit(&store->db);
}

void as_store_abandon(as_store *store)
{
    db_clear(&store->db);
}

static uint32_t copy_column(database *db, sqlite3_stmt *row, int column, uint32_t least,
                            ace_buffer out)
{
    ace_bytes value = db_bytes(row, column);
    if (value.size < least || value.size > out.size) {
        db_damaged(db, sqlite3_column_name(row, column));
        return 0;
    }
    memcpy(out.data, value.data, value.size);
    return value.size;
}

static ace_bytes copy_text(database *db, sqlite3_stmt *row, int column, ace_buffer out)
{
    uint32_t size = copy_column(db, row, column, 0, (ace_buffer){out.data, out.size - 1});
    out.data[size] = '\0';
    return (ace_bytes){out.data, size};
}

bool as_store_settings(as_store *store, as_settings *settings)
{
    database *db = &store->db;
    sqlite3_stmt *row = db_query(db, "SELECT uri, issuer FROM settings", DB_NO_VALUES);
    if (!row)
        return !db->failed && db_damaged(db, "no settings");
    copy_text(db, row, 0, BUFFER_OF(settings->uri));
    copy_text(db, row, 1, BUFFER_OF(settings->issuer));
    sqlite3_reset(row);
    return !db->failed;
}

bool as_store_set_uri(as_store *store, ace_bytes uri)
{
    return db_run(&store->db, "UPDATE settings SET uri = ?", DB_WITH(DB_TEXT(uri)));
}

bool as_store_add_device(as_store *store, as_device *device)
{
    database *db = &store->db;
    ace_bytes name = text_bytes(device->name);
    if (db_query(db, "SELECT 1 FROM devices WHERE name = ?", DB_WITH(DB_TEXT(name))))
        return FAIL(db->why, "%s: \"%s\" is already registered", db->path, device->name);
    if (!db_run(db, "INSERT INTO devices (name, is_client, secret, salt) VALUES (?, ?, ?, ?)",
                DB_WITH(DB_TEXT(name), DB_INT(device->is_client), DB_BLOB(BYTES_OF(device->secret)),
                        DB_BLOB(BYTES_OF(device->salt)))))
        return false;
    /* Numbers start at 1, so the two IDs differ. */
    device->number = sqlite3_last_insert_rowid(db->handle);
    device->device_id = id_from_number((uint32_t)device->number);
    device->as_id = id_from_number(0);
    return db_run(db, "UPDATE devices SET device_id = ?, as_id = ? WHERE number = ?",
                  DB_WITH(DB_BLOB(id_bytes(&device->device_id)), DB_BLOB(id_bytes(&device->as_id)),
                          DB_INT(device->number)));
}

bool as_store_add_server(as_store *store, const as_device *device, const as_token_settings *tokens)
{
    ace_bytes key = {tokens->token_key, tokens->token_key_size};
    return db_run(&store->db, "INSERT INTO servers VALUES (?, ?, ?, ?, ?, ?, ?)",
                  DB_WITH(DB_INT(device->number), DB_BLOB(key), DB_INT(tokens->token_alg),
                          DB_INT(tokens->oscore_alg), DB_INT(tokens->lifetime),
                          DB_INT(tokens->without_salt), DB_INT(tokens->rfc9770_form)));
}

bool as_store_add_scope(as_store *store, const as_device *server, ace_bytes scope)
{
    return db_run(&store->db, "INSERT INTO scopes VALUES (?, ?)",
                  DB_WITH(DB_INT(server->number), DB_TEXT(scope)));
}

/* The number that a query finds, or 0. */
static int64_t find_number(database *db, const char *sql, db_values values)
{
    sqlite3_stmt *row = db_query(db, sql, values);
    return row ? sqlite3_column_int64(row, 0) : 0;
}

static int64_t find_server(database *db, ace_bytes audience)
{
    return find_number(db, "SELECT number FROM devices WHERE name = ? AND NOT is_client",
                       DB_WITH(DB_TEXT(audience)));
}

bool as_store_grant(as_store *store, ace_bytes client, ace_bytes audience, ace_bytes scope)
{
    database *db = &store->db;
    int64_t holder = find_number(db, "SELECT number FROM devices WHERE name = ? AND is_client",
                                 DB_WITH(DB_TEXT(client)));
    int64_t server = find_server(db, audience);
    bool has_scope = db_query(db, "SELECT 1 FROM scopes WHERE server = ? AND name = ?",
                              DB_WITH(DB_INT(server), DB_TEXT(scope))) != NULL;
    if (db->failed)
        return false;
    if (!holder)
        return FAIL(db->why, "%s: no client is named \"%.*s\"", db->path, PRINTED(client));
    if (!server)
        return FAIL(db->why, "%s: no resource server is named \"%.*s\"", db->path,
                    PRINTED(audience));
    if (!has_scope)
        return FAIL(db->why, "%s: \"%.*s\" has no scope \"%.*s\"", db->path, PRINTED(audience),
                    PRINTED(scope));
    return db_run(db, "INSERT OR IGNORE INTO grants VALUES (?, ?, ?)",
                  DB_WITH(DB_INT(holder), DB_INT(server), DB_TEXT(scope)));
}

bool as_store_find_device(as_store *store, ace_bytes device_id, as_device *device)
{
    database *db = &store->db;
    *device = (as_device){0};
    sqlite3_stmt *row = db_query(db,
                                 "SELECT number, name, is_client, secret, salt, device_id, as_id,"
                                 "  sequence, window_top, window_bits "
                                 "FROM devices WHERE device_id = ?",
                                 DB_WITH(DB_BLOB(device_id)));
    if (!row)
        return !db->failed;
    device->number = sqlite3_column_int64(row, 0);
    copy_text(db, row, 1, BUFFER_OF(device->name));
    device->is_client = sqlite3_column_int(row, 2) != 0;
    copy_column(db, row, 3, AS_SECRET_SIZE, BUFFER_OF(device->secret));
    copy_column(db, row, 4, AS_SALT_SIZE, BUFFER_OF(device->salt));
    device->device_id.size = copy_column(db, row, 5, 0, BUFFER_OF(device->device_id.data));
    device->as_id.size = copy_column(db, row, 6, 0, BUFFER_OF(device->as_id.data));
    device->sequence = (uint64_t)sqlite3_column_int64(row, 7);
    device->window.top = (uint64_t)sqlite3_column_int64(row, 8);
    device->window.bits = (uint64_t)sqlite3_column_int64(row, 9);
    sqlite3_reset(row);
    return !db->failed;
}

bool as_store_advance(as_store *store, const as_device *device, const ace_oscore *context)
{
    database *db = &store->db;
    if (!db_run(db,
                "UPDATE devices SET sequence = ?, window_top = ?, window_bits = ? "
                "WHERE number = ? AND sequence = ? AND window_top = ? AND window_bits = ?",
                DB_WITH(DB_INT(context->sequence), DB_INT(context->window.top),
                        DB_INT(context->window.bits), DB_INT(device->number),
                        DB_INT(device->sequence), DB_INT(device->window.top),
                        DB_INT(device->window.bits))))
        return false;
    return sqlite3_changes(db->handle) == 1 ||
           FAIL(db->why, "%s: another process changed \"%s\" meanwhile", db->path, device->name);
}

static int64_t only_server(database *db, const as_device *client)
{
    return find_number(db,
                       "SELECT CASE WHEN min(server) = max(server) THEN min(server) END "
                       "FROM grants WHERE client = ?",
                       DB_WITH(DB_INT(client->number)));
}

static void load_server(database *db, as_policy *out)
{
    sqlite3_stmt *row = db_query(db,
                                 "SELECT name, token_key, token_alg, oscore_alg, lifetime,"
                                 "  without_salt, rfc9770_form "
                                 "FROM servers JOIN devices ON device = number WHERE device = ?",
                                 DB_WITH(DB_INT(out->server)));
    if (!row)
        return;
    ace_policy *policy = &out->policy;
    policy->audience = copy_text(db, row, 0, BUFFER_OF(out->audience));
    policy->token_key.bytes =
        (ace_bytes){out->token_key, copy_column(db, row, 1, 1, BUFFER_OF(out->token_key))};
    policy->token_alg = sqlite3_column_int(row, 2);
    policy->oscore_alg = sqlite3_column_int(row, 3);
    policy->lifetime = (uint32_t)sqlite3_column_int64(row, 4);
    policy->without_salt = sqlite3_column_int(row, 5) != 0;
    policy->rfc9770_form = sqlite3_column_int(row, 6) != 0;
}

static void load_grants(database *db, const as_device *client, as_policy *out)
{
    uint32_t count = 0;
    sqlite3_stmt *row =
        db_query(db, "SELECT scope FROM grants WHERE client = ? AND server = ? ORDER BY scope",
                 DB_WITH(DB_INT(client->number), DB_INT(out->server)));
    for (; row && count < ACE_MAX_SCOPES; row = db_next(db, row), count++)
        out->scopes[count] = copy_text(db, row, 0, BUFFER_OF(out->scope_names[count]));
    out->policy.scope_count = count;
}

bool as_store_policy(as_store *store, const as_device *client, ace_bytes audience, as_policy *out)
{
    database *db = &store->db;
    if (!as_store_settings(store, &out->settings))
        return false;
    out->policy = (ace_policy){.client_id = text_bytes(client->name),
                               .is_client = client->is_client,
                               .scopes = out->scopes,
                               .issuer = text_bytes(out->settings.issuer)};
    out->server = audience.size > 0 ? find_server(db, audience) : only_server(db, client);
    load_server(db, out);
    load_grants(db, client, out);
    return !db->failed;
}

bool as_store_add_token(as_store *store, const as_device *client, const as_policy *policy,
                        const ace_issued *issued)
{
    return db_run(&store->db,
                  "INSERT INTO tokens (client, server, material_id, scope, expires, token) "
                  "VALUES (?, ?, ?, ?, ?, ?)",
                  DB_WITH(DB_INT(client->number), DB_INT(policy->server),
                          DB_BLOB(issued->material_id), DB_TEXT(issued->scope),
                          DB_INT(issued->expires), DB_BLOB(issued->token)));
}

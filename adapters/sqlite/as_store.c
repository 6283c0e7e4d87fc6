#include "as_store.h"

#include <string.h>

#include "adapters/host/counter.h"
#include "as_private.h"

bool as_store_create(const char *path, ace_bytes uri, ace_bytes issuer, const key_pair *pair,
                     problem *why)
{
    ace_bytes public = pair ? public_key_bytes(&pair->public) : text_bytes("");
    ace_bytes secret = pair ? BYTES_OF(pair->secret) : text_bytes("");
    if (!db_create(
            path, &AS_FORMAT,
            "INSERT INTO settings (uri, issuer, public_key, private_key) VALUES (?, ?, ?, ?)",
            DB_WITH(DB_TEXT(uri), DB_TEXT(issuer), DB_BLOB(public), DB_BLOB(secret)), why))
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
    if (db_open(&store->db, path, &AS_FORMAT, patience_ms, why) && define_token_hash(&store->db))
        return store;
    as_store_close(store);
    return NULL;
}

void as_store_close(as_store *store)
{
    db_close(&store->db);
    release_secret(store, sizeof *store);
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

void as_store_open_group(as_store *store)
{
    db_open_group(&store->db);
}

bool as_store_end_group(as_store *store)
{
    return db_end_group(&store->db);
}

uint32_t copy_column(database *db, sqlite3_stmt *row, int column, uint32_t least, ace_buffer out)
{
    ace_bytes value = db_bytes(row, column);
    if (value.size < least || value.size > out.size) {
        db_damaged(db, sqlite3_column_name(row, column));
        return 0;
    }
    memcpy(out.data, value.data, value.size);
    return value.size;
}

ace_bytes copy_text(database *db, sqlite3_stmt *row, int column, ace_buffer out)
{
    uint32_t size = copy_column(db, row, column, 0, (ace_buffer){out.data, out.size - 1});
    out.data[size] = '\0';
    return (ace_bytes){out.data, size};
}

public_key copy_public_key(database *db, sqlite3_stmt *row, int column)
{
    public_key key = public_key_from_bytes(db_bytes(row, column));
    if (key.size == 0)
        db_damaged(db, sqlite3_column_name(row, column));
    return key;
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

bool as_store_key_pair(as_store *store, key_pair *pair)
{
    database *db = &store->db;
    sqlite3_stmt *row = db_query(
        db, "SELECT public_key, private_key FROM settings WHERE public_key <> x''", DB_NO_VALUES);
    *pair = (key_pair){.has_secret = row != NULL};
    if (!row)
        return !db->failed;
    pair->public = copy_public_key(db, row, 0);
    copy_column(db, row, 1, KEY_PART_SIZE, BUFFER_OF(pair->secret));
    sqlite3_reset(row);
    return !db->failed && (key_pair_matches(pair) || db_damaged(db, "private_key"));
}

bool as_store_set_key_pair(as_store *store, const key_pair *pair)
{
    return db_run(
        &store->db, "UPDATE settings SET public_key = ?, private_key = ?",
        DB_WITH(DB_BLOB(public_key_bytes(&pair->public)), DB_BLOB(BYTES_OF(pair->secret))));
}

ace_registration as_registration(const as_device *device)
{
    return (ace_registration){.number = device->number,
                              .is_group = device->is_group,
                              .oscore = device->profiles & AS_PROFILE_OSCORE,
                              .psk = device->profiles & AS_PROFILE_PSK,
                              .rpk = device->profiles & AS_PROFILE_RPK,
                              .key_type = public_key_as_pop(&device->key).type};
}

static bool is_new(database *db, const as_device *device)
{
    if (db_query(db, "SELECT 1 FROM devices WHERE name = ?",
                 DB_WITH(DB_TEXT(text_bytes(device->name)))))
        return FAIL(db->why, "%s: \"%s\" is already registered", db->path, device->name);
    /* The AS has one Sender ID, so two contexts from one secret could share its nonces. */
    sqlite3_stmt *row = db_query(db, "SELECT name FROM devices WHERE secret = ?",
                                 DB_WITH(DB_BLOB(BYTES_OF(device->secret))));
    if (row)
        return FAIL(db->why, "%s: this secret belongs to \"%.*s\"", db->path,
                    PRINTED(db_bytes(row, 0)));
    row = db_query(db, "SELECT name FROM devices WHERE public_key = ? AND public_key <> x''",
                   DB_WITH(DB_BLOB(public_key_bytes(&device->key))));
    return !row || FAIL(db->why, "%s: this public key belongs to \"%.*s\"", db->path,
                        PRINTED(db_bytes(row, 0)));
}

/* The IDs go into the keys (RFC 8613 section 3.2.1). So with random ones, a secret that has served
 * before, here or in a database that is gone, gives keys that never have. */
static void choose_ids(as_device *device)
{
    /* Numbers start at 1, so the two IDs differ. */
    device->device_id = id_from_number((uint32_t)device->number);
    device->as_id = id_from_number(0);
    if (!device->has_given_secret)
        return;
    device->device_id.size = device->as_id.size = AS_RANDOM_ID_SIZE;
    fill_random((ace_buffer){device->device_id.data, AS_RANDOM_ID_SIZE});
    fill_random((ace_buffer){device->as_id.data, AS_RANDOM_ID_SIZE});
}

bool as_store_add_device(as_store *store, as_device *device)
{
    database *db = &store->db;
    ace_bytes psk = {device->psk, device->profiles & AS_PROFILE_PSK ? sizeof device->psk : 0};
    if (!is_new(db, device) ||
        !db_run(db,
                "INSERT INTO devices (name, is_client, secret, salt, profiles, psk, public_key,"
                "  workflow) VALUES (?, ?, ?, ?, max(?, 1), ?, ?, ?)",
                DB_WITH(DB_TEXT(text_bytes(device->name)), DB_INT(device->is_client),
                        DB_BLOB(BYTES_OF(device->secret)), DB_BLOB(BYTES_OF(device->salt)),
                        DB_INT(device->profiles), DB_BLOB(psk),
                        DB_BLOB(public_key_bytes(&device->key)), DB_INT(device->workflow))))
        return false;
    device->number = sqlite3_last_insert_rowid(db->handle);
    choose_ids(device);
    return start_message_numbers(db, device) &&
           db_run(db, "UPDATE devices SET device_id = ?, as_id = ? WHERE number = ?",
                  DB_WITH(DB_BLOB(id_bytes(&device->device_id)), DB_BLOB(id_bytes(&device->as_id)),
                          DB_INT(device->number)));
}

bool as_store_add_server(as_store *store, const as_device *device, const as_token_settings *tokens)
{
    ace_bytes key = {tokens->token_key, tokens->token_key_size};
    ace_bytes derivation = {tokens->derivation_key,
                            tokens->derives_keys ? AS_DERIVATION_KEY_SIZE : 0};
    return db_run(
               &store->db,
               "INSERT INTO servers (device, token_key, token_alg, oscore_alg, lifetime, no_salt,"
               "  rfc9770_form, use_exi, derivation_key, by_reference, uses_cnonce, peer) "
               "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
               DB_WITH(DB_INT(device->number), DB_BLOB(key), DB_INT(tokens->token_alg),
                       DB_INT(tokens->oscore_alg), DB_INT(tokens->lifetime),
                       DB_INT(tokens->no_salt), DB_INT(tokens->rfc9770_form),
                       DB_INT(tokens->use_exi), DB_BLOB(derivation), DB_INT(tokens->by_reference),
                       DB_INT(tokens->uses_cnonce),
                       DB_TEXT(text_bytes(tokens->peer ? tokens->peer->name : "")))) &&
           start_token_numbers(&store->db, device->number, tokens);
}

bool as_store_add_scope(as_store *store, const as_device *server, ace_bytes scope)
{
    return db_run(&store->db, "INSERT INTO scopes VALUES (?, ?)",
                  DB_WITH(DB_INT(server->number), DB_TEXT(scope)));
}

const as_peer *read_peer(database *db, sqlite3_stmt *row, int column)
{
    const as_peer *peer = as_peer_named(db_bytes(row, column));
    if (!peer)
        db_damaged(db, "peer");
    return peer ? peer : as_peer_named(text_bytes(""));
}

int64_t find_number(database *db, const char *sql, db_values values)
{
    sqlite3_stmt *row = db_query(db, sql, values);
    return row ? sqlite3_column_int64(row, 0) : 0;
}

static int64_t find_server(database *db, ace_bytes audience)
{
    return find_number(db, "SELECT number FROM devices WHERE name = ? AND NOT is_client",
                       DB_WITH(DB_TEXT(audience)));
}

bool as_store_find_parties(as_store *store, ace_bytes client, ace_bytes audience, as_parties *out)
{
    database *db = &store->db;
    out->client = find_number(db, "SELECT number FROM devices WHERE name = ? AND is_client",
                              DB_WITH(DB_TEXT(client)));
    out->server = find_server(db, audience);
    out->audience = audience;
    if (db->failed)
        return false;
    if (!out->client)
        return FAIL(db->why, "%s: no client is named \"%.*s\"", db->path, PRINTED(client));
    return out->server ||
           FAIL(db->why, "%s: no resource server is named \"%.*s\"", db->path, PRINTED(audience));
}

bool as_store_grant(as_store *store, as_parties parties, ace_bytes scope)
{
    database *db = &store->db;
    if (!db_query(db, "SELECT 1 FROM scopes WHERE server = ? AND name = ?",
                  DB_WITH(DB_INT(parties.server), DB_TEXT(scope))))
        return !db->failed && FAIL(db->why, "%s: \"%.*s\" has no scope \"%.*s\"", db->path,
                                   PRINTED(parties.audience), PRINTED(scope));
    return suits_group(db, parties.client, parties.server) &&
           db_run(db, "INSERT OR IGNORE INTO grants VALUES (?, ?, ?)",
                  DB_WITH(DB_INT(parties.client), DB_INT(parties.server), DB_TEXT(scope)));
}

bool as_store_permit(as_store *store, as_parties parties, ace_permission permission)
{
    database *db = &store->db;
    if (!suits_group(db, parties.client, parties.server))
        return false;
    db_run(db, "INSERT OR IGNORE INTO permissions VALUES (?, ?, ?, ?, 1)",
           DB_WITH(DB_INT(parties.client), DB_INT(parties.server), DB_TEXT(permission.path),
                   DB_INT(permission.method)));
    if (find_number(db, "SELECT count(*) FROM permissions WHERE client = ? AND server = ?",
                    DB_WITH(DB_INT(parties.client), DB_INT(parties.server))) > ACE_MAX_SCOPES)
        return FAIL(db->why, "%s: a client has at most %u pairs of method and path at \"%.*s\"",
                    db->path, ACE_MAX_SCOPES, PRINTED(parties.audience));
    return !db->failed;
}

#define DEVICE_WHERE                                                                               \
    "SELECT number, name, is_client, secret, salt, device_id, as_id, sequence, window_top,"        \
    "  window_bits, profiles, psk, public_key, was_restored, workflow,"                            \
    "  CASE WHEN NOT is_client THEN number IN (SELECT server FROM server_groups) END, origin "     \
    "FROM devices WHERE "

static bool load_device(database *db, const char *sql, db_values values, as_device *device)
{
    *device = (as_device){0};
    sqlite3_stmt *row = db_query(db, sql, values);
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
    device->profiles = (uint32_t)sqlite3_column_int(row, 10);
    device->was_restored = sqlite3_column_int(row, 13) != 0;
    device->workflow = sqlite3_column_int(row, 14) != 0;
    device->is_group = sqlite3_column_int(row, 15) != 0;
    device->origin = sqlite3_column_int64(row, 16);
    if (device->profiles & AS_PROFILE_PSK)
        copy_column(db, row, 11, AS_SECRET_SIZE, BUFFER_OF(device->psk));
    if ((device->profiles & AS_PROFILE_RPK) && !device->is_group)
        device->key = copy_public_key(db, row, 12);
    sqlite3_reset(row);
    return !db->failed;
}

/* Most IDs are made from their device's number, which saves a search in the index of IDs. */
bool as_store_find_device(as_store *store, ace_bytes device_id, as_device *device)
{
    if (device_id.size == AS_RANDOM_ID_SIZE)
        return load_device(&store->db, DEVICE_WHERE "device_id = ?", DB_WITH(DB_BLOB(device_id)),
                           device);
    uint32_t number = 0;
    for (uint32_t i = 0; i < device_id.size; i++)
        number = number << 8 | device_id.data[i];
    return load_device(&store->db, DEVICE_WHERE "number = ? AND device_id = ?",
                       DB_WITH(DB_INT(number), DB_BLOB(device_id)), device);
}

bool as_store_find_by_number(as_store *store, int64_t number, as_device *device)
{
    return load_device(&store->db, DEVICE_WHERE "number = ?", DB_WITH(DB_INT(number)), device);
}

bool as_store_find_by_name(as_store *store, ace_bytes name, as_device *device)
{
    return load_device(&store->db, DEVICE_WHERE "name = ?", DB_WITH(DB_TEXT(name)), device);
}

bool as_store_find_by_key(as_store *store, const public_key *key, as_device *device)
{
    return load_device(&store->db, DEVICE_WHERE "public_key = ? AND public_key <> x''",
                       DB_WITH(DB_BLOB(public_key_bytes(key))), device);
}

bool as_store_require(as_store *store, ace_bytes name, as_role role, as_device *device)
{
    static const char *const NOUNS[] = {"device", "client", "resource server",
                                        "resource server or group"};
    if (!as_store_find_by_name(store, name, device))
        return false;
    bool has_role = role == AS_ANY || (device->is_client == (role == AS_CLIENT) &&
                                       (role == AS_AUDIENCE || !device->is_group));
    return (device->number != 0 && has_role) || FAIL(store->db.why, "%s: no %s is named \"%.*s\"",
                                                     store->db.path, NOUNS[role], PRINTED(name));
}

bool as_store_advance(as_store *store, const as_device *device, const ace_oscore *context)
{
    database *db = &store->db;
    if (context->sequence > device->sequence)
        counter_await(context->sequence - 1, device->origin);
    if (!db_run_aside(db,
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
                       "FROM (SELECT server FROM grants WHERE client = ?1"
                       "  UNION SELECT server FROM permissions WHERE client = ?1)",
                       DB_WITH(DB_INT(client->number)));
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

static void load_permissions(database *db, const as_device *client, as_policy *out)
{
    uint32_t count = 0;
    sqlite3_stmt *row = db_query(db,
                                 "SELECT path, method, is_plain FROM permissions "
                                 "WHERE client = ? AND server = ? ORDER BY 3 DESC, path, method",
                                 DB_WITH(DB_INT(client->number), DB_INT(out->server)));
    for (; row && count < ACE_MAX_SCOPES; row = db_next(db, row), count++) {
        out->permissions[count] =
            (ace_permission){copy_text(db, row, 0, BUFFER_OF(out->paths[count])),
                             (uint32_t)sqlite3_column_int(row, 1)};
        out->policy.plain_paths += sqlite3_column_int(row, 2) != 0;
    }
    out->policy.permission_count = count;
}

bool as_store_policy(as_store *store, const as_device *client, ace_bytes audience, as_policy *out)
{
    database *db = &store->db;
    out->policy = (ace_policy){.client_id = text_bytes(client->name),
                               .is_client = client->is_client,
                               .workflow = client->workflow,
                               .scopes = out->scopes,
                               .permissions = out->permissions};
    load_audience(store, client, audience, audience.size > 0 ? 0 : only_server(db, client), out);
    load_grants(db, client, out);
    load_permissions(db, client, out);
    return !db->failed;
}

bool as_store_vouch_for_key(as_store *store, const as_device *client, ace_bytes key_id, int64_t now,
                            as_policy *policy)
{
    if (key_id.size == 0 || !file_tokens(&store->db))
        return !store->db.failed;
    sqlite3_stmt *row = db_query(
        &store->db,
        "SELECT is_dtls FROM tokens INDEXED BY tokens_by_material WHERE is_filed"
        "  AND material_id = ? AND client = ? AND server = ? AND expires > ? AND NOT revoked_in",
        DB_WITH(DB_BLOB(key_id), DB_INT(client->number), DB_INT(policy->server), DB_INT(now)));
    if (row) {
        policy->policy.key_id = key_id;
        policy->policy.key_id_is_psk = sqlite3_column_int(row, 0) != 0;
    }
    return !store->db.failed;
}

bool as_store_vouch_for_series(as_store *store, const as_device *client, ace_bytes series_id,
                               int64_t now, as_policy *policy)
{
    if (series_id.size > 0 && file_tokens(&store->db) &&
        db_query(
            &store->db,
            "SELECT 1 FROM tokens INDEXED BY tokens_by_series WHERE is_filed AND series_id <> x''"
            "  AND series_id = ? AND client = ? AND server = ? AND expires > ? AND NOT revoked_in",
            DB_WITH(DB_BLOB(series_id), DB_INT(client->number), DB_INT(policy->server),
                    DB_INT(now))))
        policy->policy.series_id = series_id;
    return !store->db.failed;
}

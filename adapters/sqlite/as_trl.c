/* The revocation list, and each device's latest updates. One update either adds or removes. */
#include "as_private.h"
#include "as_tokens.h"

bool as_store_trl_serial(as_store *store, int64_t *serial)
{
    *serial = find_number(&store->db, "SELECT trl_serial FROM settings", DB_NO_VALUES);
    return !store->db.failed;
}

static int64_t next_serial(database *db)
{
    return find_number(db, "UPDATE settings SET trl_serial = trl_serial + 1 RETURNING trl_serial",
                       DB_NO_VALUES);
}

static void append_to_series(database *db, int64_t device, int64_t serial)
{
    int64_t position =
        find_number(db,
                    "INSERT INTO trl_series SELECT ?1, ifnull(max(position) + 1, 0), ?2 "
                    "FROM trl_series WHERE device = ?1 RETURNING position",
                    DB_WITH(DB_INT(device), DB_INT(serial)));
    int64_t dropped =
        find_number(db, "DELETE FROM trl_series WHERE device = ? AND position = ? RETURNING serial",
                    DB_WITH(DB_INT(device), DB_INT(position - AS_MAX_UPDATES)));
    db_run(db, "DELETE FROM trl_updates WHERE device = ? AND serial <= ?",
           DB_WITH(DB_INT(device), DB_INT(dropped)));
}

/* Gives the update with this serial its index at each device that it concerns (section 6.2). */
static bool index_update(database *db, int64_t serial)
{
    sqlite3_stmt *row = db_query(db, "SELECT DISTINCT device FROM trl_updates WHERE serial = ?",
                                 DB_WITH(DB_INT(serial)));
    for (; row && !db->failed; row = db_next(db, row))
        append_to_series(db, sqlite3_column_int64(row, 0), serial);
    return !db->failed;
}

#define NOTE_UPDATE(added)                                                                         \
    "INSERT INTO trl_updates SELECT d.number, ?1, " added ", hash "                                \
    "FROM trl CROSS JOIN devices d ON d.number IN (SELECT client UNION SELECT server"              \
    "  UNION SELECT member FROM members WHERE audience = server) WHERE "

/* The entries that pertain to the device ?1. */
#define OWN_ENTRIES                                                                                \
    "FROM trl WHERE client = ?1 OR server IN"                                                      \
    "  (SELECT ?1 UNION SELECT audience FROM members WHERE member = ?1)"

bool list_for_new_member(database *db, int64_t group, int64_t member)
{
    int64_t serial = next_serial(db);
    return db_run(db, "INSERT INTO trl_updates SELECT ?, ?, 1, hash FROM trl WHERE server = ?",
                  DB_WITH(DB_INT(member), DB_INT(serial), DB_INT(group))) &&
           index_update(db, serial);
}

bool unlist_expired(database *db, int64_t now)
{
    if (!db_query(db, "SELECT 1 FROM trl WHERE usable_until <= ?", DB_WITH(DB_INT(now))))
        return !db->failed;
    int64_t serial = next_serial(db);
    return db_run(db, NOTE_UPDATE("0") "usable_until <= ?2",
                  DB_WITH(DB_INT(serial), DB_INT(now))) &&
           db_run(db, "DELETE FROM trl WHERE usable_until <= ?", DB_WITH(DB_INT(now))) &&
           index_update(db, serial);
}

/* Lists the tokens that the last statement marked with `serial`. */
static bool list_marked(database *db, int64_t serial, as_revoked *out)
{
    db_values values = DB_WITH(DB_INT(serial));
    out->count = sqlite3_changes(db->handle);
    out->serial = serial;
    db_run(db,
           "INSERT INTO trl SELECT number, token_hash(token), client, server, revoked_in, expires,"
           "  usable_until FROM tokens WHERE revoked_in = ?",
           values);
    out->unheard =
        find_number(db,
                    "SELECT count(*) FROM trl JOIN servers ON device = server "
                    "WHERE serial = ? AND (NOT rfc9770_form AND NOT by_reference OR EXISTS"
                    "  (SELECT 1 FROM members JOIN servers s ON s.device = member"
                    "    WHERE audience = server AND NOT s.rfc9770_form))",
                    values);
    return db_run(db, NOTE_UPDATE("1") "serial = ?1", values) && index_update(db, serial);
}

#define MARK "UPDATE tokens SET revoked_in = ?1 WHERE NOT revoked_in AND usable_until > ?2 AND "

bool as_store_revoke(as_store *store, as_parties parties, int64_t now, as_revoked *out)
{
    database *db = &store->db;
    int64_t serial = next_serial(db);
    return db_run(db, MARK "?3 IN (0, client) AND ?4 IN (0, server)",
                  DB_WITH(DB_INT(serial), DB_INT(now), DB_INT(parties.client),
                          DB_INT(parties.server))) &&
           list_marked(db, serial, out);
}

/* A client has one public key, and the tokens for it have an empty `material_id`. */
bool as_store_revoke_token(as_store *store, int64_t number, ace_bytes hash, int64_t now,
                           as_revoked *out)
{
    database *db = &store->db;
    number = hash.size > 0
                 ? find_number(db, "SELECT number FROM tokens WHERE token_hash(token) = ?",
                               DB_WITH(DB_BLOB(hash)))
                 : find_number(db, "SELECT number FROM tokens WHERE number = ?",
                               DB_WITH(DB_INT(number)));
    if (number == 0)
        return !db->failed &&
               FAIL(db->why, "%s: there is no such token; see `as list tokens`", db->path);
    int64_t serial = next_serial(db);
    return db_run(db,
                  MARK "(client, server, material_id) ="
                       "  (SELECT client, server, material_id FROM tokens WHERE number = ?3)",
                  DB_WITH(DB_INT(serial), DB_INT(now), DB_INT(number))) &&
           list_marked(db, serial, out);
}

bool as_store_trl_kept(as_store *store, int64_t device, ace_trl_span *kept)
{
    database *db = &store->db;
    sqlite3_stmt *row = db_query(db,
                                 "SELECT min(position), max(position) + 1 FROM devices "
                                 "LEFT JOIN trl_series ON device = number WHERE number = ? "
                                 "GROUP BY number",
                                 DB_WITH(DB_INT(device)));
    *kept = (ace_trl_span){0, -1};
    if (!row)
        return !db->failed;
    *kept = (ace_trl_span){sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1)};
    bool is_sound =
        0 <= kept->first && kept->first <= kept->end && kept->end - kept->first <= AS_MAX_UPDATES;
    return is_sound || db_damaged(db, "trl_series");
}

/* Makes room for as many hashes as a query counts, and gives the size. */
static uint32_t make_room(database *db, const char *sql, db_values values, as_trl *out)
{
    enum { MOST = 1 << 24 }; /* more than Block2 can carry */
    int64_t count = find_number(db, sql, values);
    if (count > MOST) {
        db_damaged(db, "trl");
        count = 0;
    }
    *out = (as_trl){.hashes = allocate((size_t)count + 1, ACE_TOKEN_HASH_SIZE)};
    return (uint32_t)count * ACE_TOKEN_HASH_SIZE;
}

static void append_hash(database *db, sqlite3_stmt *row, as_trl *out)
{
    out->size += copy_column(db, row, 0, ACE_TOKEN_HASH_SIZE,
                             (ace_buffer){out->hashes + out->size, ACE_TOKEN_HASH_SIZE});
}

bool as_store_trl(as_store *store, int64_t device, as_trl *out)
{
    database *db = &store->db;
    db_values values = DB_WITH(DB_INT(device));
    uint32_t room = make_room(db, "SELECT count(*) " OWN_ENTRIES, values, out);
    sqlite3_stmt *row = db_query(db, "SELECT hash " OWN_ENTRIES " ORDER BY number", values);
    for (; row && out->size < room; row = db_next(db, row))
        append_hash(db, row, out);
    return !db->failed;
}

#define UPDATES_IN_SPAN                                                                            \
    "FROM trl_series CROSS JOIN trl_updates USING (device, serial) "                               \
    "WHERE device = ? AND position >= ? AND position < ?"

bool as_store_trl_updates(as_store *store, int64_t device, ace_trl_span span, as_trl *out)
{
    database *db = &store->db;
    db_values values = DB_WITH(DB_INT(device), DB_INT(span.first), DB_INT(span.end));
    uint32_t room = make_room(db, "SELECT count(*) " UPDATES_IN_SPAN, values, out);
    sqlite3_stmt *row = db_query(
        db, "SELECT hash, serial, added " UPDATES_IN_SPAN " ORDER BY position DESC", values);
    while (row && !db->failed && out->update_count < AS_MAX_UPDATES && out->size < room) {
        int64_t serial = sqlite3_column_int64(row, 1);
        ace_trl_update *update = &out->updates[out->update_count++];
        ace_bytes *set = sqlite3_column_int(row, 2) ? &update->added : &update->removed;
        uint32_t start = out->size;
        for (; row && sqlite3_column_int64(row, 1) == serial && out->size < room;
             row = db_next(db, row))
            append_hash(db, row, out);
        *set = (ace_bytes){out->hashes + start, out->size - start};
    }
    return !db->failed;
}

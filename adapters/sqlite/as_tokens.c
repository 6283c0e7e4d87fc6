#include "as_tokens.h"

#include "as_private.h"

enum { EXI_GRACE_S = 7 * 86400, RETENTION_S = 3600, PURGED_AT_ONCE = 2000, FILED_AT_ONCE = 4096 };

static void token_hash(sqlite3_context *call, int count, sqlite3_value **values)
{
    (void)count;
    const uint8_t *token = sqlite3_value_blob(values[0]);
    uint8_t hash[ACE_TOKEN_HASH_SIZE];
    if (ace_token_hash((ace_bytes){token, (uint32_t)sqlite3_value_bytes(values[0])}, hash) ==
        ACE_OK)
        sqlite3_result_blob(call, hash, sizeof hash, SQLITE_TRANSIENT);
    else
        sqlite3_result_error(call, "a token cannot be hashed", -1);
}

bool define_token_hash(database *db)
{
    return sqlite3_create_function(db->handle, "token_hash", 1, SQLITE_UTF8 | SQLITE_DETERMINISTIC,
                                   NULL, token_hash, NULL, NULL) == SQLITE_OK ||
           FAIL(db->why, "%s: %s", db->path, sqlite3_errmsg(db->handle));
}

#define CLOSE_ENDS(table)                                                                          \
    "UPDATE " table " SET usable_until = max(expires, ?) + ? "                                     \
    "WHERE usable_until = " OPEN_END " AND server = ?"

/* An exi token's time starts when it is first posted, so it stays usable until a later one has
 * expired at the RS (RFC 9200 section 5.10.3). The AS cannot see that, and allows a week for it. */
static bool close_open_ends(database *db, int64_t server, int64_t later_expires)
{
    db_values values = DB_WITH(DB_INT(later_expires), DB_INT(EXI_GRACE_S), DB_INT(server));
    return db_run_aside(db, CLOSE_ENDS("tokens"), values) &&
           db_run_aside(db, CLOSE_ENDS("trl"), values);
}

/* The keys of these indexes are random, so a token that is filed alone changes a page of its own in
 * each, where many together share pages. The unfiled tokens are always the last ones.
 *
 * Each has a statement of its own: for one that changes many rows, SQLite keeps in memory a copy of
 * every page that it touches, and those grow in number with the indexes. */
bool file_tokens(database *db)
{
    sqlite3_stmt *row =
        db_query(db,
                 "SELECT number FROM tokens WHERE number > ifnull("
                 "  (SELECT number FROM tokens WHERE is_filed ORDER BY number DESC LIMIT 1), 0)",
                 DB_NO_VALUES);
    while (row && db_run_aside(db, "UPDATE tokens SET is_filed = 1 WHERE number = ?",
                               DB_WITH(DB_INT(sqlite3_column_int64(row, 0)))))
        row = db_next(db, row);
    return !db->failed;
}

bool as_store_add_token(as_store *store, const as_device *client, const as_policy *policy,
                        const ace_issued *issued)
{
    database *db = &store->db;
    db_value scope = {issued->aif ? SQLITE_BLOB : SQLITE_TEXT, 0, issued->scope};
    uint64_t sequence = policy->policy.wide_sequence;
    bool is_open = policy->policy.use_exi;
    return (!is_open || close_open_ends(db, policy->server, issued->expires)) &&
           spend_sequence(store, policy) &&
           db_run_aside(db,
                        "INSERT INTO tokens (client, server, material_id, scope, expires, token,"
                        "  sequence, is_dtls, claims, usable_until, series_id) "
                        "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                        DB_WITH(DB_INT(client->number), DB_INT(policy->server),
                                DB_BLOB(issued->key_id), scope, DB_INT(issued->expires),
                                DB_BLOB(issued->token), DB_INT(sequence), DB_INT(issued->dtls),
                                DB_BLOB(issued->claims),
                                DB_INT(is_open ? INT64_MAX : issued->expires),
                                DB_BLOB(issued->series_id))) &&
           (sqlite3_last_insert_rowid(db->handle) % FILED_AT_ONCE != 0 || file_tokens(db));
}

bool as_store_find_token(as_store *store, ace_bytes token, as_token *out)
{
    database *db = &store->db;
    file_tokens(db);
    sqlite3_stmt *row =
        db_query(db,
                 "SELECT t.number, revoked_in, expires, c.name, s.name, claims "
                 "FROM tokens t INDEXED BY tokens_by_value "
                 "JOIN devices c ON c.number = client "
                 "JOIN devices s ON s.number = server "
                 "WHERE is_filed AND substr(token, -8) = substr(?1, -8) AND token = ?1",
                 DB_WITH(DB_BLOB(token)));
    *out = (as_token){.record.found = row != NULL};
    if (!row)
        return !db->failed;
    out->number = sqlite3_column_int64(row, 0);
    out->record.revoked = sqlite3_column_int64(row, 1) != 0;
    out->record.expires = sqlite3_column_int64(row, 2);
    out->record.client_id = copy_text(db, row, 3, BUFFER_OF(out->client));
    out->record.audience = copy_text(db, row, 4, BUFFER_OF(out->audience));
    out->record.claims =
        (ace_bytes){out->claims, copy_column(db, row, 5, 1, BUFFER_OF(out->claims))};
    return !db->failed;
}

/* One to a statement, for the reason given at file_tokens. True if more may be left. */
static bool delete_some_tokens(database *db, int64_t ended_by)
{
    for (int i = 0; i < PURGED_AT_ONCE; i++)
        if (!db_run(db,
                    "DELETE FROM tokens "
                    "WHERE number = (SELECT number FROM tokens WHERE usable_until <= ?)",
                    DB_WITH(DB_INT(ended_by))) ||
            sqlite3_changes(db->handle) == 0)
            return false;
    return true;
}

bool as_store_purge(as_store *store, int64_t now, bool *has_more)
{
    database *db = &store->db;
    *has_more = false;
    bool is_due = db_query(db,
                           "SELECT 1 FROM trl WHERE usable_until <= ? "
                           "UNION ALL SELECT 1 FROM tokens WHERE usable_until <= ?",
                           DB_WITH(DB_INT(now), DB_INT(now - RETENTION_S))) != NULL;
    if (!is_due)
        return !db->failed;
    if (!db_begin(db) || !unlist_expired(db, now))
        return false;
    *has_more = delete_some_tokens(db, now - RETENTION_S);
    return db_commit(db);
}

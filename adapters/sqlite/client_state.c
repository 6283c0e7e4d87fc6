#include "client_state.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "adapters/host/clock.h"
#include "database.h"

struct client_state {
    database db;
};

/* SQLite has no checksums, and a number that went back would reuse a nonce. So the sequence
 * number is stored beside its complement, and each session beside its digest. */
static const char *const STEPS[] = {
    "CREATE TABLE as_context (sequence INTEGER NOT NULL, complement INTEGER NOT NULL);"
    "CREATE TABLE sessions ("
    "  number INTEGER PRIMARY KEY, owner BLOB NOT NULL, peer TEXT NOT NULL,"
    "  saved BLOB NOT NULL, digest BLOB NOT NULL, UNIQUE (owner, peer));",

    /* Version 2. When an earlier session's context was made is not known. */
    "ALTER TABLE sessions ADD COLUMN origin INTEGER NOT NULL DEFAULT 0;",
};

static const db_format FORMAT = {
    .name = "client state file",
    .application_id = 0x41434563, /* "ACEc" */
    .version = COUNT(STEPS),
    .steps = STEPS,
    .settings =
        "PRAGMA synchronous = EXTRA; PRAGMA secure_delete = ON; PRAGMA journal_size_limit = 0",
};

/* If another process creates the file first, that one serves. */
static bool ensure_exists(const char *path, problem *why)
{
    return access(path, F_OK) == 0 ||
           db_create(path, &FORMAT, "INSERT INTO as_context VALUES (0, ~0)", DB_NO_VALUES, why) ||
           access(path, F_OK) == 0;
}

static bool open_alone(database *db, const char *path, int64_t deadline_ms, problem *why)
{
    int64_t left_ms = earlier(deadline_ms - monotonic_ms(), INT32_MAX);
    if (db_open(db, path, &FORMAT, left_ms > 0 ? (int)left_ms : 0, why) && db_keep_to_itself(db))
        return true;
    if (db->was_busy)
        problem_set(why, "%s: still in use by another process", path);
    return false;
}

static bool is_intact(database *db)
{
    sqlite3_stmt *row = db_query(db, "PRAGMA integrity_check(1)", DB_NO_VALUES);
    return row && (same_bytes(db_bytes(row, 0), text_bytes("ok")) ||
                   db_damaged(db, "it fails SQLite's integrity check"));
}

client_state *client_state_open(const char *path, int64_t deadline_ms, problem *why)
{
    client_state *state = allocate(1, sizeof *state);
    if (ensure_exists(path, why) && open_alone(&state->db, path, deadline_ms, why) &&
        is_intact(&state->db))
        return state;
    client_state_close(state);
    return NULL;
}

void client_state_close(client_state *state)
{
    if (!state)
        return;
    db_close(&state->db);
    free(state);
}

static bool make_digest(database *db, ace_bytes peer, const session_record *record, uint8_t *digest)
{
    return ace_port_extract(peer, (ace_key){.bytes = {record->saved, record->size}}, digest) ||
           FAIL(db->why, "%s: cannot compute a digest", db->path);
}

static bool load_sequence(database *db, uint64_t *sequence)
{
    sqlite3_stmt *row = db_query(
        db, "SELECT sequence FROM as_context WHERE complement = ~sequence AND sequence >= 0",
        DB_NO_VALUES);
    if (!row)
        return !db->failed && db_damaged(db, "its sequence number is lost");
    *sequence = (uint64_t)sqlite3_column_int64(row, 0);
    return true;
}

static bool start_record(database *db, ace_bytes taken_id, session_record *record)
{
    sqlite3_stmt *row = db_query(db, "SELECT max(number) FROM sessions", DB_NO_VALUES);
    if (!row)
        return false;
    record->size = 0;
    record->origin = 0;
    record->number = (uint32_t)sqlite3_column_int64(row, 0) + 1;
    oscore_id id = id_from_number(record->number);
    if (same_bytes(id_bytes(&id), taken_id))
        record->number++;
    return true;
}

static bool read_record(database *db, sqlite3_stmt *row, session_record *record)
{
    ace_bytes saved = db_bytes(row, 1);
    if (saved.size == 0 || saved.size > sizeof record->saved)
        return db_damaged(db, "a session has the wrong size");
    record->number = (uint32_t)sqlite3_column_int64(row, 0);
    record->origin = sqlite3_column_int64(row, 4);
    record->size = saved.size;
    memcpy(record->saved, saved.data, saved.size);
    uint8_t digest[ACE_PRK_SIZE];
    return make_digest(db, db_bytes(row, 3), record, digest) &&
           (same_bytes(BYTES_OF(digest), db_bytes(row, 2)) ||
            db_damaged(db, "a session fails its digest"));
}

bool client_state_load(client_state *state, ace_bytes taken_id, uint64_t *as_sequence,
                       session_record *record)
{
    database *db = &state->db;
    sqlite3_stmt *row = db_query(
        db, "SELECT number, saved, digest, peer, origin FROM sessions WHERE owner = ? AND peer = ?",
        DB_WITH(DB_BLOB(BYTES_OF(record->owner)), DB_TEXT(record->peer)));
    bool loaded = (row ? read_record(db, row, record) : start_record(db, taken_id, record)) &&
                  load_sequence(db, as_sequence);
    db_clear(db);
    return loaded;
}

bool client_state_next(client_state *state, session_record *record)
{
    database *db = &state->db;
    sqlite3_stmt *row = db_query(db,
                                 "SELECT number, saved, digest, peer, origin FROM sessions "
                                 "WHERE +owner = ? AND number > ? ORDER BY number LIMIT 1",
                                 DB_WITH(DB_BLOB(BYTES_OF(record->owner)), DB_INT(record->number)));
    record->size = 0;
    bool loaded = row ? read_record(db, row, record) : !db->failed;
    db_clear(db);
    return loaded;
}

bool client_state_store(client_state *state, uint64_t as_sequence, const session_record *record)
{
    database *db = &state->db;
    uint8_t digest[ACE_PRK_SIZE];
    if (!make_digest(db, record->peer, record, digest))
        return false;
    ace_bytes saved = {record->saved, record->size};
    db_begin(db);
    db_run(db, "UPDATE as_context SET sequence = ?1, complement = ~?1",
           DB_WITH(DB_INT(as_sequence)));
    db_run(db, "INSERT OR REPLACE INTO sessions VALUES (?, ?, ?, ?, ?, ?)",
           DB_WITH(DB_INT(record->number), DB_BLOB(BYTES_OF(record->owner)), DB_TEXT(record->peer),
                   DB_BLOB(saved), DB_BLOB(BYTES_OF(digest)), DB_INT(record->origin)));
    return db_commit(db);
}

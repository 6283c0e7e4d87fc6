#include "database.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "adapters/host/file.h"

static bool check(database *db, int result)
{
    if (result == SQLITE_OK || result == SQLITE_ROW || result == SQLITE_DONE)
        return true;
    db->failed = true;
    db->was_busy = result == SQLITE_BUSY;
    if (result == SQLITE_CORRUPT || result == SQLITE_NOTADB)
        return db_damaged(db, sqlite3_errstr(result));
    return FAIL(db->why, "%s: %s", db->path, sqlite3_errmsg(db->handle));
}

bool db_damaged(database *db, const char *what)
{
    db->failed = true;
    return FAIL(db->why, "%s: the file is damaged (%s)", db->path, what);
}

static bool run_script(database *db, const char *sql)
{
    return check(db, sqlite3_exec(db->handle, sql, NULL, NULL, NULL));
}

static sqlite3_stmt *prepare(database *db, const char *sql)
{
    for (size_t i = 0; i < DB_MAX_STATEMENTS; i++) {
        sqlite3_stmt **statement = &db->prepared[i].statement;
        if (!*statement) {
            db->prepared[i].sql = sql;
            check(db, sqlite3_prepare_v2(db->handle, sql, -1, statement, NULL));
        }
        if (db->prepared[i].sql == sql)
            return *statement;
    }
    db->failed = true;
    problem_set(db->why, "%s: more than %d different statements", db->path, DB_MAX_STATEMENTS);
    return NULL;
}

static int bind(sqlite3_stmt *statement, int index, db_value value)
{
    /* A null pointer would bind NULL rather than an empty string. */
    const char *data = value.bytes.size > 0 ? (const char *)value.bytes.data : "";
    int size = (int)value.bytes.size;
    if (value.type == SQLITE_TEXT)
        return sqlite3_bind_text(statement, index, data, size, SQLITE_TRANSIENT);
    if (value.type == SQLITE_BLOB)
        return sqlite3_bind_blob(statement, index, data, size, SQLITE_TRANSIENT);
    return value.type == SQLITE_NULL ? sqlite3_bind_null(statement, index)
                                     : sqlite3_bind_int64(statement, index, value.number);
}

sqlite3_stmt *db_next(database *db, sqlite3_stmt *row)
{
    int result = sqlite3_step(row);
    return check(db, result) && result == SQLITE_ROW ? row : NULL;
}

sqlite3_stmt *db_query(database *db, const char *sql, db_values values)
{
    sqlite3_stmt *statement = db->failed ? NULL : prepare(db, sql);
    if (!statement)
        return NULL;
    sqlite3_reset(statement);
    for (size_t i = 0; i < values.count; i++)
        if (!check(db, bind(statement, (int)i + 1, values.values[i])))
            return NULL;
    return db_next(db, statement);
}

bool db_run(database *db, const char *sql, db_values values)
{
    db_query(db, sql, values);
    return !db->failed;
}

ace_bytes db_bytes(sqlite3_stmt *row, int column)
{
    const uint8_t *data = sqlite3_column_blob(row, column);
    return data ? (ace_bytes){data, (uint32_t)sqlite3_column_bytes(row, column)} : text_bytes(NULL);
}

static void end_reads(database *db)
{
    for (size_t i = 0; i < DB_MAX_STATEMENTS && db->prepared[i].statement; i++)
        if (sqlite3_stmt_busy(db->prepared[i].statement))
            sqlite3_reset(db->prepared[i].statement);
}

static void roll_back(database *db)
{
    if (!sqlite3_get_autocommit(db->handle))
        sqlite3_exec(db->handle, "ROLLBACK", NULL, NULL, NULL);
}

static void spoil_group(database *db)
{
    roll_back(db);
    db->group.is_spoiled = true;
    db->group.cause = *db->why;
}

/* After some failures, SQLite has itself rolled back. */
static bool holds_only_accepted(database *db)
{
    return !sqlite3_get_autocommit(db->handle) &&
           sqlite3_total_changes64(db->handle) == db->group.accepted_changes;
}

void db_clear(database *db)
{
    end_reads(db);
    if (!db->group.has_lock)
        roll_back(db);
    else if (!db->group.is_spoiled && !holds_only_accepted(db))
        spoil_group(db);
    db->failed = false;
}

static bool take_lock(database *db)
{
    return db_run(db, "BEGIN IMMEDIATE", DB_NO_VALUES);
}

/* A group waits for the lock only once. */
static bool join_group(database *db)
{
    db_group *group = &db->group;
    if (!group->has_lock && !group->is_spoiled) {
        group->has_lock = take_lock(db);
        group->accepted_changes = sqlite3_total_changes64(db->handle);
        if (!group->has_lock)
            spoil_group(db);
    }
    db->failed = group->is_spoiled;
    if (db->failed)
        *db->why = group->cause;
    return !db->failed;
}

bool db_begin(database *db)
{
    db_clear(db);
    return db->group.is_open ? join_group(db) : take_lock(db);
}

static bool accept_in_group(database *db)
{
    if (db->failed || db->group.is_spoiled)
        return false;
    db->group.accepted_changes = sqlite3_total_changes64(db->handle);
    return true;
}

bool db_commit(database *db)
{
    end_reads(db);
    bool committed = db->group.is_open ? accept_in_group(db) : db_run(db, "COMMIT", DB_NO_VALUES);
    db_clear(db);
    return committed;
}

void db_open_group(database *db)
{
    db->group.is_open = true;
}

bool db_end_group(database *db)
{
    db_clear(db);
    db_group ended = db->group;
    db->group = (db_group){0};
    if (!ended.has_lock)
        return true;
    if (ended.is_spoiled)
        *db->why = ended.cause;
    return !ended.is_spoiled && db_commit(db);
}

void db_close(database *db)
{
    for (size_t i = 0; i < DB_MAX_STATEMENTS; i++)
        sqlite3_finalize(db->prepared[i].statement);
    sqlite3_close(db->handle);
}

/* The mode is set under the lock. Two processes that waited in that mode would block each other. */
bool db_keep_to_itself(database *db)
{
    return run_script(db, "BEGIN EXCLUSIVE; PRAGMA locking_mode = EXCLUSIVE; COMMIT");
}

static bool write_image(database *db)
{
    sqlite3_int64 size;
    uint8_t *image = sqlite3_serialize(db->handle, "main", &size, 0);
    if (!image) /* SQLite allocates less than 2 GiB at once */
        return FAIL(db->why, "%s: out of memory, or the database has reached 2 GiB", db->path);
    bool written = create_private_file(db->path, (ace_bytes){image, (uint32_t)size}, db->why);
    sqlite3_free(image);
    return written;
}

static bool has_none_beside(const char *path, const char *suffix, problem *why)
{
    file_path log;
    struct stat status;
    return path_with_suffix(path, suffix, &log, why) &&
           (stat(log.text, &status) != 0 || status.st_size == 0 ||
            FAIL(why, "%s is left from an earlier database: move it away first", log.text));
}

/* SQLite would replay an earlier database's log or rollback journal into the new one. */
static bool has_no_stale_log(const char *path, problem *why)
{
    return access(path, F_OK) == 0 ||
           (has_none_beside(path, "-wal", why) && has_none_beside(path, "-journal", why));
}

static bool run_steps(database *db, const db_format *format, int version)
{
    for (; version < format->version; version++)
        if (!run_script(db, format->steps[version]))
            return false;
    char stamp[96]; /* a PRAGMA takes no parameters */
    snprintf(stamp, sizeof stamp, "PRAGMA application_id = %d; PRAGMA user_version = %d",
             format->application_id, format->version);
    return run_script(db, stamp);
}

bool db_create(const char *path, const db_format *format, const char *first_sql, db_values values,
               problem *why)
{
    database db = {.path = path, .why = why};
    bool created = has_no_stale_log(path, why) &&
                   check(&db, sqlite3_open(":memory:", &db.handle)) && run_steps(&db, format, 0) &&
                   db_run(&db, first_sql, values) && write_image(&db);
    db_close(&db);
    return created;
}

bool db_copy(database *db, const char *path, const char *last_sql)
{
    database copy = {.path = path, .why = db->why};
    bool copied =
        has_no_stale_log(path, db->why) && check(&copy, sqlite3_open(":memory:", &copy.handle));
    if (copied) {
        sqlite3_backup *backup = sqlite3_backup_init(copy.handle, "main", db->handle, "main");
        int result = backup ? sqlite3_backup_step(backup, -1) : SQLITE_NOMEM;
        sqlite3_backup_finish(backup);
        copied = result == SQLITE_DONE || FAIL(db->why, "%s: %s", db->path, sqlite3_errstr(result));
    }
    copied = copied && run_script(&copy, last_sql) && write_image(&copy);
    db_close(&copy);
    return copied;
}

static bool has_format(database *db, const db_format *format, int *version)
{
    sqlite3_stmt *row =
        db_query(db, "SELECT * FROM pragma_application_id, pragma_user_version", DB_NO_VALUES);
    if (!row)
        return false;
    int application_id = sqlite3_column_int(row, 0);
    *version = sqlite3_column_int(row, 1);
    end_reads(db);
    if (application_id != format->application_id || *version < 1)
        return FAIL(db->why, "%s: the file is damaged, or is not an acecore %s", db->path,
                    format->name);
    if (*version > format->version)
        return FAIL(db->why, "%s: this %s has version %d, newer than the %d that acecore reads",
                    db->path, format->name, *version, format->version);
    return true;
}

/* The version is read again under the write lock, since another process may have been first. */
static bool upgrade(database *db, const db_format *format)
{
    int version = 0;
    return db_begin(db) && has_format(db, format, &version) && run_steps(db, format, version) &&
           db_commit(db);
}

bool db_open(database *db, const char *path, const db_format *format, int patience_ms, problem *why)
{
    *db = (database){.path = path, .why = why};
    if (access(path, R_OK | W_OK) != 0)
        return FAIL(why, "%s: %s", path, strerror(errno));
    /* One thread needs no mutexes. Only a process's first call of sqlite3_config has an effect. */
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX;
    int version = 0;
    file_path plain; /* so that SQLite reads no name as ":memory:" or a URI */
    return path_beside("./", path, &plain, why) &&
           check(db, sqlite3_open_v2(plain.text, &db->handle, flags, NULL)) &&
           check(db, sqlite3_busy_timeout(db->handle, patience_ms)) &&
           has_format(db, format, &version) && run_script(db, format->settings) &&
           (version == format->version || upgrade(db, format));
}

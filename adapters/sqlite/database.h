/* What the AS's store and the client's state share: versioned SQLite files, and statements that
 * take only bound parameters. */
#ifndef ADAPTERS_SQLITE_DATABASE_H
#define ADAPTERS_SQLITE_DATABASE_H

#include <sqlite3.h>

#if SQLITE_VERSION_NUMBER < 3037000
#error "acecore needs SQLite 3.37.0 or later"
#endif

#include "adapters/host/bytes.h"
#include "adapters/host/problem.h"

typedef struct {
    const char *name; /* for messages */
    int32_t application_id;
    int32_t version;
    /* For each version, the script that makes it from the one before. A new file runs them all, so
     * that it cannot differ from an upgraded one. */
    const char *const *steps;
    const char *settings; /* run at every opening */
} db_format;

enum { DB_MAX_STATEMENTS = 160 };

/* Private. */
typedef struct {
    bool is_open;
    bool has_lock;
    bool is_spoiled;
    int64_t accepted_changes; /* SQLite's count of changed rows, at the last db_commit */
    problem cause;
} db_group;

typedef struct {
    sqlite3 *handle;
    const char *path;
    problem *why;  /* where every failure is explained */
    bool failed;   /* a statement failed since db_begin or db_clear */
    bool was_busy; /* the last failure was that another process had the lock */
    db_group group;
    struct {
        const char *sql;
        sqlite3_stmt *statement;
    } prepared[DB_MAX_STATEMENTS];
} database;

typedef struct {
    int type; /* SQLITE_INTEGER, SQLITE_TEXT, SQLITE_BLOB or SQLITE_NULL */
    int64_t number;
    ace_bytes bytes;
} db_value;

typedef struct {
    const db_value *values;
    size_t count;
} db_values;

/* clang-format off */
#define DB_INT(value) {SQLITE_INTEGER, (int64_t)(value), {0}}
#define DB_TEXT(value) {SQLITE_TEXT, 0, value}
#define DB_BLOB(value) {SQLITE_BLOB, 0, value}
#define DB_WITH(...) ((db_values){(db_value[]){__VA_ARGS__}, COUNT(((db_value[]){__VA_ARGS__}))})
#define DB_NO_VALUES ((db_values){0})
/* clang-format on */

/* Creates the file whole, with mode 0600, from the format's steps and one statement that fills it. */
bool db_create(const char *path, const db_format *format, const char *first_sql, db_values values,
               problem *why);

/* Creates a file in the same way from a snapshot of `db`, and a script that changes the copy. */
bool db_copy(database *db, const char *path, const char *last_sql);

/* Refuses a file of another format or a newer version, and upgrades an older one. Close `db`
 * whatever the result. */
bool db_open(database *db, const char *path, const db_format *format, int patience_ms,
             problem *why);
void db_close(database *db);

/* Keeps every other process out until db_close. The lock is SQLite's own, so it works wherever
 * SQLite does. Not for a database in WAL mode. */
bool db_keep_to_itself(database *db);

/* Runs a statement, whose text stays at one address until db_close.
 * The result is its first row, or NULL if there is none or `failed` is set. After a failure no
 * statement runs. */
sqlite3_stmt *db_query(database *db, const char *sql, db_values values);
sqlite3_stmt *db_next(database *db, sqlite3_stmt *row);
bool db_run(database *db, const char *sql, db_values values);

/* Valid until the next row or db_clear. */
ace_bytes db_bytes(sqlite3_stmt *row, int column);

/* Marks the database as failed because `what` cannot be right. */
bool db_damaged(database *db, const char *what);

/* Takes the write lock. */
bool db_begin(database *db);

/* True only if every statement since db_begin succeeded and, outside a group, is durable. */
bool db_commit(database *db);

/* Ends every read, undoes what is not committed, and forgets a failure. */
void db_clear(database *db);

/* From here on, all changes share one transaction, and so one flush to disk. db_commit then only
 * accepts a change, and nothing that rests on it may leave the process before db_end_group. A
 * change that is given up half done spoils the group: all of it is undone, and db_begin fails. */
void db_open_group(database *db);

/* True only if every accepted change is durable. */
bool db_end_group(database *db);

#endif

/* The store interface on SQLite. */
#include "adapters/host/store.h"

#include <stdlib.h>

#include "as_schema.h"
#include "as_statement.h"
#include "checkpointer.h"

enum { FILED_AT_ONCE = 1024 };

struct row_store {
    database db;
    checkpointer *checkpoints;
    sql_statement *statements[STORE_KEYS];
    sqlite3_stmt *cursors[STORE_KEYS]; /* NULL after the last row */
};

bool store_create(const char *path, const settings_row *settings, problem *why)
{
    if (!db_create(
            path, &AS_FORMAT,
            "INSERT INTO settings (uri, issuer, public_key, private_key) VALUES (?, ?, ?, ?)",
            DB_WITH(DB_TEXT(settings->uri), DB_TEXT(settings->issuer),
                    DB_BLOB(settings->public_key), DB_BLOB(settings->private_key)),
            why))
        return false;
    /* The first opening switches to WAL, which must not race with another process. */
    row_store *store = store_open(path, 0, why);
    if (!store)
        return false;
    store_close(store);
    return true;
}

row_store *store_open(const char *path, int patience_ms, problem *why)
{
    row_store *store = allocate(1, sizeof *store);
    if (!db_open(&store->db, path, &AS_FORMAT, patience_ms, why)) {
        store_close(store);
        return NULL;
    }
    store->checkpoints = checkpointer_attach(store->db.handle);
    return store;
}

void store_close(row_store *store)
{
    checkpointer_detach(store->checkpoints);
    db_close(&store->db);
    for (size_t key = 0; key < STORE_KEYS; key++)
        for (sql_statement *each = store->statements[key], *next; each; each = next) {
            next = each->next;
            free(each);
        }
    free(store);
}

const char *store_real_path(row_store *store)
{
    return sqlite3_db_filename(store->db.handle, "main");
}

bool store_backup(row_store *store, const char *path)
{
    return db_copy(&store->db, path, "UPDATE settings SET is_backup = 1");
}

bool store_begin(row_store *store)
{
    return db_begin(&store->db);
}

bool store_commit(row_store *store)
{
    return db_commit(&store->db);
}

void store_abandon(row_store *store)
{
    db_clear(&store->db);
}

void store_open_group(row_store *store)
{
    db_open_group(&store->db);
}

bool store_end_group(row_store *store)
{
    return db_end_group(&store->db);
}

bool store_ok(const row_store *store)
{
    return !store->db.failed;
}

/* The first failure is the one to report. */
bool store_damaged(row_store *store, const char *what)
{
    return store_ok(store) && db_damaged(&store->db, what);
}

static const sql_statement *statement_for(row_store *store, store_key key, sql_verb verb,
                                          store_fields fields)
{
    sql_statement **place = &store->statements[key];
    while (*place && ((*place)->verb != verb || (*place)->fields != fields))
        place = &(*place)->next;
    if (!*place)
        *place = sql_statement_new(&SQL_KEYS[key], verb, fields);
    return *place;
}

static db_value value_of(const sql_column *column, const void *row)
{
    const void *field = (const char *)row + column->offset;
    if (column->kind == COLUMN_NUMBER || column->kind == COLUMN_CHOSEN)
        return (db_value)DB_INT(*(const int64_t *)field);
    db_value value = DB_BLOB(*(const ace_bytes *)field);
    if (column->kind == COLUMN_TEXT ||
        (column->kind == COLUMN_EITHER && !((const text_or_bytes *)field)->is_binary))
        value.type = SQLITE_TEXT;
    if (column->kind == COLUMN_UNIQUE && value.bytes.size == 0)
        value.type = SQLITE_NULL;
    return value;
}

static sqlite3_stmt *execute(row_store *store, const sql_statement *statement, const void *values,
                             const void *match)
{
    db_value bound[MAX_PARAMETERS];
    for (size_t i = 0; i < statement->parameter_count; i++)
        bound[i] = value_of(statement->parameters[i], i < statement->value_count ? values : match);
    return db_query(&store->db, statement->text, (db_values){bound, statement->parameter_count});
}

static void read_field(sqlite3_value *value, column_kind kind, void *field)
{
    if (kind == COLUMN_NUMBER || kind == COLUMN_CHOSEN) {
        *(int64_t *)field = sqlite3_value_int64(value);
        return;
    }
    if (kind == COLUMN_EITHER)
        ((text_or_bytes *)field)->is_binary = sqlite3_value_type(value) == SQLITE_BLOB;
    const uint8_t *data = sqlite3_value_blob(value);
    *(ace_bytes *)field = data ? (ace_bytes){data, (uint32_t)sqlite3_value_bytes(value)}
                               : (ace_bytes){(const uint8_t *)"", 0};
}

static bool take_row(row_store *store, store_key key, sqlite3_stmt *cursor, void *row)
{
    store->cursors[key] = cursor;
    const sql_column *columns = SQL_KEYS[key].table->columns;
    for (int i = 0; cursor && columns[i].name; i++)
        read_field(sqlite3_column_value(cursor, i), columns[i].kind,
                   (char *)row + columns[i].offset);
    return cursor != NULL;
}

/* Enters the newest tokens in the indexes by value, key and series. Their keys are random, so a token
 * that is filed alone changes a page of its own in each, where many together share pages. The unfiled
 * tokens are always the last ones.
 *
 * Each has a statement of its own: for one that changes many rows, SQLite keeps in memory a copy of
 * every page that it touches, and those grow in number with the indexes. */
static void file_tokens(database *db)
{
    sqlite3_stmt *row =
        db_query(db,
                 "SELECT number FROM tokens WHERE number > ifnull("
                 "  (SELECT number FROM tokens WHERE is_filed ORDER BY number DESC LIMIT 1), 0)",
                 DB_NO_VALUES);
    while (row && db_run(db, "UPDATE tokens SET is_filed = 1 WHERE number = ?",
                         DB_WITH(DB_INT(sqlite3_column_int64(row, 0)))))
        row = db_next(db, row);
}

static sqlite3_stmt *search(row_store *store, store_key key, sql_verb verb, const void *match)
{
    if (SQL_KEYS[key].needs_filing)
        file_tokens(&store->db);
    return execute(store, statement_for(store, key, verb, 0), match, match);
}

bool store_find(row_store *store, store_key key, void *row)
{
    return take_row(store, key, search(store, key, SQL_SELECT, row), row);
}

bool store_next(row_store *store, store_key key, void *row)
{
    sqlite3_stmt *cursor = store->cursors[key];
    return cursor && store_ok(store) && take_row(store, key, db_next(&store->db, cursor), row);
}

int64_t store_count(row_store *store, store_key key, const void *match)
{
    sqlite3_stmt *result = search(store, key, SQL_COUNT, match);
    return result ? sqlite3_column_int64(result, 0) : 0;
}

static int64_t changed_rows(row_store *store)
{
    return store_ok(store) ? sqlite3_changes64(store->db.handle) : 0;
}

int64_t store_update(row_store *store, store_key key, const void *match, store_fields fields,
                     const void *values)
{
    if (SQL_KEYS[key].needs_filing)
        file_tokens(&store->db);
    execute(store, statement_for(store, key, SQL_UPDATE, fields), values, match);
    return changed_rows(store);
}

int64_t store_delete(row_store *store, store_key key, const void *match)
{
    search(store, key, SQL_DELETE, match);
    return changed_rows(store);
}

int64_t store_insert(row_store *store, store_key table, const void *row)
{
    execute(store, statement_for(store, table, SQL_INSERT, 0), row, row);
    bool is_chosen = SQL_KEYS[table].table->columns[0].kind == COLUMN_CHOSEN;
    int64_t number = is_chosen ? sqlite3_last_insert_rowid(store->db.handle) : 1;
    if (table == TOKENS && number % FILED_AT_ONCE == 0)
        file_tokens(&store->db);
    return store_ok(store) ? number : 0;
}

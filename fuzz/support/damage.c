#include "fuzz/support/damage.h"

#include <fcntl.h>
#include <sqlite3.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "fuzz/support/harness.h"
#include "fuzz/support/host.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/script.h"

static char *path;
static uint32_t file_size;
static sqlite3 *db;

static void close_database(void)
{
    sqlite3_close(db);
    db = NULL;
}

/* NULL if the file is too damaged for it. */
static sqlite3_stmt *prepare(const char *sql)
{
    sqlite3_stmt *statement = NULL;
    if (!db)
        sqlite3_open_v2(path, &db, SQLITE_OPEN_READWRITE, NULL);
    sqlite3_prepare_v2(db, sql, -1, &statement, NULL);
    return statement;
}

/* `format` takes the names of the table and of the column that has this number among all. */
static sqlite3_stmt *prepare_for_column(const char *format, uint8_t number)
{
    sqlite3_stmt *column = prepare("SELECT t.name, c.name FROM sqlite_schema t, "
                                   "pragma_table_info(t.name) c WHERE t.type = 'table' "
                                   "ORDER BY t.rowid, c.cid LIMIT 1 OFFSET ?");
    sqlite3_bind_int(column, 1, number % 64);
    char *sql = NULL;
    if (sqlite3_step(column) == SQLITE_ROW)
        sql =
            sqlite3_mprintf(format, sqlite3_column_text(column, 0), sqlite3_column_text(column, 1));
    sqlite3_finalize(column);
    sqlite3_stmt *statement = sql ? prepare(sql) : NULL;
    sqlite3_free(sql);
    return statement;
}

static void run(sqlite3_stmt *statement)
{
    sqlite3_step(statement);
    sqlite3_finalize(statement);
}

/* column, type | value */
static void set_column(ace_bytes in)
{
    sqlite3_stmt *update =
        prepare_for_column("UPDATE OR IGNORE \"%w\" SET \"%w\" = ?", take_byte(&in));
    uint8_t type = take_byte(&in) % 4;
    if (type == 0)
        sqlite3_bind_int64(update, 1, (int64_t)take_number(&in, in.size < 8 ? in.size : 8));
    else if (type == 1)
        sqlite3_bind_blob(update, 1, in.data, (int)in.size, SQLITE_STATIC);
    else if (type == 2)
        sqlite3_bind_text(update, 1, (const char *)in.data, (int)in.size, SQLITE_STATIC);
    run(update);
}

/* a column of the table */
static void empty_table(ace_bytes in)
{
    run(prepare_for_column("DELETE FROM \"%w\"", take_byte(&in)));
}

/* offset in three bytes | bytes */
static void overwrite(ace_bytes in)
{
    close_database();
    off_t offset = (off_t)(take_number(&in, 3) % file_size);
    int file = open(path, O_WRONLY | O_CLOEXEC);
    EXPECT("harness", file >= 0 && pwrite(file, in.data, in.size, offset) == (ssize_t)in.size);
    close(file);
}

/* size in three bytes */
static void cut_short(ace_bytes in)
{
    close_database();
    EXPECT("harness", truncate(path, (off_t)(take_number(&in, 3) % file_size)) == 0);
}

char *put_damaged(const char *name, ace_bytes image, ace_bytes script)
{
    static operation *const operations[] = {set_column, empty_table, overwrite, cut_short};
    clear_folder();
    path = put_file(name, image);
    file_size = image.size;
    run_script(script, operations, COUNT(operations));
    close_database();
    return path;
}

ace_bytes keep_image(const char *name)
{
    ace_bytes image = get_file(name);
    uint8_t *kept = malloc(image.size);
    EXPECT("harness", kept);
    return (ace_bytes){memcpy(kept, image.data, image.size), image.size};
}

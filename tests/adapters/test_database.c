/* Where SQLite's files and limits show through adapters/sqlite/database.c. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "adapters/host/file.h"
#include "adapters/sqlite/as_schema.h"
#include "services/as/as_rows.h"
#include "services/as/as_tokens.h"
#include "support.h"

static const char *const STEPS[] = {"CREATE TABLE counter (number INTEGER NOT NULL);"};
static const db_format FORMAT = {"test file", 1, COUNT(STEPS), STEPS, ""};

static char folder[] = P_tmpdir "/acecore-XXXXXX";
static problem why;

static void enter_folder(void)
{
    ck_assert(mkdtemp(folder) && chdir(folder) == 0);
}

static void leave_folder(void)
{
    unlink("state");
    ck_assert_int_eq(rmdir(folder), 0);
}

static bool create(void)
{
    return db_create("state", &FORMAT, "INSERT INTO counter VALUES (7)", DB_NO_VALUES, &why);
}

START_TEST(no_file_is_created_beside_the_log_of_an_earlier_one)
{
    const char *log = _i == 0 ? "state-wal" : "state-journal";
    ck_assert(create_private_file(log, text_bytes("pages"), &why));
    ck_assert(!create());
    ck_assert_ptr_nonnull(strstr(why.text, log));
    ck_assert(access("state", F_OK) != 0 && unlink(log) == 0);
    ck_assert_msg(create(), "%s", why.text);
}
END_TEST

/* Of 24,000 tokens, 4,000 are yet to be filed, and all are due to be purged. */
static as_store *store_with_many_tokens(void)
{
    static const char FILL[] =
        "PRAGMA foreign_keys = OFF;"
        "WITH n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 24000) "
        "INSERT INTO tokens (client, server, material_id, scope, expires, token, is_filed) "
        "SELECT 1, 2, printf('%08d', i * 7919 % 24001), '', 0, zeroblob(200), i <= 20000 FROM n";
    ck_assert(as_store_create("state", text_bytes("coap://as"), text_bytes("as"), NULL, &why));
    database db;
    ck_assert(db_open(&db, "state", &AS_FORMAT, 0, &why));
    ck_assert(sqlite3_exec(db.handle, FILL, NULL, NULL, NULL) == SQLITE_OK);
    db_close(&db);
    /* This fills the cache. */
    as_store *store = as_store_open("state", 0, &why);
    ck_assert(store && store_count(store->rows, TOKENS_OF_CLIENT, &(token_row){.client = 1}));
    return store;
}

static int64_t count_filed_tokens(void)
{
    database db;
    ck_assert(db_open(&db, "state", &AS_FORMAT, 0, &why));
    sqlite3_stmt *row = db_query(&db, "SELECT count(*) FROM tokens WHERE is_filed", DB_NO_VALUES);
    ck_assert_ptr_nonnull(row);
    int64_t count = sqlite3_column_int64(row, 0);
    db_close(&db);
    return count;
}

START_TEST(work_on_many_tokens_takes_no_memory_beside_the_cache)
{
    as_store *store = store_with_many_tokens();
    bool has_more;
    ck_assert_int_gt(sqlite3_memory_highwater(true), 0);
    if (_i == 0)
        ck_assert(as_store_begin(store) &&
                  !store_find(store->rows, TOKEN_BY_VALUE, &(token_row){0}) &&
                  as_store_commit(store));
    else
        ck_assert(as_store_purge(store, INT32_MAX, &has_more) && has_more);
    ck_assert_int_lt(sqlite3_memory_highwater(false) - sqlite3_memory_used(), 200000);
    ck_assert_int_eq(count_filed_tokens(), _i == 0 ? 24000 : 18000);
    as_store_close(store);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_folder, leave_folder);
    tcase_add_loop_test(tests, no_file_is_created_beside_the_log_of_an_earlier_one, 0, 2);
    tcase_add_loop_test(tests, work_on_many_tokens_takes_no_memory_beside_the_cache, 0, 2);
}

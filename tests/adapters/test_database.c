/* Where SQLite's files and limits show through adapters/sqlite/database.c. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "adapters/host/file.h"
#include "adapters/sqlite/database.h"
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

START_TEST(revision_ends_with_a_write_or_with_the_lock)
{
    static const char WRITE[] = "UPDATE counter SET number = 8";
    database db;
    ck_assert(create() && db_open(&db, "state", &FORMAT, 0, &why));
    ck_assert(!db_is_at_revision(&db, db.revision) && db_begin(&db));
    uint64_t revision = db.revision;
    ck_assert(db_query(&db, "SELECT * FROM counter", DB_NO_VALUES));
    ck_assert(db_run_aside(&db, WRITE, DB_NO_VALUES) && db_is_at_revision(&db, revision));
    if (_i == 0)
        ck_assert(db_run(&db, WRITE, DB_NO_VALUES));
    else if (_i == 1)
        ck_assert(db_commit(&db));
    else
        db_clear(&db);
    ck_assert(!db_is_at_revision(&db, revision));
    ck_assert(db_begin(&db) && !db_is_at_revision(&db, revision));
    db_close(&db);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_folder, leave_folder);
    tcase_add_loop_test(tests, no_file_is_created_beside_the_log_of_an_earlier_one, 0, 2);
    tcase_add_loop_test(tests, revision_ends_with_a_write_or_with_the_lock, 0, 3);
}

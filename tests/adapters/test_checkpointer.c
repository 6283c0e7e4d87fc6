/* The log of a database that is written without a pause is copied, and stays short. */
#include <sched.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "adapters/sqlite/checkpointer.h"
#include "support.h"

enum { PAGE = 512, PAGES_PER_COMMIT = 100, STEP = 512, LONG_LOG = 8192 };

static long pages_of(const char *path)
{
    struct stat status;
    ck_assert_int_eq(stat(path, &status), 0);
    return status.st_size / PAGE;
}

static void run_sql(sqlite3 *db, const char *sql)
{
    ck_assert_msg(sqlite3_exec(db, sql, NULL, NULL, NULL) == SQLITE_OK, "%s", sqlite3_errmsg(db));
}

static void write_pages(sqlite3 *db, int pages)
{
    for (int written = 0; written < pages; written += PAGES_PER_COMMIT)
        run_sql(db, "INSERT INTO t VALUES (zeroblob(100 * 508))");
}

static int be_patient(void *unused, int tries)
{
    (void)unused, (void)tries;
    return sched_yield() == 0;
}

START_TEST(the_thread_copies_the_log_and_the_writer_ends_it)
{
    char folder[] = "/tmp/acecore-XXXXXX";
    ck_assert(mkdtemp(folder) && chdir(folder) == 0);
    sqlite3 *db;
    ck_assert_int_eq(sqlite3_open("t.db", &db), SQLITE_OK);
    sqlite3_busy_handler(db, be_patient, NULL);
    run_sql(db, "PRAGMA page_size = 512; PRAGMA journal_mode = WAL; CREATE TABLE t (b)");
    checkpointer *c = checkpointer_attach(db);

    write_pages(db, 2 * STEP);
    while (pages_of("t.db") < STEP) /* nothing but the thread can bring this about */
        sched_yield();
    write_pages(db, 6 * LONG_LOG);
    ck_assert_int_lt(pages_of("t.db-wal"), 4L * LONG_LOG);

    checkpointer_detach(c);
    sqlite3_stmt *check;
    sqlite3_prepare_v2(db, "PRAGMA integrity_check", -1, &check, NULL);
    ck_assert_int_eq(sqlite3_step(check), SQLITE_ROW);
    ck_assert_str_eq((const char *)sqlite3_column_text(check, 0), "ok");
    sqlite3_finalize(check);
    ck_assert(sqlite3_close(db) == SQLITE_OK && unlink("t.db") == 0 && rmdir(folder) == 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_thread_copies_the_log_and_the_writer_ends_it);
}

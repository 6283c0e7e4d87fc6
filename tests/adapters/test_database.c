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

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_folder, leave_folder);
    tcase_add_loop_test(tests, no_file_is_created_beside_the_log_of_an_earlier_one, 0, 2);
}

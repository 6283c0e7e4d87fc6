/* The store interface, which every database must meet, and the indexes that SQLite uses for it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "adapters/sqlite/as_schema.h"
#include "adapters/sqlite/as_statement.h"
#include "support.h"

static char folder[] = P_tmpdir "/acecore-XXXXXX";
static problem why;
static row_store *store;

static int64_t add_device(const char *name)
{
    return store_insert(store, DEVICES, &(device_row){.name = text_bytes(name)});
}

/* It has the devices 1 and 2, of which 2 is a server, and is in a transaction. */
static void open_store(void)
{
    ck_assert(mkdtemp(folder) && chdir(folder) == 0);
    ck_assert(store_create("as.db", &(settings_row){.uri = text_bytes("coap://as")}, &why));
    store = store_open("as.db", 0, &why);
    ck_assert(store && store_begin(store) && add_device("phone") == 1 && add_device("lock") == 2);
    ck_assert(store_insert(store, SERVERS, &(server_row){.device = 2}));
    ck_assert(store_commit(store) && store_begin(store));
}

static void close_store(void)
{
    store_close(store);
    ck_assert(unlink("as.db") == 0 && rmdir(folder) == 0);
}

static token_row token_of(const char *value, int64_t sequence)
{
    return (token_row){.client = 1,
                       .server = 2,
                       .sequence = sequence,
                       .usable_until = 10 * sequence,
                       .token = text_bytes(value),
                       .scope = {text_bytes("read"), sequence % 2}};
}

START_TEST(each_key_finds_counts_and_deletes_alike)
{
    static const int64_t ZEROS[64];
    int64_t row[COUNT(ZEROS)] = {0}, count = 0;
    store_key key = (store_key)_i;
    FOR_EACH_ROW (store, key, row)
        count++;
    ck_assert_int_eq(store_count(store, key, ZEROS), count);
    if (SQL_KEYS[key].table == SQL_KEYS[DEVICES].table)
        store_delete(store, SERVERS, ZEROS); /* it refers to a device */
    ck_assert_int_eq(store_delete(store, key, ZEROS), count);
    ck_assert_msg(store_ok(store), "%s", why.text);
}
END_TEST

START_TEST(a_token_is_found_as_it_was_stored)
{
    token_row first = token_of("first, then a tail", 1), second = token_of("and then a tail", 2);
    ck_assert(store_insert(store, TOKENS, &first) == 1 &&
              store_insert(store, TOKENS, &second) == 2);
    token_row row = {.token = second.token};
    ck_assert(store_find(store, TOKEN_BY_VALUE, &row) && row.number == 2 && !row.scope.is_binary);
    ck_assert(same_bytes(row.scope.bytes, text_bytes("read")) && row.claims.size == 0);
    ck_assert(!store_next(store, TOKEN_BY_VALUE, &row) && !store_next(store, TOKEN_BY_VALUE, &row));
    row = (token_row){.usable_until = 10};
    ck_assert_int_eq(store_count(store, TOKENS_PAST_END, &row), 1);
    ck_assert(store_find(store, TOKENS_UP_TO_END, &row) && row.number == 1 && row.scope.is_binary);
    ck_assert(!store_find(store, TOKENS_BY_SERIES, &row) && store_ok(store));
}
END_TEST

START_TEST(an_update_writes_only_its_fields_of_the_rows_that_match)
{
    device_row before = {.number = 1}, after = {.sequence = 7, .origin = 8};
    store_fields fields = FIELD(device_row, sequence);
    ck_assert_int_eq(store_update(store, DEVICE_UNCHANGED, &before, fields, &after), 1);
    ck_assert_int_eq(store_update(store, DEVICE_UNCHANGED, &before, fields, &after), 0);
    ck_assert(store_find(store, DEVICE_BY_NUMBER, &before));
    ck_assert(before.sequence == 7 && before.origin == 0);
}
END_TEST

START_TEST(a_number_is_not_given_out_twice)
{
    ck_assert_int_eq(add_device("tablet"), 3);
    ck_assert_int_eq(store_delete(store, DEVICE_BY_NUMBER, &(device_row){.number = 3}), 1);
    ck_assert_int_eq(add_device("tablet"), 4);
}
END_TEST

START_TEST(a_failure_lasts_and_undoes_its_transaction)
{
    ck_assert(add_device("tablet") && !add_device("phone") && !store_ok(store));
    ck_assert(!store_damaged(store, "later") && !strstr(why.text, "later"));
    ck_assert(!store_find(store, SETTINGS, &(settings_row){0}) && !add_device("watch"));
    ck_assert(!store_commit(store));
    ck_assert_int_eq(store_count(store, DEVICES, &(device_row){0}), 2);
}
END_TEST

/* Those that a request may use on a table that grows with the traffic or the devices. */
static const store_key SEARCHED[] = {
    DEVICE_BY_NAME,    DEVICE_BY_ID,          DEVICE_BY_SECRET,  DEVICE_BY_KEY,
    DEVICE_UNCHANGED,  MEMBERS_OF_GROUP,      MEMBERSHIPS,       GRANTS_BETWEEN,
    GRANTS_OF_CLIENT,  PERMISSIONS_OF_CLIENT, TOKEN_BY_VALUE,    TOKENS_BY_MATERIAL,
    TOKENS_BY_SERIES,  TOKENS_BY_END,         TOKENS_UP_TO_END,  ENTRIES_OF_CLIENT,
    ENTRIES_OF_SERVER, ENTRIES_BY_END,        ENTRIES_UP_TO_END, UPDATES_OF_CHANGE,
    INDEXES_OF_DEVICE, UPDATES_AFTER_DEVICE};

START_TEST(a_search_needs_neither_a_scan_nor_a_sort)
{
    char sql[600];
    sql_statement *statement = sql_statement_new(&SQL_KEYS[SEARCHED[_i]], SQL_SELECT, 0);
    snprintf(sql, sizeof sql, "EXPLAIN QUERY PLAN %s", statement->text);
    free(statement);
    database db;
    ck_assert(db_open(&db, "as.db", &AS_FORMAT, 0, &why));
    sqlite3_stmt *step = db_query(&db, sql, DB_NO_VALUES);
    ck_assert_ptr_nonnull(step);
    const char *plan = (const char *)sqlite3_column_text(step, 3);
    ck_assert_msg(strncmp(plan, "SEARCH", 6) == 0 && !strstr(plan, "by_sequence"), "%s: %s", sql,
                  plan);
    ck_assert_msg(!db_next(&db, step), "%s has a second step", sql);
    db_close(&db);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, open_store, close_store);
    tcase_add_loop_test(tests, each_key_finds_counts_and_deletes_alike, 0, STORE_KEYS);
    tcase_add_test(tests, a_token_is_found_as_it_was_stored);
    tcase_add_test(tests, an_update_writes_only_its_fields_of_the_rows_that_match);
    tcase_add_test(tests, a_number_is_not_given_out_twice);
    tcase_add_test(tests, a_failure_lasts_and_undoes_its_transaction);
    tcase_add_loop_test(tests, a_search_needs_neither_a_scan_nor_a_sort, 0, COUNT(SEARCHED));
}

#include <stdlib.h>

#include "services/as/snapshots.h"
#include "support.h"

static snapshots *table;

static snapshot_key key_of(int64_t device, int64_t diff)
{
    return (snapshot_key){device, diff, ACE_TRL_ABSENT};
}

static bool keep(int64_t now_ms, int64_t device, int64_t diff, uint32_t size)
{
    snapshot made = {.body = {allocate(size, 1), size}};
    bool is_kept = snapshots_keep(table, now_ms, key_of(device, diff), &made);
    if (!is_kept)
        free(made.body.data);
    return is_kept;
}

static bool use(int64_t now_ms, int64_t device, int64_t diff)
{
    return snapshots_use(table, now_ms, key_of(device, diff)) != NULL;
}

static void set_up(void)
{
    table = snapshots_new((snapshot_limits){.bytes = 100, .count = 4, .per_device = 2});
}

static void tear_down(void)
{
    snapshots_free(table);
}

START_TEST(what_is_in_use_keeps_its_bytes)
{
    ck_assert(keep(0, 1, 0, 60) && use(0, 1, 0));
    ck_assert(!keep(1, 2, 0, 41) && keep(1, 2, 0, 40));
    ck_assert(keep(2, 3, 0, 40) && !use(2, 2, 0)); /* it was never used */
    ck_assert(!keep(SNAPSHOT_IN_USE_MS - 1, 4, 0, 41) && keep(SNAPSHOT_IN_USE_MS, 4, 0, 41));
    ck_assert(!use(SNAPSHOT_IN_USE_MS, 1, 0));
}
END_TEST

START_TEST(one_alone_may_be_larger)
{
    ck_assert(keep(0, 1, 0, 101) && use(0, 1, 0) && !keep(0, 2, 0, 1));
    snapshots_drop(table, key_of(1, 0));
    ck_assert(keep(0, 2, 0, 1));
}
END_TEST

START_TEST(a_device_gives_up_its_own_and_the_count_is_bounded)
{
    ck_assert(keep(0, 1, 0, 1) && use(0, 1, 0) && keep(0, 1, 1, 1) && keep(0, 1, 2, 1));
    ck_assert(use(0, 1, 0) && !use(0, 1, 1) && use(0, 1, 2));
    ck_assert(keep(0, 1, 3, 1) && !use(0, 1, 0) && use(0, 1, 3));
    ck_assert(keep(0, 2, 0, 1) && use(0, 2, 0) && keep(0, 3, 0, 1) && use(0, 3, 0));
    ck_assert(!keep(0, 4, 0, 1) && keep(0, 3, 0, 1));
}
END_TEST

START_TEST(an_abandoned_one_expires)
{
    ck_assert(keep(0, 1, 0, 1) && keep(1, 2, 0, 1));
    snapshots_expire(table, SNAPSHOT_LIFETIME_MS);
    ck_assert(!use(SNAPSHOT_LIFETIME_MS, 1, 0) && use(SNAPSHOT_LIFETIME_MS, 2, 0));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, what_is_in_use_keeps_its_bytes);
    tcase_add_test(tests, one_alone_may_be_larger);
    tcase_add_test(tests, a_device_gives_up_its_own_and_the_count_is_bounded);
    tcase_add_test(tests, an_abandoned_one_expires);
}

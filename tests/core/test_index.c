/* A table with an index does just what one without does. */
#include <acecore/rs_revocation.h>

#include "support_revocation.h"

enum { STEPS = 1500 };

static const struct {
    uint32_t max_clients, capacity, holders, spread;
} TABLES[] = {{1, 2, 3, 1}, {3, 5, 8, 1}, {12, 20, 30, 1}, {8, 16, 14, 16}, {9, 10, 5, 10}};

static test_rs *new_table(int row, bool is_indexed)
{
    test_rs *rs = with_revocation(new_rs_sized(TABLES[row].max_clients, TABLES[row].capacity), 64);
    ace_rs_index *index = reserve(TABLES[row].capacity * sizeof *index);
    if (is_indexed)
        assert_status(ace_rs_use_index(&rs->server.rs, index), ACE_OK);
    return rs;
}

/* With `spread` as large as the table, all holders belong in one entry of the index. */
static recipe drawn_token(int row, int64_t now, uint64_t *seed, bool is_update)
{
    unsigned number = draw(seed, TABLES[row].holders) * TABLES[row].spread;
    recipe r = is_update ? update_of(number, "'read'", 0) : holder(number);
    r.iat = format("%ld", (long)now - draw(seed, 3));
    r.exp = format("%ld", (long)now + 1 + draw(seed, 400));
    return hashable(r);
}

/* One drawn call, with its result. */
static uint32_t step(test_rs *rs, int row, uint64_t seed)
{
    ace_rs *table = &rs->server.rs;
    uint32_t kind = draw(&seed, 40), slot = draw(&seed, table->capacity);
    if (kind < 14) {
        recipe r = drawn_token(row, rs->now, &seed, false);
        admission a = try_admit(rs, r);
        if (kind == 0)
            revoke_token(rs, make_token(r));
        return a.status == ACE_OK && kind < 10 ? confirm(rs, a) : a.status;
    }
    if (kind < 17)
        return update(rs, (admission){.offer.slot = slot}, drawn_token(row, rs->now, &seed, true));
    if (kind == 17)
        ace_rs_drop(table, slot);
    else if (kind < 20)
        ace_rs_expire(table, rs->now);
    else if (kind < 23)
        rs->now += draw(&seed, 12);
    else
        return ace_rs_confirm(table, rs->now, slot);
    return 0;
}

START_TEST(both_keep_the_same_tokens)
{
    test_rs *plain = new_table(_i, false), *indexed = new_table(_i, true);
    uint64_t seed = 18;
    unsigned evictions = 0;
    for (unsigned count = 0; count < STEPS; count++) {
        uint64_t own = draw(&seed, UINT32_MAX);
        uint16_t evicted = indexed->server.rs.order.evicted;
        ck_assert_uint_eq(step(plain, _i, own), step(indexed, _i, own));
        evictions += indexed->server.rs.order.evicted != evicted;
        for (uint32_t slot = 0; slot < TABLES[_i].capacity; slot++) {
            const ace_rs_slot *a = plain->server.rs.slots + slot,
                              *b = indexed->server.rs.slots + slot;
            ck_assert(a->state == b->state && a->serial == b->serial);
        }
    }
    ck_assert(evictions > 20 || TABLES[_i].holders <= TABLES[_i].max_clients);
}
END_TEST

START_TEST(a_client_that_gives_way_leaves_no_keys)
{
    test_rs *rs = new_rs_sized(1, 3);
    assert_status(ace_rs_use_index(&rs->server.rs, reserve(3 * sizeof(ace_rs_index))), ACE_OK);
    ace_oscore *last = NULL;
    for (unsigned turn = 0; turn < 4; turn++) {
        ace_oscore *next = join(rs, holder(1 + turn / 2));
        ck_assert(is_served(rs, next, ACE_GET) && has_keys_of(rs, next));
        ck_assert(!last || !has_keys_of(rs, last));
        last = next;
    }
}
END_TEST

START_TEST(a_table_in_use_takes_no_index)
{
    test_rs *rs = new_rs();
    admit(rs, holder(1));
    assert_status(ace_rs_use_index(&rs->server.rs, reserve(5 * sizeof(ace_rs_index))),
                  ACE_BAD_SETUP);
}
END_TEST

void add_tests(TCase *tests)
{
    add_table(tests, both_keep_the_same_tokens, TABLES);
    tcase_add_test(tests, a_client_that_gives_way_leaves_no_keys);
    tcase_add_test(tests, a_table_in_use_takes_no_index);
}

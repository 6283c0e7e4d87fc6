/* Scarce room at the resource server: unused tokens, sweeping, the deadline, the rate of posts. */
#include "support_rs.h"

static test_rs *rs;

static void start_rs(void)
{
    rs = new_rs();
}

static int64_t deadline(void)
{
    return ace_rs_deadline(&rs->server.rs);
}

static void sleep_until_due(void)
{
    rs->now = deadline();
    ace_rs_sweep(&rs->server, rs->now);
}

static recipe lasting(unsigned number, int seconds)
{
    recipe r = holder(number);
    r.exp = format("%d", NOW + seconds);
    return r;
}

/* The setting, and the seconds that it means. */
static const uint32_t waits[][2] = {{0, 60}, {5, 5}};

START_TEST(drops_a_token_that_is_never_used)
{
    rs->config.pending_lifetime = waits[_i][0];
    admission used = admit(rs, holder(1)), unused = admit(rs, holder(2));
    rs->now += waits[_i][1] - 1;
    ck_assert(confirm(rs, used) && is_held(rs, unused));
    rs->now++;
    ck_assert(is_held(rs, used) && !is_held(rs, unused) && !confirm(rs, unused));
}
END_TEST

START_TEST(a_device_that_sleeps_until_each_deadline_wipes_keys_on_time)
{
    ck_assert_int_eq(deadline(), INT64_MAX);
    ace_oscore *clients[] = {join(rs, lasting(1, 20)), join(rs, holder(2)),
                             join(rs, with_exi(holder(3), 1, 100)), join(rs, lasting(4, 200))};
    static const int ends[] = {20, 60, 100, 200};
    ck_assert(is_served(rs, clients[2], ACE_GET) && is_served(rs, clients[3], ACE_GET));
    for (size_t i = 0; i < COUNT(clients); i++) {
        ck_assert(has_keys_of(rs, clients[i]));
        sleep_until_due();
        ck_assert_int_eq(rs->now, NOW + ends[i]);
        ck_assert(!has_keys_of(rs, clients[i]));
    }
    ck_assert_int_eq(deadline(), INT64_MAX);
}
END_TEST

START_TEST(a_token_or_an_update_brings_the_deadline_forward)
{
    admission a = enrol(rs, holder(1));
    ace_rs_expire(&rs->server.rs, NOW);
    ck_assert_int_eq(deadline(), NOW + LIFETIME);
    admit(rs, holder(2));
    ck_assert_int_eq(deadline(), NOW + 60);
    admit(rs, lasting(3, 30));
    ck_assert_int_eq(deadline(), NOW + 30);
    recipe brief = update_of(1, "'read'", 1);
    brief.exp = lasting(1, 10).exp;
    update(rs, a, brief);
    ck_assert_int_eq(deadline(), NOW + 10);
}
END_TEST

START_TEST(any_request_after_the_deadline_sweeps)
{
    ace_oscore *client = join(rs, lasting(1, 10));
    rs->now += 10;
    rs_answer(rs, request(ACE_GET, WELL_KNOWN_CORE, text("")));
    ck_assert(!has_keys_of(rs, client));
}
END_TEST

START_TEST(wipes_the_keys_of_a_context_that_gives_way)
{
    rs = new_rs_sized(1, 3);
    ace_oscore *old = join(rs, holder(1));
    ck_assert(is_served(rs, old, ACE_GET));
    ace_oscore *fresh = join(rs, holder(_i));
    ck_assert(has_keys_of(rs, old));
    ck_assert(is_served(rs, fresh, ACE_GET));
    ck_assert(!has_keys_of(rs, old));
}
END_TEST

/* Enough that the table is passed over in whole blocks and a rest. */
enum { CROWD = 53 };

static ace_oscore *crowd[CROWD];

/* Fills the table, and then has everyone but `idle` make a request. */
static void gather_crowd(unsigned idle, int seconds)
{
    rs = new_rs_sized(CROWD, CROWD + 2);
    for (unsigned i = 0; i < CROWD; i++) {
        crowd[i] = join(rs, lasting(i, i == idle ? seconds : LIFETIME));
        ck_assert(is_served(rs, crowd[i], ACE_GET));
    }
    for (unsigned i = 0; i < CROWD; i++)
        ck_assert(i == idle || is_served(rs, crowd[i], ACE_GET));
}

static void assert_all_stay_but(unsigned gone)
{
    ck_assert(!has_keys_of(rs, crowd[gone]));
    for (unsigned i = 0; i < CROWD; i++)
        ck_assert_int_eq(is_served(rs, crowd[i], ACE_GET), i != gone);
}

START_TEST(the_idlest_of_a_crowd_gives_way_wherever_it_is)
{
    gather_crowd(_i, LIFETIME);
    ck_assert(is_served(rs, join(rs, holder(CROWD)), ACE_GET));
    assert_all_stay_but(_i);
}
END_TEST

START_TEST(a_new_context_finds_its_holders_old_one_in_a_crowd)
{
    gather_crowd((_i + 1) % CROWD, LIFETIME);
    ck_assert(is_served(rs, join(rs, holder(_i)), ACE_GET));
    assert_all_stay_but(_i);
}
END_TEST

/* At rule level, so that no sweep frees the slot first. */
START_TEST(nobody_in_a_crowd_gives_way_once_a_token_has_expired)
{
    gather_crowd(_i, 10);
    ck_assert(is_served(rs, crowd[_i], ACE_GET));
    admission newcomer = admit(rs, holder(CROWD));
    rs->now += 10;
    ck_assert(confirm(rs, newcomer));
    ace_rs_sweep(&rs->server, rs->now);
    assert_all_stay_but(_i);
}
END_TEST

/* The token is stored, refused, or waits for its mark. */
START_TEST(leaves_no_master_secret_in_the_work_memory)
{
    recipe tokens[] = {holder(1), lasting(1, 0), with_exi(holder(1), 1, 100)};
    ace_bytes post = request(ACE_POST, AUTHZ_INFO THEN_ACE_CBOR, make_post(tokens[_i]));
    ace_rs_server_work *work = reserve(sizeof *work);
    ace_rs_receive(&rs->server, NOW, FRESH_ID, post, work, room(DATAGRAM_ROOM));
    ck_assert(!contains((ace_bytes){(const uint8_t *)work, sizeof *work}, hex(SECRET)));
}
END_TEST

START_TEST(counts_posts_for_each_second)
{
    for (int i = 0; i < 100; i++)
        assert_status(ace_rs_throttle(&rs->server.rs, 0), ACE_OK);
    rs->config.token_rate = 3;
    for (int64_t second = 0; second < 3; second++) {
        for (int i = 0; i < 5; i++)
            assert_status(ace_rs_throttle(&rs->server.rs, second), i < 3 ? ACE_OK : ACE_TOO_MANY);
    }
}
END_TEST

START_TEST(too_many_posts_get_4_29_and_max_age)
{
    rs->config.token_rate = 2;
    join(rs, holder(1));
    rs_post(rs, text("junk"));
    assert_bytes(rs_post(rs, make_post(holder(2))).datagram,
                 response(ACE_CODE(4, 29), "d1 01 01", text("")));
    rs->now++;
    join(rs, holder(2));
}
END_TEST

START_TEST(the_rate_limits_nothing_but_unprotected_posts)
{
    rs->config.token_rate = 1;
    ace_bytes discovery = request(ACE_GET, WELL_KNOWN_CORE, text(""));
    rs_answer(rs, discovery);
    hints_for(rs, ACE_GET, "/temp");
    ace_oscore *client = join(rs, with_exi(holder(1), 1, 100));
    assert_bytes(post_update(rs, client, update_of(1, "'write'", 1)), bare(ACE_CODE(2, 1)));
    ck_assert(is_served(rs, client, ACE_PUT));
    assert_status(rs_answer(rs, discovery).event.status, ACE_OK);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start_rs, NULL);
    add_table(tests, drops_a_token_that_is_never_used, waits);
    tcase_add_test(tests, a_device_that_sleeps_until_each_deadline_wipes_keys_on_time);
    tcase_add_test(tests, a_token_or_an_update_brings_the_deadline_forward);
    tcase_add_test(tests, any_request_after_the_deadline_sweeps);
    tcase_add_loop_test(tests, wipes_the_keys_of_a_context_that_gives_way, 1, 3);
    tcase_add_loop_test(tests, the_idlest_of_a_crowd_gives_way_wherever_it_is, 0, CROWD);
    tcase_add_loop_test(tests, a_new_context_finds_its_holders_old_one_in_a_crowd, 0, CROWD);
    tcase_add_loop_test(tests, nobody_in_a_crowd_gives_way_once_a_token_has_expired, 0, CROWD);
    tcase_add_loop_test(tests, leaves_no_master_secret_in_the_work_memory, 0, 3);
    tcase_add_test(tests, counts_posts_for_each_second);
    tcase_add_test(tests, too_many_posts_get_4_29_and_max_age);
    tcase_add_test(tests, the_rate_limits_nothing_but_unprotected_posts);
}

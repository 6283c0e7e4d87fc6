/* cnonce and exi in the DTLS profile (RFC 9200 sections 5.3.1 and 5.10.3). */
#include "support_dtls.h"

enum { EXI = 100, FRESH = 30 };

static test_rs *rs;
static ace_pop_key psk, second_psk;

static void start_rs(void)
{
    rs = with_dtls(new_clockless_rs(0));
    psk = symmetric_key(KID, PSK);
    second_psk = symmetric_key("02", SECRET);
}

static recipe timed(ace_pop_key key, unsigned sequence)
{
    return with_exi(bound_to(key), sequence, EXI);
}

static void wait_for(int64_t seconds)
{
    rs->now += seconds;
    ace_rs_sweep(&rs->server, rs->now);
}

/* Gives the token by upload or, for an odd `way`, as the identity. */
static ace_status give(int way, recipe r)
{
    return way % 2 ? select_psk(rs, make_token(r)).status : upload(rs, r);
}

START_TEST(a_token_needs_a_fresh_cnonce)
{
    rs->config.cnonce_lifetime = FRESH;
    ace_bytes cnonce = current_cnonce(rs);
    assert_status(give(_i, timed(psk, 1)), ACE_STALE_CNONCE);
    assert_status(give(_i, with_cnonce(timed(psk, 1), flipped(cnonce, 0))), ACE_STALE_CNONCE);
    assert_status(give(_i, with_cnonce(timed(psk, 1), cnonce)), ACE_OK);
    ace_dtls_session channel = shake_hands(rs, psk);
    wait_for(FRESH);
    assert_status(give(_i, with_cnonce(timed(psk, 2), cnonce)), ACE_STALE_CNONCE);
    ck_assert(is_open(rs, channel) && knows(rs, psk));
}
END_TEST

START_TEST(no_cnonce_outlasts_a_restart)
{
    rs->config.cnonce_lifetime = FRESH;
    recipe r = with_cnonce(timed(psk, 1), current_cnonce(rs));
    restart_rs(rs);
    assert_status(give(_i, r), ACE_STALE_CNONCE);
}
END_TEST

START_TEST(exp_counts_from_the_cnonce)
{
    rs->config.cnonce_lifetime = FRESH;
    recipe r = with_cnonce(reissued(bound_to(psk), "'read'", LIFETIME - EXI), current_cnonce(rs));
    wait_for(10);
    ace_dtls_session channel = open_channel(rs, r, psk);
    wait_for(EXI - 11);
    ck_assert(is_open(rs, channel));
    wait_for(1);
    ck_assert(!is_open(rs, channel));
}
END_TEST

START_TEST(giving_a_token_again_does_not_restart_its_timer)
{
    ace_dtls_session channel = open_channel(rs, timed(psk, 1), psk);
    wait_for(EXI - 1);
    assert_status(give(_i, timed(psk, 1)), ACE_OK);
    ck_assert(is_open(rs, channel));
    wait_for(1);
    ck_assert(!is_open(rs, channel) && !remembers(rs, psk.key));
    assert_status(give(_i, timed(psk, 1)), ACE_EXPIRED);
}
END_TEST

START_TEST(reposts_without_a_handshake_do_not_restart_it_either)
{
    for (int elapsed = 0; elapsed < EXI; elapsed += 10) {
        assert_status(give(_i, timed(psk, 1)), ACE_OK);
        wait_for(10);
    }
    ck_assert(!knows(rs, psk));
    assert_status(give(_i, timed(psk, 1)), ACE_EXPIRED);
}
END_TEST

START_TEST(the_timer_runs_on_when_the_token_is_dropped)
{
    ace_rs_drop(&rs->server.rs, open_channel(rs, timed(psk, 1), psk).slot);
    wait_for(EXI - 1);
    assert_status(give(_i, timed(psk, 1)), ACE_OK);
    wait_for(1);
    ck_assert(!knows(rs, psk));
}
END_TEST

START_TEST(the_mark_is_written_before_the_token_is_stored)
{
    rs->cannot_write = true;
    assert_status(give(_i, timed(psk, 7)), ACE_NOT_STORED);
    ck_assert(!knows(rs, psk) && !remembers(rs, psk.key));
    rs->cannot_write = false;
    assert_status(give(_i, timed(psk, 7)), ACE_OK);
    assert_status(give(_i, timed(psk, 7)), ACE_OK);
    assert_status(give(_i, timed(second_psk, 6)), ACE_OK);
    ck_assert_uint_eq(rs->writes, 1);
}
END_TEST

START_TEST(a_refused_token_writes_no_mark)
{
    assert_status(give(_i, with_exi(bound_to_kid(KID), 7, EXI)), ACE_BAD_CNF);
    ck_assert_uint_eq(rs->writes, 0);
}
END_TEST

START_TEST(a_restart_spends_every_number_seen)
{
    open_channel(rs, timed(psk, 7), psk);
    restart_rs(rs);
    assert_status(give(_i, timed(psk, 7)), ACE_EXPIRED);
    assert_status(give(_i, timed(second_psk, 6)), ACE_EXPIRED);
    assert_status(give(_i, timed(psk, 8)), ACE_OK);
}
END_TEST

START_TEST(an_update_has_its_own_timer_and_mark)
{
    ace_dtls_session channel = open_channel(rs, timed(psk, 1), psk);
    recipe next = with_exi(bound_to_kid(KID), 2, EXI);
    next.scope = "'write'";
    wait_for(EXI - 1);
    rs->cannot_write = true;
    assert_status(upload(rs, next), ACE_NOT_STORED);
    ck_assert_str_eq(rights_of(rs, channel), "GET");
    rs->cannot_write = false;
    assert_status(upload(rs, next), ACE_OK);
    wait_for(EXI - 1);
    ck_assert_str_eq(rights_of(rs, channel), "PUT");
    wait_for(1);
    assert_status(upload(rs, timed(psk, 1)), ACE_EXPIRED);
    ck_assert(!is_open(rs, channel));
}
END_TEST

START_TEST(both_profiles_share_the_sequence_numbers)
{
    ace_dtls_session channel = open_channel(rs, timed(psk, 1), psk);
    enrol(rs, with_exi(holder(1), 2, 10));
    wait_for(10);
    ck_assert(!is_open(rs, channel));
    assert_status(upload(rs, timed(second_psk, 2)), ACE_EXPIRED);
}
END_TEST

/* Bit 0 of the row: in a session. Bit 1: the storage fails. */
START_TEST(a_post_waits_for_the_mark)
{
    ace_dtls_session channel = open_channel(rs, timed(psk, 1), psk);
    rs->cannot_write = _i & 2;
    ace_bytes post = upload_request(timed(second_psk, 2));
    ace_bytes reply = _i & 1 ? record_answer(rs, channel, post) : rs_answer(rs, post).datagram;
    ck_assert_uint_eq(parse(reply).code, _i & 2 ? ACE_CODE(5, 3) : ACE_CODE(2, 1));
    ck_assert(knows(rs, second_psk) == !(_i & 2));
    ck_assert_uint_eq(rs->writes, _i & 2 ? 1 : 2);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start_rs, NULL);
    tcase_add_loop_test(tests, a_token_needs_a_fresh_cnonce, 0, 2);
    tcase_add_loop_test(tests, no_cnonce_outlasts_a_restart, 0, 2);
    tcase_add_test(tests, exp_counts_from_the_cnonce);
    tcase_add_loop_test(tests, giving_a_token_again_does_not_restart_its_timer, 0, 2);
    tcase_add_loop_test(tests, reposts_without_a_handshake_do_not_restart_it_either, 0, 2);
    tcase_add_loop_test(tests, the_timer_runs_on_when_the_token_is_dropped, 0, 2);
    tcase_add_loop_test(tests, the_mark_is_written_before_the_token_is_stored, 0, 2);
    tcase_add_loop_test(tests, a_refused_token_writes_no_mark, 0, 2);
    tcase_add_loop_test(tests, a_restart_spends_every_number_seen, 0, 2);
    tcase_add_test(tests, an_update_has_its_own_timer_and_mark);
    tcase_add_test(tests, both_profiles_share_the_sequence_numbers);
    tcase_add_loop_test(tests, a_post_waits_for_the_mark, 0, 4);
}

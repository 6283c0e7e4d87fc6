/* A room for revoked tokens that is full, indexed or cut off (RFC 9770 section 11.1). */
#include "support_revocation.h"
#include "support_session.h"

enum { ROOM = 3 };

static test_rs *rs;

static void start_rs(void)
{
    rs = with_revocation(with_dtls(new_rs()), ROOM);
}

static ace_bytes token_of(unsigned number)
{
    return make_token(hashable(holder(number)));
}

static ace_status verdict_on(ace_bytes token)
{
    return judge_post(rs, post_of(token)).status;
}

static ace_bytes fresh_token(recipe r)
{
    return make_token(hashable(with_cnonce(r, current_cnonce(rs))));
}

static void revoke_tokens(unsigned first, unsigned last)
{
    for (unsigned number = first; number <= last; number++)
        revoke_token(rs, token_of(number));
}

static void take_list_of(unsigned first, unsigned last)
{
    const char *set = "";
    for (unsigned number = first; number <= last; number++)
        set = format("%s<%s>, ", set, spell(hash_of(token_of(number))));
    assert_status(take_list(rs, cbor("{0: [%s]}", set)), ACE_OK);
}

static bool has_overflowed(void)
{
    return ace_rs_has_overflowed(&rs->server.rs);
}

START_TEST(a_room_that_is_just_full_changes_nothing)
{
    revoke_tokens(1, ROOM);
    revoke_tokens(1, ROOM);
    restart_rs(rs);
    ck_assert(!has_overflowed());
    assert_status(verdict_on(token_of(9)), ACE_OK);
    ck_assert_uint_eq(ace_rs_room_for(&rs->server.rs, hash_of(token_of(1))), ACE_HASH_KNOWN);
    ck_assert_uint_eq(ace_rs_room_for(&rs->server.rs, hash_of(token_of(9))), ACE_HASH_DISPLACES);
}
END_TEST

START_TEST(the_hash_that_gives_way_lets_its_token_in_no_more)
{
    admission working = enrol(rs, hashable(holder(8)));
    revoke_tokens(1, ROOM + 1);
    ck_assert(is_held(rs, working));
    for (int restarts = 0; restarts < 2; restarts++, restart_rs(rs)) {
        assert_status(verdict_on(token_of(1)), ACE_STALE_CNONCE);
        for (unsigned number = 2; number <= ROOM + 1; number++)
            assert_status(verdict_on(token_of(number)), ACE_REVOKED);
        assert_status(verdict_on(fresh_token(holder(9))), ACE_OK);
    }
}
END_TEST

START_TEST(so_too_in_the_dtls_profile)
{
    recipe r = bound_to(symmetric_key(KID, PSK));
    revoke_token(rs, make_token(hashable(r)));
    revoke_tokens(1, ROOM);
    assert_status(upload(rs, hashable(r)), ACE_STALE_CNONCE);
    assert_status(select_psk(rs, make_token(hashable(r))).status, ACE_STALE_CNONCE);
    assert_status(upload_token(rs, fresh_token(r)), ACE_OK);
}
END_TEST

START_TEST(a_cnonce_from_before_the_hash_gave_way_is_stale)
{
    rs->config.cnonce_lifetime = _i ? 600 : 0;
    revoke_tokens(1, ROOM + 1);
    ace_bytes token = fresh_token(holder(20));
    assert_status(verdict_on(token), ACE_OK);
    revoke_token(rs, token);
    revoke_tokens(10, 10 + ROOM - 1);
    assert_status(verdict_on(fresh_token(holder(21))), ACE_OK);
    assert_status(verdict_on(token), ACE_STALE_CNONCE);
}
END_TEST

START_TEST(a_full_list_that_fits_ends_the_overflow)
{
    take_list_of(1, ROOM + 1);
    ck_assert(has_overflowed());
    take_list_of(1, ROOM + 1);
    ck_assert(has_overflowed());
    take_list_of(1, ROOM);
    restart_rs(rs);
    ck_assert(!has_overflowed());
    for (unsigned number = 1; number <= ROOM; number++)
        assert_status(verdict_on(token_of(number)), ACE_REVOKED);
    assert_status(verdict_on(token_of(9)), ACE_OK);
}
END_TEST

START_TEST(no_listed_token_passes_whatever_the_lists)
{
    uint64_t seed = 11;
    for (int round = 0; round < 60; round++) {
        unsigned first = 1 + draw(&seed, 8), last = first + draw(&seed, ROOM + 2);
        take_list_of(first, last);
        if (draw(&seed, 3) == 0)
            restart_rs(rs);
        ck_assert(has_overflowed() == (last - first + 1 > ROOM));
        for (unsigned number = first; number <= last; number++)
            ck_assert_uint_ne(verdict_on(token_of(number)), ACE_OK);
    }
}
END_TEST

START_TEST(a_client_recovers_with_a_new_token)
{
    world *w = _i ? new_dtls_world(ACE_KEY_SYMMETRIC) : new_world();
    rs = with_revocation(w->rs, ROOM);
    w->as->policy.rfc9770_form = true;
    due post = run_until(w, ACE_STEP_POST);
    revoke_tokens(1, ROOM + 1);
    assert_goes_on(receive(w, deliver(w, post)));
    assert_served(w, _i ? "HTPHTPRs" : "HTPHTPR");
}
END_TEST

static recipe numbered(unsigned sequence, bool dtls)
{
    recipe r = dtls ? bound_to(symmetric_key(format("%02x", sequence), PSK)) : holder(sequence);
    return hashable(with_exi(r, sequence, 600));
}

static ace_status post(unsigned sequence, bool dtls)
{
    recipe r = numbered(sequence, dtls);
    return dtls ? upload(rs, r) : rs_post(rs, make_post(r)).event.status;
}

/* Bit 0: DTLS. Bit 1: it was stored, not only refused. Bit 2: a restart before its hash goes. */
START_TEST(the_exi_mark_takes_the_place_of_a_deleted_hash)
{
    bool dtls = _i & 1;
    if (_i & 2)
        assert_status(post(7, dtls), ACE_OK);
    revoke_token(rs, make_token(numbered(7, dtls)));
    if (!(_i & 2))
        assert_status(post(7, dtls), ACE_REVOKED);
    assert_status(post(6, dtls), ACE_OK);
    if (_i & 4)
        restart_rs(rs);
    take_list_of(1, ROOM);
    ck_assert(!has_overflowed());
    assert_status(post(7, dtls), ACE_EXPIRED);
    assert_status(post(8, dtls), ACE_OK);
}
END_TEST

START_TEST(a_revoked_token_without_exi_moves_no_mark)
{
    recipe r = hashable((recipe){.cti = "<'sensor' 00000063>"});
    revoke_token(rs, make_token(r));
    assert_status(rs_post(rs, make_post(r)).event.status, ACE_REVOKED);
    take_list_of(1, ROOM);
    assert_status(post(1, false), ACE_OK);
}
END_TEST

START_TEST(the_rule_level_notes_a_refused_number_too)
{
    revoke_token(rs, make_token(numbered(7, false)));
    ace_verdict verdict = judge(rs, numbered(7, false));
    ace_rs_note_verdict(&rs->server.rs, verdict);
    ck_assert_uint_eq(ace_rs_mark_needed(&rs->server.rs, verdict), 8);
    assert_status(judge(rs, numbered(6, false)).status, ACE_OK);
    ace_rs_hashes_deleted(&rs->server.rs);
    assert_status(judge(rs, numbered(6, false)).status, ACE_EXPIRED);
    assert_status(judge(rs, numbered(8, false)).status, ACE_OK);
}
END_TEST

START_TEST(an_indexed_room_holds_each_hash_until_its_bucket_is_full)
{
    with_revocation(rs, 4 * ACE_REVOKED_BUCKET + 5)->config.revoked_indexed = true;
    unsigned count = 0;
    while (ace_rs_room_for(&rs->server.rs, hash_of(token_of(count))) == ACE_HASH_FITS)
        revoke_token(rs, token_of(count++));
    ck_assert(count > 3 * ACE_REVOKED_BUCKET && !has_overflowed());
    for (unsigned number = 0; number < count; number++)
        assert_status(verdict_on(token_of(number)), ACE_REVOKED);
    assert_status(verdict_on(token_of(count)), ACE_OK);
    revoke_token(rs, token_of(count));
    ace_rs_list_read(&rs->server.rs, count + 1);
    for (unsigned number = 0; number <= count; number++)
        ck_assert_uint_ne(verdict_on(token_of(number)), ACE_OK);
}
END_TEST

START_TEST(an_rs_that_is_cut_off_admits_nobody)
{
    admission working = enrol(rs, hashable(holder(1)));
    ace_rs_cut_off(&rs->server.rs, true);
    ck_assert(!is_held(rs, working));
    assert_status(verdict_on(token_of(1)), ACE_LIST_STALE);
    assert_status(upload(rs, hashable(bound_to(symmetric_key(KID, PSK)))), ACE_LIST_STALE);
    ace_rs_cut_off(&rs->server.rs, false);
    assert_status(verdict_on(token_of(1)), ACE_OK);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start_rs, NULL);
    tcase_add_test(tests, a_room_that_is_just_full_changes_nothing);
    tcase_add_test(tests, the_hash_that_gives_way_lets_its_token_in_no_more);
    tcase_add_test(tests, so_too_in_the_dtls_profile);
    tcase_add_loop_test(tests, a_cnonce_from_before_the_hash_gave_way_is_stale, 0, 2);
    tcase_add_test(tests, a_full_list_that_fits_ends_the_overflow);
    tcase_add_test(tests, no_listed_token_passes_whatever_the_lists);
    tcase_add_loop_test(tests, a_client_recovers_with_a_new_token, 0, 2);
    tcase_add_loop_test(tests, the_exi_mark_takes_the_place_of_a_deleted_hash, 0, 8);
    tcase_add_test(tests, a_revoked_token_without_exi_moves_no_mark);
    tcase_add_test(tests, the_rule_level_notes_a_refused_number_too);
    tcase_add_test(tests, an_indexed_room_holds_each_hash_until_its_bucket_is_full);
    tcase_add_test(tests, an_rs_that_is_cut_off_admits_nobody);
}

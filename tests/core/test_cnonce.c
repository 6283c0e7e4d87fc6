/* The client-nonce (RFC 9200 section 5.3.1), and exp at a server with no clock. */
#include "support_session.h"

enum { FRESH_FOR = 60 };

static test_rs *rs;

static void start_rs(void)
{
    rs = new_rs();
    rs->config.cnonce_lifetime = FRESH_FOR;
}

static ace_status status_with(ace_bytes cnonce)
{
    return judge(rs, with_cnonce(holder(1), cnonce)).status;
}

START_TEST(hints_carry_a_cnonce_that_admits_a_token)
{
    ace_bytes hints = parse(rs_answer(rs, request(ACE_GET, TEMP, text(""))).datagram).payload;
    ace_bytes cnonce = content(field(hints, 39));
    ck_assert_uint_eq(cnonce.size, 8);
    assert_bytes(hints, cbor("{1: '" AS_URI "', 5: 'sensor', 9: 'read', 39: <%s>}", spell(cnonce)));
    assert_bytes(rs_post(rs, make_post(holder(1))).datagram, bare_refusal(4, 1));
    ck_assert(is_served(rs, join(rs, with_cnonce(holder(1), cnonce)), ACE_GET));
}
END_TEST

START_TEST(refuses_a_cnonce_that_it_did_not_issue)
{
    assert_status(status_with(hex("0000000000000000")), ACE_STALE_CNONCE);
    ace_bytes cnonce = current_cnonce(rs);
    ace_bytes others[] = {text(""), hex("0000000000000000"), prefix(cnonce, 7),
                          hex("00 %s", spell(cnonce)), hex("%s 00", spell(cnonce))};
    for (size_t i = 0; i < COUNT(others); i++)
        assert_status(status_with(others[i]), ACE_STALE_CNONCE);
    for (uint32_t bit = 0; bit < 8 * cnonce.size; bit++)
        assert_status(status_with(flipped(cnonce, bit)), ACE_STALE_CNONCE);
}
END_TEST

START_TEST(ignores_a_cnonce_when_they_are_off)
{
    rs->config.cnonce_lifetime = 0;
    assert_status(status_with(hex("00")), ACE_OK);
}
END_TEST

START_TEST(checks_the_cnonce_after_the_scope_and_before_the_key)
{
    assert_status(judge(rs, (recipe){.scope = "'fly'"}).status, ACE_UNKNOWN_SCOPE);
    assert_status(judge(rs, (recipe){.cnf = OMIT}).status, ACE_STALE_CNONCE);
}
END_TEST

START_TEST(a_restart_makes_every_cnonce_stale)
{
    ace_bytes cnonce = current_cnonce(rs);
    restart_rs(rs);
    ck_assert(!same(current_cnonce(rs), cnonce));
    assert_status(status_with(cnonce), ACE_STALE_CNONCE);
}
END_TEST

START_TEST(a_context_outlasts_its_cnonce_but_an_update_needs_a_fresh_one)
{
    ace_bytes first = current_cnonce(rs);
    admission a = enrol(rs, with_cnonce(holder(1), first));
    rs->now += FRESH_FOR;
    assert_status(authorize(rs, a, ACE_GET, "/temp"), ACE_OK);
    recipe wider = update_of(1, "'write'", 1);
    assert_status(update(rs, a, with_cnonce(wider, first)), ACE_STALE_CNONCE);
    assert_status(update(rs, a, with_cnonce(wider, current_cnonce(rs))), ACE_OK);
}
END_TEST

typedef struct {
    ace_bytes value;
    int64_t issued;
} sighting;

/* Asks for hints many times. Returns the sighting of the cnonce in them, which may be `last`. */
static sighting flood(sighting last)
{
    ace_bytes value = current_cnonce(rs);
    for (uint32_t i = 0; i < 2 * ACE_CNONCES; i++)
        assert_bytes(current_cnonce(rs), value);
    return same(value, last.value) ? last : (sighting){value, rs->now};
}

/* Each row is a lifetime. */
START_TEST(each_cnonce_lasts_its_lifetime_whatever_is_asked_meanwhile)
{
    sighting seen[30] = {0};
    rs->config.cnonce_lifetime = _i;
    for (size_t second = 1; second < COUNT(seen); second++, rs->now++) {
        seen[second] = flood(seen[second - 1]);
        ck_assert_int_lt((rs->now - seen[second].issued) * ACE_CNONCES, _i);
        for (size_t past = 1; past <= second; past++)
            assert_status(status_with(seen[past].value),
                          rs->now < seen[past].issued + _i ? ACE_OK : ACE_STALE_CNONCE);
    }
}
END_TEST

/* A token that the AS, whose clock reads NOW, made to last 100 seconds. */
static recipe dated(void)
{
    return (recipe){.iat = format("%d", NOW), .exp = format("%d", NOW + 100)};
}

START_TEST(with_no_clock_exp_counts_from_the_cnonces_issue)
{
    rs = new_clockless_rs(FRESH_FOR);
    recipe r = with_cnonce(dated(), current_cnonce(rs));
    rs->now = 30;
    enrol(rs, r);
    rs->now = FRESH_FOR - 1;
    admission again = enrol(rs, r);
    rs->now = 99;
    assert_status(authorize(rs, again, ACE_GET, "/temp"), ACE_OK);
    assert_status(judge(rs, r).status, ACE_STALE_CNONCE);
    rs->now = 100;
    assert_status(authorize(rs, again, ACE_GET, "/temp"), ACE_NO_TOKEN);
}
END_TEST

/* Each is posted ten seconds after its cnonce was issued. */
static const struct {
    recipe token;
    ace_status status;
} clockless[] = {
    {{.iat = "500", .exp = "511"}, ACE_OK},
    {{.iat = "500", .exp = "510"}, ACE_EXPIRED},
    {{.iat = "500", .exp = "400"}, ACE_EXPIRED},
    {{.iat = "#3b7fffffffffffffff", .exp = "#1b7fffffffffffffff"}, ACE_OK},
    {{.iat = "#1b7fffffffffffffff", .exp = "#3b7fffffffffffffff"}, ACE_EXPIRED},
    {{.exp = "600"}, ACE_NO_EXPIRY},
    {{.iat = "500", .exp = OMIT}, ACE_NO_EXPIRY},
    {{.iat = "500", .nbf = "500", .exp = "600"}, ACE_OK},
    {{.iat = "500", .nbf = "501", .exp = "600"}, ACE_NOT_YET_VALID},
};

START_TEST(with_no_clock_times_count_only_beside_iat)
{
    rs = new_clockless_rs(FRESH_FOR);
    recipe r = with_cnonce(clockless[_i].token, current_cnonce(rs));
    rs->now = 10;
    assert_status(judge(rs, r).status, clockless[_i].status);
}
END_TEST

START_TEST(with_no_clock_and_no_cnonce_exp_is_refused)
{
    rs = new_clockless_rs(0);
    assert_status(judge(rs, dated()).status, ACE_NO_EXPIRY);
    rs->config.allow_no_expiry = true;
    assert_status(judge(rs, dated()).status, ACE_NO_EXPIRY);
}
END_TEST

START_TEST(the_as_copies_the_cnonce_into_a_token_or_an_update)
{
    test_as *as = new_as();
    as->policy.key_id = hex("01");
    assert_bytes(field(claims_issued(as, "{39: <00aa>}"), 39), cbor("<00aa>"));
    assert_bytes(field(claims_issued(as, "{4: {3: <01>}, 39: <bb>}"), 39), cbor("<bb>"));
    assert_bytes(field(claims_issued(as, "{}"), 39), text(""));
}
END_TEST

static world *cnonce_world(void)
{
    world *w = new_world();
    w->rs = new_clockless_rs(FRESH_FOR);
    return w;
}

START_TEST(the_client_fetches_a_cnonce_for_each_token)
{
    world *w = cnonce_world();
    assert_served(w, "HTPR");
    pass_time(w, FRESH_FOR);
    assert_next_served(w, ACE_PUT, "RTUR");
    restart_rs(w->rs);
    assert_next_served(w, ACE_GET, "RHTPR");
    restart_rs(w->rs);
    assert_next_served(w, ACE_GET, "RPHTPR");
}
END_TEST

START_TEST(the_client_starts_over_once_if_its_cnonce_goes_stale)
{
    world *w = cnonce_world();
    due post = run_until(w, ACE_STEP_POST);
    pass_time(w, FRESH_FOR);
    assert_goes_on(receive(w, deliver(w, post)));
    assert_served(w, "HTPHTPR");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start_rs, NULL);
    tcase_add_test(tests, hints_carry_a_cnonce_that_admits_a_token);
    tcase_add_test(tests, refuses_a_cnonce_that_it_did_not_issue);
    tcase_add_test(tests, ignores_a_cnonce_when_they_are_off);
    tcase_add_test(tests, checks_the_cnonce_after_the_scope_and_before_the_key);
    tcase_add_test(tests, a_restart_makes_every_cnonce_stale);
    tcase_add_test(tests, a_context_outlasts_its_cnonce_but_an_update_needs_a_fresh_one);
    tcase_add_loop_test(tests, each_cnonce_lasts_its_lifetime_whatever_is_asked_meanwhile, 1, 14);
    tcase_add_test(tests, with_no_clock_exp_counts_from_the_cnonces_issue);
    add_table(tests, with_no_clock_times_count_only_beside_iat, clockless);
    tcase_add_test(tests, with_no_clock_and_no_cnonce_exp_is_refused);
    tcase_add_test(tests, the_as_copies_the_cnonce_into_a_token_or_an_update);
    tcase_add_test(tests, the_client_fetches_a_cnonce_for_each_token);
    tcase_add_test(tests, the_client_starts_over_once_if_its_cnonce_goes_stale);
}

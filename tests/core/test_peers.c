/* What other stacks need: their units, their cti, their forms of token, and hints in a refusal. */
#include <inttypes.h>

#include "support_session.h"

static test_rs *rs;

static void start_rs(void)
{
    rs = with_dtls(new_rs());
}

static const char *in_ms(int64_t seconds, int64_t more)
{
    return format("%" PRId64, seconds * 1000 + more);
}

START_TEST(each_time_of_such_a_key_counts_milliseconds)
{
    rs->keys[0].milliseconds = true;
    ck_assert_int_eq(judge(rs, (recipe){.exp = in_ms(NOW + 2, 999)}).rights.expires, NOW + 2);
    assert_status(judge(rs, (recipe){.exp = in_ms(NOW, 999)}).status, ACE_EXPIRED);
    assert_status(judge(rs, (recipe){0}).status, ACE_EXPIRED);
    recipe r = {.exp = in_ms(NOW + 9, 0), .nbf = in_ms(NOW, 999)};
    assert_status(judge(rs, r).status, ACE_OK);
    r.nbf = in_ms(NOW + 1, 0);
    assert_status(judge(rs, r).status, ACE_NOT_YET_VALID);
    ck_assert_int_eq(judge(rs, with_exi(holder(1), 1, 30000)).rights.expires, NOW + 30);
    ck_assert_int_eq(judge(rs, (recipe){.exp = "9223372036854775807"}).rights.expires,
                     INT64_MAX / 1000);
}
END_TEST

START_TEST(iat_in_milliseconds_orders_updates_and_serves_without_a_clock)
{
    rs = new_clockless_rs(60);
    rs->keys[0].milliseconds = true;
    recipe r = with_cnonce(holder(1), current_cnonce(rs));
    r.iat = in_ms(NOW + 5, 0);
    r.exp = in_ms(NOW + 35, 0);
    ck_assert_int_eq(judge(rs, r).rights.expires, 30);
    admission a = enrol(rs, r);
    r.cnf = "{3: <0001>}";
    r.iat = in_ms(NOW + 4, 0);
    assert_status(update(rs, a, r), ACE_SUPERSEDED);
}
END_TEST

START_TEST(the_unit_is_each_keys_own)
{
    recipe other = {.alg = 10, .key = OTHER_KEY, .exp = in_ms(NOW + 7, 0)};
    trust(rs, other)->milliseconds = true;
    ck_assert_int_eq(judge(rs, other).rights.expires, NOW + 7);
    ck_assert_int_eq(judge(rs, (recipe){.exp = format("%d", NOW + 8)}).rights.expires, NOW + 8);
}
END_TEST

START_TEST(max_lifetime_bounds_what_is_left_of_a_token)
{
    rs->config.max_lifetime = 100;
    rs->config.allow_no_expiry = true;
    assert_status(judge(rs, (recipe){.exp = format("%d", NOW + 100)}).status, ACE_OK);
    assert_status(judge(rs, (recipe){.exp = format("%d", NOW + 101)}).status, ACE_TOO_LONG_LIVED);
    assert_status(judge(rs, with_exi(holder(1), 1, 100)).status, ACE_OK);
    assert_status(judge(rs, with_exi(holder(1), 1, 101)).status, ACE_TOO_LONG_LIVED);
    assert_status(judge(rs, (recipe){.exp = OMIT}).status, ACE_TOO_LONG_LIVED);
    recipe psk = bound_to(symmetric_key(KID, PSK));
    psk.exp = in_ms(NOW + 2, 0);
    assert_status(upload(rs, psk), ACE_TOO_LONG_LIVED);
}
END_TEST

START_TEST(counts_the_tokens_whose_times_look_like_milliseconds)
{
    recipe psk = bound_to(symmetric_key(KID, PSK));
    psk.exp = in_ms(NOW + 2, 0);
    rs_post(rs, make_post((recipe){0}));
    rs_post(rs, make_post((recipe){.exp = psk.exp, .key = OTHER_KEY}));
    ck_assert_uint_eq(ace_rs_far_off_tokens(&rs->server.rs), 0);
    rs_post(rs, make_post((recipe){.exp = psk.exp}));
    rs_post(rs, make_post((recipe){.nbf = psk.exp}));
    upload(rs, psk);
    ck_assert_uint_eq(ace_rs_far_off_tokens(&rs->server.rs), 3);
    rs->keys[0].milliseconds = true;
    upload(rs, psk);
    ck_assert_uint_eq(ace_rs_far_off_tokens(&rs->server.rs), 3);
}
END_TEST

static const struct {
    const char *aud, *cti;
    ace_status status;
} prefixes[] = {
    {"'building'", "<'sensor7'>", ACE_OK},          {"'sensor'", "<'building7'>", ACE_OK},
    {"['sensor']", "<'building7'>", ACE_OK},        {"'sensor'", "<'lamp7'>", ACE_BAD_SEQUENCE},
    {"'sensor'", "<'building'>", ACE_BAD_SEQUENCE}, {"'lamp'", "<'lamp7'>", ACE_WRONG_AUDIENCE}};

START_TEST(a_cti_may_start_with_any_name_of_the_rs)
{
    rs->config.exi_decimal = true;
    recipe r = {.aud = prefixes[_i].aud, .cti = prefixes[_i].cti, .exi = "60", .exp = OMIT};
    ace_verdict verdict = judge(rs, r);
    assert_status(verdict.status, prefixes[_i].status);
    ck_assert_uint_eq(ace_rs_mark_needed(&rs->server.rs, verdict), verdict.status ? 0 : 8);
}
END_TEST

static const uint32_t sequences[] = {1, 9, 10, 1002003, UINT32_MAX};

START_TEST(the_as_writes_milliseconds_and_a_decimal_cti)
{
    test_as *as = new_as();
    as->policy.milliseconds = as->policy.decimal_cti = true;
    as->policy.sequence = sequences[_i];
    as->policy.lifetime = 60;
    ace_bytes claims = claims_issued(as, "{}");
    ck_assert(contains(claims, hex("04 %s 06 %s 07 %s", spell(encode(in_ms(NOW + 60, 0))),
                                   spell(encode(in_ms(NOW, 0))),
                                   spell(cbor("<'sensor%u'>", sequences[_i])))));
    as->policy.use_exi = true;
    ck_assert(contains(claims_issued(as, "{}"), hex("1828 19ea60")));
    ace_issued issued = issue(as, encode("{}"));
    ck_assert(issued.lifetime == 60 && issued.expires == NOW + 60);
}
END_TEST

START_TEST(the_as_can_name_a_psk_inside_a_cose_key)
{
    world *w = new_dtls_world(ACE_KEY_SYMMETRIC);
    w->as->policy.kid_in_key = true;
    assert_served(w, "HTPRs");
    const char *kid = spell(w->as->policy.key_id);
    ck_assert(contains(claims_issued(w->as, format("{4: {3: <%s>}}", kid)),
                       cbor("{1: {1: 4, 2: <%s>}}", kid)));
    assert_next_served(w, ACE_PUT, "RTUR");
}
END_TEST

START_TEST(the_as_can_leave_out_the_cose_tag)
{
    world *w = new_world();
    w->as->policy.untagged = true;
    ck_assert_uint_eq(issue(w->as, encode("{}")).token.data[0], 0x83);
    assert_served(w, "HTPR");
}
END_TEST

START_TEST(a_4_03_and_a_4_05_carry_hints)
{
    ace_oscore *client = join(rs, holder(1));
    assert_bytes(exchange(rs, client, request(ACE_PUT, TEMP, text(""))),
                 response(ACE_CODE(4, 5), ACE_CBOR, hints_for(rs, ACE_PUT, "/temp")));
    assert_bytes(exchange(rs, client, request(ACE_GET, CONFIG_KEY, text(""))),
                 response(ACE_CODE(4, 3), ACE_CBOR, hints_for(rs, ACE_GET, "/config/key")));
    assert_bytes(exchange(rs, client, request(ACE_GET, AUTHZ_INFO, text(""))),
                 bare(ACE_CODE(4, 5)));
}
END_TEST

START_TEST(the_client_asks_for_hints_that_a_refusal_lacks)
{
    world *w = working_world();
    begin(w, ACE_PUT, TEMP, "");
    assert_goes_on(impersonate(w, send_next(w), bare(ACE_CODE(4, _i ? 3 : 5))));
    assert_served(w, "RHTUR");
}
END_TEST

/* The payload is one that ace-java sent. */
START_TEST(the_client_follows_the_hints_of_ace_java)
{
    world *w = working_world();
    begin(w, ACE_GET, CONFIG_KEY, "");
    ace_bytes hints = hex("a4 01 781c'coap://127.0.0.1:24689/token' 02 4858e3bcb7431c39f2"
                          "05 64'aud1' 09 69'rw_config'");
    assert_goes_on(impersonate(w, send_next(w), response(ACE_CODE(4, 3), ACE_CBOR, hints)));
    due asking = send_next(w);
    ck_assert_str_eq(w->steps, "RT");
    ck_assert(contains(verify_request(w->as->context, asking.datagram).message.payload,
                       hex("05 64'aud1' 09 6e'read rw_config'")));
}
END_TEST

/* The token is new in the first row, and old in the second. */
START_TEST(after_silence_the_client_tries_the_kid_and_then_a_new_token)
{
    world *w = new_dtls_world(ACE_KEY_SYMMETRIC);
    w->config.token_identity = true;
    if (_i) {
        assert_served(w, "HTRs");
        begin(w, ACE_GET, TEMP, "");
    }
    run_until(w, ACE_STEP_REQUEST);
    ace_bytes first = unhex(spell(handshake_of(w).identity));
    ck_assert_uint_eq(first.data[0], 0xd0);
    ck_assert(ace_session_stalled(w->session));
    ck_assert_uint_eq(send_next(w).outgoing.step, ACE_STEP_REQUEST);
    assert_bytes(handshake_of(w).identity, identity_of(spell(w->as->policy.key_id)));
    ck_assert(ace_session_stalled(w->session));
    run_until(w, ACE_STEP_REQUEST);
    ck_assert(handshake_of(w).identity.data[0] == 0xd0 && !same(handshake_of(w).identity, first));
    ck_assert(!ace_session_stalled(w->session));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start_rs, NULL);
    tcase_add_test(tests, each_time_of_such_a_key_counts_milliseconds);
    tcase_add_test(tests, iat_in_milliseconds_orders_updates_and_serves_without_a_clock);
    tcase_add_test(tests, the_unit_is_each_keys_own);
    tcase_add_test(tests, max_lifetime_bounds_what_is_left_of_a_token);
    tcase_add_test(tests, counts_the_tokens_whose_times_look_like_milliseconds);
    add_table(tests, a_cti_may_start_with_any_name_of_the_rs, prefixes);
    add_table(tests, the_as_writes_milliseconds_and_a_decimal_cti, sequences);
    tcase_add_test(tests, the_as_can_name_a_psk_inside_a_cose_key);
    tcase_add_test(tests, the_as_can_leave_out_the_cose_tag);
    tcase_add_test(tests, a_4_03_and_a_4_05_carry_hints);
    tcase_add_loop_test(tests, the_client_asks_for_hints_that_a_refusal_lacks, 0, 2);
    tcase_add_test(tests, the_client_follows_the_hints_of_ace_java);
    tcase_add_loop_test(tests, after_silence_the_client_tries_the_kid_and_then_a_new_token, 0, 2);
}

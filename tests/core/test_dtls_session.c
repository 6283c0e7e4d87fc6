/* The client's session in the DTLS profile, against our own AS and RS. */
#include <string.h>

#include "support_session.h"

/* The ways to reach the RS, with the steps of a first request, of one that needs a further scope,
 * and of one after the RS has restarted. */
static const struct {
    uint32_t key_type;
    bool token_identity, derived;
    const char *first, *widened, *forgotten;
} modes[] = {
    {ACE_KEY_SYMMETRIC, false, false, "HTPRs", "RTUR", "RxPRs"},
    {ACE_KEY_SYMMETRIC, false, true, "HTPRs", "RTUR", "RxPRs"},
    {ACE_KEY_SYMMETRIC, true, false, "HTRs", "RTUR", "Rs"},
    {ACE_KEY_SYMMETRIC, true, true, "HTRs", "RTUR", "Rs"},
    {ACE_KEY_P256, false, false, "HTPRs", "RTPR", "RxPRs"},
    {ACE_KEY_ED25519, false, false, "HTPRs", "RTPR", "RxPRs"},
    {ACE_KEY_P256, true, false, "HTPRs", "RTPR", "RxPRs"},
};

/* Each mode, with the AS reached by OSCORE and by DTLS. */
enum { COMBINATIONS = 2 * COUNT(modes) };
#define MODE modes[_i / 2]

static world *w;

static void combine(int row)
{
    w = new_dtls_world(modes[row / 2].key_type);
    w->config.as_dtls = row % 2;
    w->config.token_identity = modes[row / 2].token_identity;
    if (modes[row / 2].derived)
        w->as->policy.derivation.bytes = w->rs->keys[0].derivation.bytes = hex(DERIVATION_KEY);
}

static void get_going(int row)
{
    combine(row);
    assert_served(w, modes[row / 2].first);
}

/* For a request whose steps do not matter. */
static void assert_reaches(uint32_t method)
{
    begin(w, method, TEMP, "");
    ace_outcome outcome = finish(w);
    assert_status(outcome.status, ACE_OK);
    assert_bytes(outcome.response.payload, text(READING));
}

START_TEST(gets_a_token_once_and_keeps_its_session)
{
    get_going(_i);
    assert_next_served(w, ACE_GET, "R");
    ck_assert_uint_eq(w->rs->served, 2);
}
END_TEST

START_TEST(nothing_of_the_request_leaves_outside_dtls)
{
    combine(_i);
    begin(w, ACE_PUT, TEMP "46'hidden'", "hidden");
    for (bool done = false; !done;) {
        due d = send_next(w);
        uint32_t step = d.outgoing.step;
        ck_assert(d.outgoing.dtls ==
                  (step == ACE_STEP_TOKEN ? w->config.as_dtls : step == ACE_STEP_REQUEST));
        ck_assert(contains(d.datagram, text("hidden")) == (step == ACE_STEP_REQUEST));
        ck_assert(d.outgoing.dtls || !contains(d.datagram, text("phone")));
        done = receive(w, deliver(w, d)).progress == ACE_FINISHED;
    }
    ck_assert_uint_eq(w->rs->served, 1);
}
END_TEST

START_TEST(widens_its_rights_in_the_running_session)
{
    get_going(_i);
    assert_next_served(w, ACE_PUT, MODE.widened);
    assert_next_served(w, ACE_GET, "R");
}
END_TEST

START_TEST(renews_in_the_running_session)
{
    get_going(_i);
    for (int round = 0; round < 3; round++) {
        pass_time(w, ace_session_renewal(w->session) - w->now);
        assert_next_served(w, ACE_GET, format("H%s", MODE.widened + 1));
    }
}
END_TEST

START_TEST(starts_afresh_once_the_token_has_expired)
{
    get_going(_i);
    pass_time(w, LIFETIME);
    assert_next_served(w, ACE_GET, MODE.first);
}
END_TEST

START_TEST(gives_a_restarted_rs_the_same_token)
{
    get_going(_i);
    restart_rs(w->rs);
    assert_next_served(w, ACE_GET, MODE.forgotten);
}
END_TEST

START_TEST(has_its_latest_rights_at_a_restarted_rs)
{
    get_going(_i);
    assert_reaches(ACE_PUT);
    restart_rs(w->rs);
    assert_reaches(ACE_GET);
    assert_next_served(w, ACE_PUT, "R");
}
END_TEST

START_TEST(a_loaded_session_needs_only_a_handshake)
{
    get_going(_i);
    assert_status(load(w, save(w)), ACE_OK);
    assert_served(w, "Rs");
    assert_reaches(ACE_PUT);
    assert_status(load(w, save(w)), ACE_OK);
    assert_next_served(w, ACE_PUT, "Rs");
}
END_TEST

START_TEST(goes_on_from_a_save_at_any_point)
{
    for (unsigned point = 0; point < 2 * strlen(MODE.widened); point++) {
        get_going(_i);
        begin(w, ACE_PUT, TEMP, "");
        for (unsigned done = 0; done < point / 2; done++)
            assert_goes_on(receive(w, deliver(w, send_next(w))));
        due unanswered = send_next(w);
        if (point % 2)
            deliver(w, unanswered);
        assert_status(load(w, save(w)), ACE_OK);
        assert_reaches(ACE_PUT);
        assert_reaches(ACE_GET);
    }
}
END_TEST

START_TEST(a_save_is_of_no_use_in_the_other_profile)
{
    get_going(_i);
    w->config.dtls = false;
    assert_status(load(w, save(w)), ACE_BAD_STATE);
    assert_served(w, "HTPR");
    w->config.dtls = true;
    assert_status(load(w, save(w)), ACE_BAD_STATE);
    assert_status(handshake_of(w).status, ACE_NO_TOKEN);
    assert_reaches(ACE_GET);
}
END_TEST

START_TEST(serves_an_rs_without_a_clock)
{
    combine(_i);
    w->rs->config.clockless = w->as->policy.use_exi = true;
    w->rs->config.cnonce_lifetime = 30;
    assert_served(w, MODE.first);
    pass_time(w, 60);
    assert_next_served(w, ACE_PUT, MODE.widened);
    restart_rs(w->rs);
    assert_reaches(ACE_PUT);
}
END_TEST

/* The RS still has the key, though it would no longer take the token. */
START_TEST(reconnects_without_the_as_after_its_cnonce_went_stale)
{
    combine(_i);
    w->rs->config.cnonce_lifetime = 30;
    assert_served(w, MODE.first);
    pass_time(w, 60);
    assert_status(load(w, save(w)), ACE_OK);
    assert_reaches(ACE_GET);
    ck_assert_ptr_null(strchr(w->steps, 'T'));
}
END_TEST

START_TEST(adds_aif_permissions_as_it_needs_them)
{
    combine(_i);
    w->rs->config.aif_hints = true;
    w->as->policy.permissions = w->rs->config.permissions;
    w->as->policy.permission_count = w->rs->config.permission_count;
    assert_served(w, MODE.first);
    ck_assert_str_eq(rights_of(w->rs, w->channel), "GET");
    assert_next_served(w, ACE_PUT, MODE.widened);
    ck_assert_str_eq(rights_of(w->rs, w->channel), "GET PUT");
}
END_TEST

START_TEST(keeps_its_session_when_a_further_scope_is_not_granted)
{
    get_going(_i);
    w->as->policy.scope_count = 1;
    begin(w, ACE_PUT, TEMP, "");
    ck_assert_uint_eq(finish(w).response.code, ACE_CODE(4, 5));
    assert_next_served(w, ACE_GET, "R");
}
END_TEST

START_TEST(soon_gives_up_on_an_rs_that_takes_no_token_of_its_as)
{
    get_going(_i);
    w->rs->keys[0].key.bytes = hex(OTHER_KEY);
    restart_rs(w->rs);
    begin(w, ACE_GET, TEMP, "");
    assert_finished(finish(w), ACE_RS_REFUSED);
    ck_assert_uint_le(strlen(w->steps), 12);
}
END_TEST

START_TEST(passes_on_incompatible_ace_profiles)
{
    combine(_i);
    w->as->policy.dtls = false;
    assert_finished(finish(w), ACE_INCOMPATIBLE_PROFILES);
    ck_assert_str_eq(w->steps, "HT");
}
END_TEST

START_TEST(each_request_ends_however_the_servers_forget)
{
    combine(_i);
    uint64_t seed = _i;
    for (int round = 0; round < 60; round++) {
        pass_time(w, draw(&seed, LIFETIME / 2));
        if (draw(&seed, 4) == 0)
            restart_rs(w->rs);
        if (draw(&seed, 4) == 0)
            w->as->policy.key_id = text("");
        if (draw(&seed, 4) == 0)
            assert_status(load(w, save(w)), ACE_OK);
        assert_reaches(draw(&seed, 2) ? ACE_GET : ACE_PUT);
    }
}
END_TEST

START_TEST(an_as_over_dtls_gives_oscore_tokens_too)
{
    w = new_world();
    w->config.as_dtls = true;
    assert_served(w, "HTPR");
    assert_status(load(w, save(w)), ACE_OK);
    assert_next_served(w, ACE_PUT, "RTUR");
    ck_assert_uint_eq(w->as->client->sequence, 0);
    assert_status(handshake_of(w).status, ACE_NO_TOKEN);
}
END_TEST

START_TEST(posts_the_bare_token_and_then_names_its_kid)
{
    combine(0);
    due d = run_until(w, ACE_STEP_POST);
    ace_bytes token = parse(d.datagram).payload;
    assert_bytes(d.datagram, request(ACE_POST, AUTHZ_INFO THEN_CWT, token));
    assert_status(handshake_of(w).status, ACE_NO_TOKEN);
    assert_goes_on(receive(w, bare(ACE_CODE(2, 1))));
    ace_handshake h = handshake_of(w);
    assert_bytes(h.identity, identity_of(spell(w->as->policy.key_id)));
    assert_bytes(field(open_token(token, TOKEN_KEY), 8), encode(cnf_of(h.key)));
}
END_TEST

/* Bit 0 of the row: the key has a kid. Bit 1: the token is to be the identity. */
START_TEST(the_identity_is_the_token_if_asked_or_without_a_kid)
{
    combine(1);
    w->config.token_identity = _i & 2;
    const char *cnf = cnf_of(symmetric_key(_i & 1 ? "0000" : "", PSK));
    ace_bytes token = make_token((recipe){.cnf = cnf, .unprotected = "{5: <" IV ">, 99: <00>}"});
    run_until(w, ACE_STEP_TOKEN);
    receive(w,
            response(ACE_CODE(2, 1), ACE_CBOR, cbor("{1: <%s>, 2: 60, 8: %s}", spell(token), cnf)));
    assert_served(w, _i & 2 ? "HTRs" : "HTPRs");
    assert_bytes(handshake_of(w).identity, _i == 1 ? identity_of("0000") : token);
}
END_TEST

START_TEST(gets_a_new_psk_when_the_as_has_forgotten_the_old)
{
    get_going(0);
    w->as->policy.key_id = text("");
    assert_next_served(w, ACE_PUT, "RTTPRs");
}
END_TEST

START_TEST(asks_the_as_after_4_01_in_the_session)
{
    get_going(0);
    begin(w, ACE_GET, TEMP, "");
    send_next(w);
    assert_goes_on(
        receive(w, response(ACE_CODE(4, 1), ACE_CBOR, hints_for(w->rs, ACE_GET, "/temp"))));
    assert_served(w, "RTPRs");
}
END_TEST

START_TEST(takes_no_response_past_the_lifetime_and_wipes_the_key)
{
    get_going(0);
    ace_bytes key = unhex(spell(handshake_of(w).key.key));
    ace_bytes memory = {(const uint8_t *)w->session, sizeof *w->session};
    begin(w, ACE_GET, TEMP, "");
    ace_bytes late = deliver(w, send_next(w));
    ck_assert(contains(memory, key));
    w->now += LIFETIME;
    assert_finished(receive(w, late), ACE_EXPIRED);
    begin(w, ACE_GET, TEMP, "");
    ck_assert_uint_eq(send_next(w).outgoing.step, ACE_STEP_HINTS);
    ck_assert(!contains(memory, key) && !contains(save(w), key));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, gets_a_token_once_and_keeps_its_session, 0, COMBINATIONS);
    tcase_add_loop_test(tests, nothing_of_the_request_leaves_outside_dtls, 0, COMBINATIONS);
    tcase_add_loop_test(tests, widens_its_rights_in_the_running_session, 0, COMBINATIONS);
    tcase_add_loop_test(tests, renews_in_the_running_session, 0, COMBINATIONS);
    tcase_add_loop_test(tests, starts_afresh_once_the_token_has_expired, 0, COMBINATIONS);
    tcase_add_loop_test(tests, gives_a_restarted_rs_the_same_token, 0, COMBINATIONS);
    tcase_add_loop_test(tests, has_its_latest_rights_at_a_restarted_rs, 0, COMBINATIONS);
    tcase_add_loop_test(tests, a_loaded_session_needs_only_a_handshake, 0, COMBINATIONS);
    tcase_add_loop_test(tests, goes_on_from_a_save_at_any_point, 0, COMBINATIONS);
    tcase_add_loop_test(tests, a_save_is_of_no_use_in_the_other_profile, 0, COMBINATIONS);
    tcase_add_loop_test(tests, serves_an_rs_without_a_clock, 0, COMBINATIONS);
    tcase_add_loop_test(tests, reconnects_without_the_as_after_its_cnonce_went_stale, 0,
                        COMBINATIONS);
    tcase_add_loop_test(tests, adds_aif_permissions_as_it_needs_them, 0, COMBINATIONS);
    tcase_add_loop_test(tests, keeps_its_session_when_a_further_scope_is_not_granted, 0,
                        COMBINATIONS);
    tcase_add_loop_test(tests, soon_gives_up_on_an_rs_that_takes_no_token_of_its_as, 0,
                        COMBINATIONS);
    tcase_add_loop_test(tests, passes_on_incompatible_ace_profiles, 0, COMBINATIONS);
    tcase_add_loop_test(tests, each_request_ends_however_the_servers_forget, 0, COMBINATIONS);
    tcase_add_test(tests, an_as_over_dtls_gives_oscore_tokens_too);
    tcase_add_test(tests, posts_the_bare_token_and_then_names_its_kid);
    tcase_add_loop_test(tests, the_identity_is_the_token_if_asked_or_without_a_kid, 0, 4);
    tcase_add_test(tests, gets_a_new_psk_when_the_as_has_forgotten_the_old);
    tcase_add_test(tests, asks_the_as_after_4_01_in_the_session);
    tcase_add_test(tests, takes_no_response_past_the_lifetime_and_wipes_the_key);
}

/* The client's session over time: updates, early renewal, and a server that forgets. */
#include "support_session.h"

static world *w;

static void start_world(void)
{
    w = working_world();
}

static void reach_renewal(void)
{
    pass_time(w, ace_session_renewal(w->session) - w->now);
}

START_TEST(asks_for_a_further_scope_under_the_same_key)
{
    const char *kid = spell(w->as->policy.key_id);
    begin(w, ACE_PUT, TEMP, "22");
    due d = run_until(w, ACE_STEP_TOKEN);
    assert_bytes(d.outgoing.plain.payload,
                 cbor("{4: {3: <%s>}, 5: 'sensor', 9: 'read write', 24: 'phone'}", kid));
    receive(w, deliver(w, d));
    d = run_until(w, ACE_STEP_UPDATE);
    ace_bytes token = field(d.outgoing.plain.payload, 1);
    assert_bytes(d.outgoing.plain.payload, cbor("{1: #%s}", spell(token)));
    ck_assert(!contains(d.datagram, token));
    receive(w, deliver(w, d));
    assert_served(w, "RTUR");
}
END_TEST

START_TEST(keeps_its_token_when_a_further_scope_is_not_granted)
{
    w->as->policy.scope_count = 1;
    begin(w, ACE_PUT, TEMP, "22");
    ace_outcome outcome = finish(w);
    assert_finished(outcome, ACE_OK);
    ck_assert_uint_eq(outcome.response.code, ACE_CODE(4, 5));
    assert_next_served(w, ACE_GET, "R");
}
END_TEST

START_TEST(gets_a_new_key_when_the_as_has_forgotten_the_old)
{
    w->as->policy.key_id = text("");
    assert_next_served(w, ACE_PUT, "RTTPR");
    assert_next_served(w, ACE_GET, "R");
}
END_TEST

START_TEST(takes_a_new_key_from_an_as_that_ignores_the_kid)
{
    begin(w, ACE_PUT, TEMP, "22");
    ace_bytes grant = response(ACE_CODE(2, 1), ACE_CBOR, issue(w->as, cbor("{}")).payload);
    assert_goes_on(impersonate(w, run_until(w, ACE_STEP_TOKEN), grant));
    assert_served(w, "RTPR");
}
END_TEST

START_TEST(gets_a_new_key_when_the_rs_refuses_the_update)
{
    begin(w, ACE_PUT, TEMP, "22");
    assert_goes_on(impersonate(w, run_until(w, ACE_STEP_UPDATE), bare(ACE_CODE(4, 1))));
    assert_served(w, "RTUHTPR");
}
END_TEST

START_TEST(takes_no_unprotected_success_for_an_update)
{
    begin(w, ACE_PUT, TEMP, "22");
    run_until(w, ACE_STEP_UPDATE);
    assert_finished(receive(w, bare(ACE_CODE(2, 1))), ACE_UNPROTECTED);
}
END_TEST

START_TEST(renews_shortly_before_each_end_and_keeps_its_scope)
{
    assert_next_served(w, ACE_PUT, "RTUR");
    for (int round = 0; round < 3; round++) {
        int64_t wait = ace_session_renewal(w->session) - w->now;
        ck_assert(wait >= LIFETIME / 2 && wait < LIFETIME);
        pass_time(w, wait - 1);
        assert_next_served(w, ACE_PUT, "R");
        pass_time(w, 1);
        assert_next_served(w, ACE_GET, "HTUR");
    }
}
END_TEST

/* Each row is a lifetime. */
START_TEST(does_not_renew_a_brief_token_at_once)
{
    w = new_world();
    w->as->policy.lifetime = _i;
    assert_served(w, "HTPR");
    assert_next_served(w, ACE_GET, "R");
    reach_renewal();
    assert_next_served(w, ACE_GET, _i == 1 ? "HTPR" : "HTUR");
}
END_TEST

static const struct {
    uint32_t step;
    const char *steps;
} renewal_steps[] = {{ACE_STEP_HINTS, "HR"}, {ACE_STEP_TOKEN, "HTR"}, {ACE_STEP_UPDATE, "HTUR"}};

START_TEST(an_unanswered_renewal_falls_back_and_is_tried_later)
{
    reach_renewal();
    run_until(w, renewal_steps[_i].step);
    ck_assert(ace_session_unanswered(w->session));
    assert_served(w, renewal_steps[_i].steps);
    assert_next_served(w, ACE_GET, "R");
    reach_renewal();
    ck_assert_int_lt(w->now, NOW + LIFETIME);
    assert_next_served(w, ACE_GET, "HTUR");
}
END_TEST

START_TEST(a_renewal_that_meets_a_server_error_falls_back)
{
    reach_renewal();
    due d = run_until(w, renewal_steps[_i].step);
    ace_bytes error = bare(ACE_CODE(5, 3));
    assert_goes_on(d.outgoing.step == ACE_STEP_HINTS ? receive(w, error)
                                                     : impersonate(w, d, error));
    assert_served(w, renewal_steps[_i].steps);
}
END_TEST

START_TEST(refused_renewals_are_few_and_do_not_lengthen_the_token)
{
    w->as->policy.scope_count = 0;
    unsigned tries = 0;
    for (reach_renewal(); w->now < NOW + LIFETIME; reach_renewal()) {
        ck_assert_uint_lt(tries++, 12);
        assert_next_served(w, ACE_GET, "HTR");
    }
    begin(w, ACE_GET, TEMP, "");
    assert_finished(finish(w), ACE_INVALID_SCOPE);
}
END_TEST

START_TEST(no_other_unanswered_exchange_has_a_fallback)
{
    send_next(w);
    ck_assert(!ace_session_unanswered(w->session));
    begin(w, ACE_PUT, TEMP, "22");
    run_until(w, ACE_STEP_TOKEN);
    ck_assert(!ace_session_unanswered(w->session));
    reach_renewal();
    begin(w, ACE_GET, TEMP, "");
    run_until(w, ACE_STEP_REQUEST);
    ck_assert(!ace_session_unanswered(w->session));
}
END_TEST

/* With the second row, the session is saved and loaded in between. */
START_TEST(reposts_no_first_token_after_an_update)
{
    assert_next_served(w, ACE_PUT, "RTUR");
    if (_i == 1)
        assert_status(load(w, save(w)), ACE_OK);
    restart_rs(w->rs);
    assert_next_served(w, ACE_GET, "RHTPR");
    assert_next_served(w, ACE_PUT, "R");
}
END_TEST

START_TEST(recovers_when_the_rs_forgets_it_during_an_update)
{
    begin(w, ACE_PUT, TEMP, "22");
    due d = run_until(w, ACE_STEP_UPDATE);
    restart_rs(w->rs);
    assert_goes_on(receive(w, deliver(w, d)));
    assert_served(w, "RTUHTPR");
}
END_TEST

START_TEST(recovers_when_others_have_pushed_it_out)
{
    for (unsigned i = 0; i < w->rs->config.max_clients; i++)
        enrol(w->rs, holder(i));
    assert_served(w, "RPR");
}
END_TEST

/* The RS restarts before one exchange in three. */
START_TEST(each_request_ends_however_often_the_rs_forgets)
{
    uint64_t seed = _i;
    for (int round = 0; round < 20; round++) {
        begin(w, draw(&seed, 2) ? ACE_GET : ACE_PUT, TEMP, "");
        pass_time(w, draw(&seed, LIFETIME));
        ace_outcome outcome = {.progress = ACE_SEND_NEXT};
        for (int tries = 0; outcome.progress != ACE_FINISHED; tries++) {
            due d = send_next(w);
            if (d.outgoing.status == ACE_GAVE_UP)
                break;
            ck_assert_int_lt(tries, 16);
            if (draw(&seed, 3) == 0)
                restart_rs(w->rs);
            outcome = receive(w, deliver(w, d));
        }
    }
    begin(w, ACE_PUT, TEMP, "");
    assert_bytes(finish(w).response.payload, text(READING));
}
END_TEST

START_TEST(after_4_29_it_posts_the_same_token_later)
{
    w = new_world();
    w->rs->config.token_rate = 1;
    rs_post(w->rs, text("junk"));
    ace_outcome outcome = finish(w);
    assert_finished(outcome, ACE_TOO_MANY);
    ck_assert_int_eq(ace_option_uint(outcome.response.options, ACE_OPTION_MAX_AGE), 1);
    pass_time(w, 1);
    assert_next_served(w, ACE_GET, "PR");
}
END_TEST

START_TEST(a_save_keeps_the_renewed_lifetime)
{
    reach_renewal();
    assert_served(w, "HTUR");
    int64_t renewal = ace_session_renewal(w->session);
    assert_status(load(w, save(w)), ACE_OK);
    ck_assert_int_eq(ace_session_renewal(w->session), renewal);
    pass_time(w, renewal - w->now - 1);
    assert_served(w, "R");
}
END_TEST

/* Bit 0 of the row: the update reached the RS. Bit 1: the session is saved and loaded. */
START_TEST(goes_on_after_an_unanswered_update)
{
    begin(w, ACE_PUT, TEMP, "22");
    due d = run_until(w, ACE_STEP_UPDATE);
    if (_i & 1)
        deliver(w, d);
    if (_i & 2)
        assert_status(load(w, save(w)), ACE_OK);
    assert_next_served(w, ACE_GET, "R");
    assert_next_served(w, ACE_PUT, _i & 1 ? "R" : "RTUR");
    begin(w, ACE_GET, TEMP, "");
    assert_bytes(finish(w).response.payload, text(READING));
}
END_TEST

START_TEST(a_save_during_an_unanswered_update_keeps_the_scope)
{
    begin(w, ACE_PUT, TEMP, "22");
    run_until(w, ACE_STEP_UPDATE);
    assert_status(load(w, save(w)), ACE_OK);
    begin(w, ACE_PUT, TEMP, "22");
    due d = run_until(w, ACE_STEP_TOKEN);
    assert_bytes(field(d.outgoing.plain.payload, 9), cbor("'read write'"));
    assert_goes_on(receive(w, deliver(w, d)));
    assert_served(w, "RTUR");
    assert_next_served(w, ACE_GET, "R");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start_world, NULL);
    tcase_add_test(tests, asks_for_a_further_scope_under_the_same_key);
    tcase_add_test(tests, keeps_its_token_when_a_further_scope_is_not_granted);
    tcase_add_test(tests, gets_a_new_key_when_the_as_has_forgotten_the_old);
    tcase_add_test(tests, takes_a_new_key_from_an_as_that_ignores_the_kid);
    tcase_add_test(tests, gets_a_new_key_when_the_rs_refuses_the_update);
    tcase_add_test(tests, takes_no_unprotected_success_for_an_update);
    tcase_add_test(tests, renews_shortly_before_each_end_and_keeps_its_scope);
    tcase_add_loop_test(tests, does_not_renew_a_brief_token_at_once, 1, 13);
    add_table(tests, an_unanswered_renewal_falls_back_and_is_tried_later, renewal_steps);
    add_table(tests, a_renewal_that_meets_a_server_error_falls_back, renewal_steps);
    tcase_add_test(tests, refused_renewals_are_few_and_do_not_lengthen_the_token);
    tcase_add_test(tests, no_other_unanswered_exchange_has_a_fallback);
    tcase_add_loop_test(tests, reposts_no_first_token_after_an_update, 0, 2);
    tcase_add_test(tests, recovers_when_the_rs_forgets_it_during_an_update);
    tcase_add_test(tests, recovers_when_others_have_pushed_it_out);
    tcase_add_loop_test(tests, each_request_ends_however_often_the_rs_forgets, 0, 8);
    tcase_add_test(tests, after_4_29_it_posts_the_same_token_later);
    tcase_add_test(tests, a_save_keeps_the_renewed_lifetime);
    tcase_add_loop_test(tests, goes_on_after_an_unanswered_update, 0, 4);
    tcase_add_test(tests, a_save_during_an_unanswered_update_keeps_the_scope);
}

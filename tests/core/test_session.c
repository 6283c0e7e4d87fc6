/* The client's session: the whole flow, and what it makes of peers that misbehave. */
#include <string.h>

#include "support_session.h"

START_TEST(takes_four_exchanges_and_then_one)
{
    world *w = new_world();
    assert_served(w, "HTPR");
    for (int i = 0; i < 300; i++) {
        begin(w, ACE_GET, TEMP, "");
        assert_served(w, "R");
    }
}
END_TEST

START_TEST(works_under_every_registration)
{
    world *w = new_world();
    ace_policy *policy = &w->as->policy;
    policy->token_alg = policy->oscore_alg = w->rs->keys[0].alg = _i & 1 ? 31 : 10;
    policy->token_key.bytes = w->rs->keys[0].key.bytes = unhex(_i & 1 ? LONG_KEY : TOKEN_KEY);
    policy->rfc9770_form = policy->no_salt = _i & 2;
    w->config.omit_absent_salt = w->rs->config.omit_absent_salt = _i & 4;
    assert_served(w, "HTPR");
}
END_TEST

START_TEST(sends_no_payload_or_query_unprotected)
{
    world *w = new_world();
    begin(w, ACE_PUT, TEMP "46'secret'", "secret");
    for (uint32_t step = ACE_STEP_HINTS; step <= ACE_STEP_REQUEST; step++) {
        due d = run_until(w, step);
        ck_assert(!contains(d.datagram, text("secret")));
        if (step == ACE_STEP_HINTS)
            assert_bytes(d.datagram, request(ACE_PUT, TEMP, text("")));
        receive(w, deliver(w, d));
    }
    ck_assert_uint_eq(w->rs->served, 1);
}
END_TEST

START_TEST(asks_its_own_as_whatever_the_hints_say)
{
    world *w = new_world();
    w->config.token_path = text("/oauth/t");
    send_next(w);
    assert_goes_on(receive(w, response(ACE_CODE(4, 1), ACE_CBOR, hex(FIGURE_3_HINTS))));
    ace_bytes asked = cbor("{5: 'coaps://rs.example.com', 9: 'rTempC', 24: 'phone',"
                           " 39: <e0a156bb3f>}");
    assert_bytes(in_clear(verify_request(w->as->context, send_next(w).datagram)),
                 request(ACE_POST, "b5'oauth' 01't'" THEN_ACE_CBOR, asked));
}
END_TEST

static const struct {
    uint32_t step;
    ace_status status;
} plaintext[] = {{ACE_STEP_HINTS, ACE_NO_HINTS},
                 {ACE_STEP_TOKEN, ACE_UNPROTECTED},
                 {ACE_STEP_POST, ACE_RS_REFUSED},
                 {ACE_STEP_REQUEST, ACE_UNPROTECTED}};

START_TEST(never_takes_an_unprotected_success)
{
    world *w = new_world();
    run_until(w, plaintext[_i].step);
    ace_bytes grant = issue(w->as, cbor("{}")).payload;
    assert_finished(receive(w, response(ACE_CODE(2, 5), ACE_CBOR, grant)), plaintext[_i].status);
}
END_TEST

START_TEST(waits_out_forged_and_stale_responses_and_takes_one)
{
    world *w = working_world();
    ace_bytes stale = deliver(w, send_next(w));
    ace_bytes good = deliver(w, send_next(w));
    ace_bytes noise[] = {stale, flipped(good, 8 * good.size - 1), hex("60 00 1234"), text("")};
    for (size_t i = 0; i < COUNT(noise); i++)
        ck_assert_uint_eq(receive(w, noise[i]).progress, ACE_KEEP_WAITING);
    assert_finished(receive(w, good), ACE_OK);
    ck_assert_uint_eq(receive(w, good).progress, ACE_KEEP_WAITING);
}
END_TEST

START_TEST(takes_2_05_from_an_as_and_2_04_from_an_rs)
{
    world *w = new_world();
    ace_bytes grant = response(ACE_CODE(2, 5), ACE_CBOR, issue(w->as, cbor("{}")).payload);
    assert_goes_on(impersonate(w, run_until(w, ACE_STEP_TOKEN), grant));
    ace_bytes answer = parse(deliver(w, send_next(w))).payload;
    assert_goes_on(receive(w, response(ACE_CODE(2, 4), ACE_CBOR, answer)));
    assert_served(w, "HTPR");
}
END_TEST

START_TEST(reports_who_refused)
{
    world *w = new_world();
    begin(w, ACE_GET, CONFIG_KEY, "");
    assert_finished(finish(w), ACE_INVALID_SCOPE);
    ck_assert_str_eq(w->steps, "HT");
    w->rs->keys[0].key.bytes = hex(OTHER_KEY);
    begin(w, ACE_GET, TEMP, "");
    assert_finished(finish(w), ACE_RS_REFUSED);
    ck_assert_str_eq(w->steps, "HTPHTP");
}
END_TEST

START_TEST(widens_its_token_and_keeps_the_old_rights)
{
    world *w = working_world();
    begin(w, ACE_PUT, TEMP, "22");
    assert_served(w, "RTUR");
    begin(w, ACE_GET, TEMP, "");
    assert_served(w, "R");
}
END_TEST

/* RFC 9200 section 5.10.2 has 4.03 and 4.05 so that a client does not loop. */
START_TEST(a_refusal_under_a_new_token_is_the_result)
{
    world *w = working_world();
    begin(w, ACE_DELETE, TEMP, "");
    ace_outcome outcome = finish(w);
    assert_finished(outcome, ACE_OK);
    ck_assert_uint_eq(outcome.response.code, ACE_CODE(4, 5));
    ck_assert_uint_le(strlen(w->steps), strlen("RTUR"));
}
END_TEST

START_TEST(uses_no_token_past_its_lifetime)
{
    world *w = working_world();
    pass_time(w, LIFETIME);
    assert_served(w, "HTPR");
}
END_TEST

START_TEST(a_late_grant_does_not_lengthen_the_lifetime)
{
    world *w = new_world();
    ace_bytes grant = deliver(w, run_until(w, ACE_STEP_TOKEN));
    w->now += LIFETIME;
    receive(w, grant);
    ck_assert_uint_eq(send_next(w).outgoing.step, ACE_STEP_HINTS);
}
END_TEST

START_TEST(takes_no_response_past_the_lifetime)
{
    world *w = working_world();
    ace_bytes late = deliver(w, send_next(w));
    w->now += LIFETIME;
    assert_finished(receive(w, late), ACE_EXPIRED);
}
END_TEST

START_TEST(reposts_with_a_new_nonce_after_the_rs_restarts)
{
    world *w = new_world();
    due first = run_until(w, ACE_STEP_POST);
    receive(w, deliver(w, first));
    assert_served(w, "HTPR");
    restart_rs(w->rs);
    begin(w, ACE_GET, TEMP, "");
    due second = run_until(w, ACE_STEP_POST);
    ace_bytes before = parse(first.datagram).payload, after = parse(second.datagram).payload;
    assert_bytes(field(after, 1), field(before, 1));
    ck_assert(!same(field(after, 40), field(before, 40)));
    receive(w, deliver(w, second));
    assert_served(w, "RPR");
}
END_TEST

START_TEST(replaces_a_token_that_the_rs_takes_for_expired)
{
    world *w = working_world();
    w->rs->now = w->as->now = NOW + LIFETIME;
    assert_served(w, "RPHTPR");
}
END_TEST

START_TEST(derives_no_context_from_a_second_answer_to_one_post)
{
    world *w = new_world();
    ace_bytes created = deliver(w, run_until(w, ACE_STEP_POST));
    receive(w, created);
    ace_bytes first = send_next(w).datagram;
    receive(w, created);
    ck_assert(!same(oscore_option(send_next(w).datagram), oscore_option(first)));
}
END_TEST

static const uint32_t protected_steps[] = {ACE_STEP_TOKEN, ACE_STEP_REQUEST};

static ace_bytes challenge(void)
{
    return response(ACE_CODE(4, 1), "d4 ef'echo'", text(""));
}

/* RFC 8613 Appendix B.1.2. */
START_TEST(repeats_a_request_once_with_an_inner_echo)
{
    world *w = new_world();
    assert_goes_on(impersonate(w, run_until(w, protected_steps[_i]), challenge()));
    due again = send_next(w);
    ck_assert_uint_eq(again.outgoing.step, protected_steps[_i]);
    ck_assert(!contains(again.datagram, text("echo")));
    answer a = _i == 0 ? as_answer(w->as, again.datagram) : rs_answer(w->rs, again.datagram);
    assert_bytes(ace_option_find(a.event.request.options, 252).value, text("echo"));
    assert_status(receive(w, a.datagram).status, ACE_OK);
    begin(w, ACE_GET, TEMP, "");
    ck_assert(!ace_option_find(send_next(w).outgoing.plain.options, 252).found);
}
END_TEST

START_TEST(gives_up_on_endless_challenges)
{
    world *w = new_world();
    due d = run_until(w, protected_steps[_i]);
    for (; d.outgoing.status == ACE_OK; d = send_next(w))
        assert_goes_on(impersonate(w, d, challenge()));
    assert_status(d.outgoing.status, ACE_GAVE_UP);
    ck_assert_uint_eq(d.datagram.size, 0);
}
END_TEST

START_TEST(tries_once_more_after_an_unprotected_4_01)
{
    world *w = new_world();
    run_until(w, protected_steps[_i]);
    assert_goes_on(receive(w, bare(ACE_CODE(4, 1))));
    ck_assert_uint_gt(oscore_option(run_until(w, protected_steps[_i]).datagram).size, 0);
    assert_finished(receive(w, bare(ACE_CODE(4, 1))), ACE_UNPROTECTED);
}
END_TEST

START_TEST(gives_up_when_every_token_expires_on_the_way)
{
    world *w = new_world();
    due d = send_next(w);
    for (; d.outgoing.status == ACE_OK; d = send_next(w)) {
        ck_assert_uint_lt(d.outgoing.step, ACE_STEP_POST);
        assert_goes_on(receive(w, deliver(w, d)));
        pass_time(w, LIFETIME);
    }
    assert_status(d.outgoing.status, ACE_GAVE_UP);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, takes_four_exchanges_and_then_one);
    tcase_add_loop_test(tests, works_under_every_registration, 0, 8);
    tcase_add_test(tests, sends_no_payload_or_query_unprotected);
    tcase_add_test(tests, asks_its_own_as_whatever_the_hints_say);
    add_table(tests, never_takes_an_unprotected_success, plaintext);
    tcase_add_test(tests, waits_out_forged_and_stale_responses_and_takes_one);
    tcase_add_test(tests, takes_2_05_from_an_as_and_2_04_from_an_rs);
    tcase_add_test(tests, reports_who_refused);
    tcase_add_test(tests, widens_its_token_and_keeps_the_old_rights);
    tcase_add_test(tests, a_refusal_under_a_new_token_is_the_result);
    tcase_add_test(tests, uses_no_token_past_its_lifetime);
    tcase_add_test(tests, a_late_grant_does_not_lengthen_the_lifetime);
    tcase_add_test(tests, takes_no_response_past_the_lifetime);
    tcase_add_test(tests, reposts_with_a_new_nonce_after_the_rs_restarts);
    tcase_add_test(tests, replaces_a_token_that_the_rs_takes_for_expired);
    tcase_add_test(tests, derives_no_context_from_a_second_answer_to_one_post);
    add_table(tests, repeats_a_request_once_with_an_inner_echo, protected_steps);
    add_table(tests, gives_up_on_endless_challenges, protected_steps);
    add_table(tests, tries_once_more_after_an_unprotected_4_01, protected_steps);
    tcase_add_test(tests, gives_up_when_every_token_expires_on_the_way);
}

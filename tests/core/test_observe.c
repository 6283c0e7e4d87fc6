/* Observation under OSCORE (RFC 7641, RFC 8613 sections 4.1.3.5 and 7.4.1, RFC 9200 section
 * 5.10.3), from the resource server to the client's session. */
#include "support_session.h"

#define OBSERVE_TEMP "60 54'temp'"

static world *w;
static ace_observer observer;
static ace_observation observation;
static ace_bytes first_response;

static ace_message reading(const char *value)
{
    return parse(response(ACE_CODE(2, 5), "61 07", text(value)));
}

static void register_observer(const char *options)
{
    begin(w, ACE_GET, options, "");
    ace_event event = rs_receive(w->rs, run_until(w, ACE_STEP_REQUEST).datagram).event;
    ace_buffer out = room(DATAGRAM_ROOM);
    first_response =
        written(out, ace_rs_respond(&w->rs->server, w->rs->now, event, reading("20"), out).size);
    assert_finished(receive(w, first_response), ACE_OK);
    observer = ace_rs_observer(event);
    observation = ace_session_observation(w->session);
}

static void start_observing(void)
{
    w = new_world();
    register_observer(OBSERVE_TEMP);
}

static ace_bytes notify(ace_message message, ace_status expected)
{
    assert_status(ace_rs_may_notify(&w->rs->server, w->rs->now, observer), expected);
    ace_buffer out = room(DATAGRAM_ROOM);
    ace_result sent = ace_rs_notify(&w->rs->server, w->rs->now, observer, message, out);
    assert_status(sent.status, expected);
    return written(out, sent.size);
}

static ace_bytes notification(const char *value)
{
    return notify(reading(value), ACE_OK);
}

static ace_outcome hear(ace_bytes datagram)
{
    return ace_session_notification(w->session, &observation, w->now, datagram,
                                    unset(sizeof(ace_session_work)));
}

static void assert_notified(ace_bytes datagram, const char *value)
{
    ace_outcome outcome = hear(datagram);
    ck_assert_uint_eq(outcome.progress, ACE_NOTIFIED);
    assert_bytes(outcome.response.payload, text(value));
}

static void assert_ignored(ace_bytes datagram)
{
    ck_assert_uint_eq(hear(datagram).progress, ACE_KEEP_WAITING);
}

static void assert_ended_without_protection(void)
{
    ace_bytes last = notify(reading("secret"), ACE_NO_TOKEN);
    assert_bytes(last, bare(ACE_CODE(4, 1)));
    assert_finished(hear(last), ACE_NO_TOKEN);
}

START_TEST(a_registration_is_a_fetch_with_observe_inside_and_out)
{
    begin(w, ACE_GET, OBSERVE_TEMP, "");
    ace_bytes datagram = send_next(w).datagram;
    ck_assert_uint_eq(parse(datagram).code, ACE_FETCH);
    ck_assert_int_eq(ace_option_uint(parse(datagram).options, ACE_OPTION_OBSERVE), 0);
    assert_bytes(rs_receive(w->rs, datagram).event.request.options, hex(OBSERVE_TEMP));
}
END_TEST

START_TEST(a_notification_has_a_partial_iv_and_an_empty_inner_observe)
{
    for (unsigned i = 0; i < 300; i++) {
        ace_bytes datagram = notification("secret");
        ck_assert(parse(datagram).code == ACE_CONTENT && !contains(datagram, text("secret")));
        ck_assert_int_eq(ace_option_uint(parse(datagram).options, ACE_OPTION_OBSERVE), 7);
        assert_bytes(oscore_option(datagram), i < 256 ? hex("01 %02x", i) : hex("02 %04x", i));
        ace_outcome outcome = hear(datagram);
        ck_assert_uint_eq(outcome.progress, ACE_NOTIFIED);
        assert_bytes(outcome.response.options, hex("60"));
    }
}
END_TEST

START_TEST(ignores_what_is_older_or_repeated)
{
    assert_ignored(first_response);
    ace_bytes older = notification("21"), newer = notification("22");
    assert_notified(newer, "22");
    assert_ignored(older);
    assert_ignored(newer);
    assert_ignored(first_response);
    assert_notified(notification("23"), "23");
}
END_TEST

START_TEST(an_unknown_critical_option_is_never_delivered)
{
    ace_message outer = parse(notification("21"));
    ace_buffer options = room(64), out = room(DATAGRAM_ROOM);
    ace_cursor end =
        ace_option_put((ace_cursor){0}, ACE_OPTION_OSCORE,
                       ace_option_find(outer.options, ACE_OPTION_OSCORE).value, options);
    outer.options = written(options, ace_option_put_uint(end, 31, 8, options).size);
    ace_outcome outcome = hear(written(out, ace_coap_write(outer, out).size));
    ck_assert_uint_eq(outcome.progress, ACE_KEEP_WAITING);
    assert_status(outcome.status, ACE_BAD_OPTION);

    ace_message inner = reading("22");
    inner.options = hex("6107 d10c08");
    assert_finished(hear(notify(inner, ACE_OK)), ACE_BAD_OPTION);
}
END_TEST

START_TEST(a_forgery_does_not_hold_back_later_notifications)
{
    ace_bytes good = notification("21");
    assert_ignored(response(ACE_CODE(2, 5), "61 09 32 01ff", parse(good).payload));
    assert_ignored(flipped(good, 8 * good.size - 1));
    assert_ignored(response(ACE_CODE(2, 5), "61 09", text("99")));
    assert_ignored(hex("60 00 1234"));
    assert_notified(good, "21");
}
END_TEST

START_TEST(a_notification_belongs_to_one_registration)
{
    ace_observer earlier = observer;
    register_observer(OBSERVE_TEMP);
    assert_notified(notification("21"), "21");
    observer = earlier;
    assert_ignored(notification("22"));
}
END_TEST

/* RFC 8613 section 4.1.3.5.2. */
START_TEST(ignores_an_inner_observe_that_it_did_not_ask_for)
{
    begin(w, ACE_GET, TEMP, "");
    ace_oscore *context = &w->rs->server.contexts[observer.slot];
    ace_binding binding = verify_request(context, send_next(w).datagram).binding;
    ace_outcome outcome =
        receive(w, seal_response(context, binding, response(ACE_CODE(2, 5), "61 07", text("99"))));
    ck_assert_uint_eq(outcome.progress, ACE_KEEP_WAITING);
    assert_status(outcome.status, ACE_BAD_RESPONSE);
    assert_finished(receive(w, seal_response(context, binding, bare(ACE_CODE(2, 5)))), ACE_OK);
}
END_TEST

static const uint32_t last_words[] = {ACE_CODE(2, 5), ACE_CODE(4, 4)};

START_TEST(a_response_without_observe_is_the_last)
{
    ace_outcome outcome = hear(notify(parse(bare(last_words[_i])), ACE_OK));
    assert_finished(outcome, ACE_OK);
    ck_assert_uint_eq(outcome.response.code, last_words[_i]);
}
END_TEST

/* The RS's clock is ahead of the client's. With the second row, the RS has swept first. */
START_TEST(the_observer_gets_4_01_when_the_token_expires)
{
    pass_time(w, LIFETIME - 1);
    assert_notified(notification("21"), "21");
    w->rs->now++;
    if (_i == 1)
        ace_rs_sweep(&w->rs->server, w->rs->now);
    assert_ended_without_protection();
}
END_TEST

START_TEST(the_client_takes_no_notification_past_the_lifetime)
{
    ace_bytes late = notification("21");
    w->now += LIFETIME;
    assert_finished(hear(late), ACE_EXPIRED);
}
END_TEST

START_TEST(the_observer_gets_a_protected_4_01_when_an_update_takes_the_right)
{
    w->as->policy.scopes++;
    w->as->policy.scope_count = 1;
    assert_next_served(w, ACE_PUT, "RTUR");
    ace_outcome outcome = hear(notify(reading("secret"), ACE_WRONG_METHOD));
    assert_finished(outcome, ACE_OK);
    ck_assert_uint_eq(outcome.response.code, ACE_CODE(4, 1));
    ck_assert(outcome.response.options.size == 0 && outcome.response.payload.size == 0);
}
END_TEST

/* RFC 9237 section 2.1. Only the first row has a query. */
START_TEST(an_aif_update_ends_an_observation_with_a_query)
{
    register_observer(_i == 0 ? OBSERVE_TEMP "41'q'" : OBSERVE_TEMP);
    assert_notified(notification("21"), "21");
    recipe r = reissued(bound_to_kid(spell(w->as->policy.key_id)),
                        format("<%s>", spell(cbor("[['/temp', 1]]"))), 1);
    assert_status(update(w->rs, (admission){.offer.slot = observer.slot}, r), ACE_OK);
    ace_outcome outcome = hear(notify(reading("22"), _i == 0 ? ACE_FORBIDDEN : ACE_OK));
    ck_assert_uint_eq(outcome.response.code, _i == 0 ? ACE_CODE(4, 1) : ACE_CODE(2, 5));
}
END_TEST

START_TEST(an_observation_outlasts_a_token_that_is_renewed)
{
    pass_time(w, LIFETIME - 1);
    assert_next_served(w, ACE_GET, "HTUR");
    pass_time(w, 2);
    assert_notified(notification("21"), "21");
}
END_TEST

START_TEST(the_next_holder_of_the_slot_inherits_no_observer)
{
    ace_rs_drop(&w->rs->server.rs, observer.slot);
    ck_assert(is_served(w->rs, join(w->rs, holder(2)), ACE_GET));
    ck_assert(ace_rs_is_live(&w->rs->server.rs, w->rs->now, observer.slot));
    assert_ended_without_protection();
}
END_TEST

START_TEST(a_refused_request_registers_nobody)
{
    begin(w, ACE_GET, "60 56'config' 03'key'", "");
    observer = ace_rs_observer(rs_receive(w->rs, send_next(w).datagram).event);
    assert_ended_without_protection();
}
END_TEST

/* RFC 9203 section 6. */
START_TEST(the_observation_ends_with_the_sequence_numbers)
{
    w->rs->server.contexts[observer.slot].sequence = ACE_SEQUENCE_END - 1;
    assert_notified(notification("21"), "21");
    ace_result sent = ace_rs_notify(&w->rs->server, w->rs->now, observer, reading("22"), room(99));
    assert_status(sent.status, ACE_EXHAUSTED);
    assert_ended_without_protection();
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start_observing, NULL);
    tcase_add_test(tests, a_registration_is_a_fetch_with_observe_inside_and_out);
    tcase_add_test(tests, a_notification_has_a_partial_iv_and_an_empty_inner_observe);
    tcase_add_test(tests, ignores_what_is_older_or_repeated);
    tcase_add_test(tests, an_unknown_critical_option_is_never_delivered);
    tcase_add_test(tests, a_forgery_does_not_hold_back_later_notifications);
    tcase_add_test(tests, a_notification_belongs_to_one_registration);
    tcase_add_test(tests, ignores_an_inner_observe_that_it_did_not_ask_for);
    add_table(tests, a_response_without_observe_is_the_last, last_words);
    tcase_add_loop_test(tests, the_observer_gets_4_01_when_the_token_expires, 0, 2);
    tcase_add_test(tests, the_client_takes_no_notification_past_the_lifetime);
    tcase_add_test(tests, the_observer_gets_a_protected_4_01_when_an_update_takes_the_right);
    tcase_add_loop_test(tests, an_aif_update_ends_an_observation_with_a_query, 0, 2);
    tcase_add_test(tests, an_observation_outlasts_a_token_that_is_renewed);
    tcase_add_test(tests, the_next_holder_of_the_slot_inherits_no_observer);
    tcase_add_test(tests, a_refused_request_registers_nobody);
    tcase_add_test(tests, the_observation_ends_with_the_sequence_numbers);
}

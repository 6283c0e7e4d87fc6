/* Observation in a DTLS session (RFC 7641, RFC 9202 section 5). */
#include "support_session.h"

static world *w;
static ace_observer observer;
static ace_observation observation;

static ace_bytes reading(uint32_t number)
{
    return response(ACE_CODE(2, 5), format("63 %06x", number), text(READING));
}

static void observe_from(uint32_t number)
{
    w = new_dtls_world(ACE_KEY_SYMMETRIC);
    assert_served(w, "HTPRs");
    begin(w, ACE_GET, "60 54'temp'", "");
    observer = ace_rs_observer(record_receive(w->rs, w->channel, send_next(w).datagram).event);
    assert_finished(receive(w, reading(number)), ACE_OK);
    observation = ace_session_observation(w->session);
}

static ace_bytes notify(uint32_t number, ace_status expected)
{
    assert_status(ace_rs_may_notify(&w->rs->server, w->rs->now, observer), expected);
    ace_buffer out = room(DATAGRAM_ROOM);
    ace_result sent =
        ace_rs_notify(&w->rs->server, w->rs->now, observer, parse(reading(number)), out);
    assert_status(sent.status, expected);
    return written(out, sent.size);
}

static ace_outcome hear(ace_bytes plain)
{
    return ace_session_notification(w->session, &observation, w->now, plain,
                                    unset(sizeof(ace_session_work)));
}

static bool is_fresh(uint32_t number)
{
    return hear(reading(number)).progress == ACE_NOTIFIED;
}

static void assert_ended(ace_status reason)
{
    ace_bytes last = notify(9, reason);
    assert_bytes(last, bare(ACE_CODE(4, 1)));
    ace_outcome outcome = hear(last);
    assert_finished(outcome, ACE_OK);
    ck_assert_uint_eq(outcome.response.code, ACE_CODE(4, 1));
}

START_TEST(a_notification_is_plain_coap)
{
    observe_from(1);
    assert_bytes(notify(2, ACE_OK), reading(2));
    assert_bytes(hear(reading(2)).response.payload, text(READING));
}
END_TEST

/* RFC 7641 section 3.4. */
static const struct {
    uint32_t first, second;
    bool fresh;
} orders[] = {{0, 1, true},        {0, 0, false},        {5, 5, false},        {5, 4, false},
              {0, 0x7fffff, true}, {0, 0x800000, false}, {0, 0xffffff, false}, {0xffffff, 0, true},
              {0x800001, 0, true}, {0x800000, 0, false}};

START_TEST(the_observe_values_give_the_order)
{
    observe_from(orders[_i].first);
    ck_assert(is_fresh(orders[_i].second) == orders[_i].fresh);
    ck_assert(!is_fresh(orders[_i].first) && !is_fresh(orders[_i].second));
}
END_TEST

START_TEST(after_128_seconds_any_number_is_fresh)
{
    observe_from(100);
    pass_time(w, 128);
    ck_assert(!is_fresh(5));
    pass_time(w, 1);
    ck_assert(is_fresh(5));
    ck_assert(!is_fresh(4) && is_fresh(6));
}
END_TEST

/* With the second row, the RS has swept first. */
START_TEST(the_observer_gets_4_01_when_the_token_expires)
{
    observe_from(1);
    w->rs->now += LIFETIME - 1;
    notify(2, ACE_OK);
    w->rs->now++;
    if (_i == 1)
        ace_rs_sweep(&w->rs->server, w->rs->now);
    assert_ended(ACE_NO_TOKEN);
    ck_assert(!is_open(w->rs, w->channel));
}
END_TEST

START_TEST(the_client_takes_no_notification_past_the_lifetime)
{
    observe_from(1);
    w->now += LIFETIME;
    assert_finished(hear(reading(2)), ACE_EXPIRED);
}
END_TEST

START_TEST(an_update_that_takes_the_right_ends_only_the_observation)
{
    observe_from(1);
    upload(w->rs, reissued(bound_to_kid(spell(w->as->policy.key_id)), "'write'", 1));
    assert_ended(ACE_WRONG_METHOD);
    ck_assert(is_open(w->rs, w->channel));
}
END_TEST

START_TEST(an_observation_outlasts_a_token_that_is_renewed)
{
    observe_from(1);
    pass_time(w, LIFETIME - 1);
    assert_next_served(w, ACE_GET, "HTUR");
    pass_time(w, 2);
    ck_assert_uint_eq(hear(notify(2, ACE_OK)).progress, ACE_NOTIFIED);
}
END_TEST

/* With the second row, the next holder uses OSCORE. */
START_TEST(the_next_holder_of_the_slot_inherits_no_observer)
{
    observe_from(1);
    ace_rs_drop(&w->rs->server.rs, observer.slot);
    ace_pop_key key = symmetric_key(KID, PSK);
    if (_i == 0)
        open_channel(w->rs, bound_to(key), key);
    else
        ck_assert(is_served(w->rs, join(w->rs, holder(1)), ACE_GET));
    ck_assert(ace_rs_is_live(&w->rs->server.rs, w->rs->now, observer.slot));
    assert_ended(ACE_NO_TOKEN);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_notification_is_plain_coap);
    add_table(tests, the_observe_values_give_the_order, orders);
    tcase_add_test(tests, after_128_seconds_any_number_is_fresh);
    tcase_add_loop_test(tests, the_observer_gets_4_01_when_the_token_expires, 0, 2);
    tcase_add_test(tests, the_client_takes_no_notification_past_the_lifetime);
    tcase_add_test(tests, an_update_that_takes_the_right_ends_only_the_observation);
    tcase_add_test(tests, an_observation_outlasts_a_token_that_is_renewed);
    tcase_add_loop_test(tests, the_next_holder_of_the_slot_inherits_no_observer, 0, 2);
}

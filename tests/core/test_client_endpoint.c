/* The client's endpoint alone, through whole flows against the packet-level AS and RS. */
#include "support_device.h"

static device *d;

static ace_bytes long_value(char letter)
{
    return text(format("%s%c", repeat("0123456789", 100), letter));
}

static void read_value(const char *steps)
{
    device_requests(d, ACE_GET, TEMP, text(""));
    ck_assert(await_value(d, d->value)->is_last);
    ck_assert_str_eq(d->steps, steps);
}

static void start_working(world *w)
{
    d = new_device(w, 0);
    read_value(w->config.dtls ? "HTPsR" : "HTPR");
}

static void assert_result(uint32_t result, uint32_t detail)
{
    const ace_delivery *delivery = await_delivery(d);
    ck_assert_uint_eq(delivery->result, result);
    ck_assert_uint_eq(delivery->detail, detail);
    ck_assert(delivery->is_last);
    ck_assert_int_eq(ace_client_deadline(&d->client, time_of(d)), ACE_NEVER);
}

/* Gets a token that allows a PUT too. */
static world *for_writing(world *w)
{
    w->config.scope = text("read write");
    return w;
}

START_TEST(a_bad_setup_is_refused)
{
    ace_client *client = reserve(sizeof *client);
    ace_client_setup good = {.as = new_as()->client, .timeout_ms = 1, .ack_timeout_ms = 1};
    ace_client_setup bad[] = {good, good, good, good, good};
    bad[0].timeout_ms = bad[1].ack_timeout_ms = 0;
    bad[2].block_size = 8;
    bad[3].block_size = 100;
    bad[4].block_size = 2048;
    for (size_t i = 0; i < COUNT(bad); i++)
        assert_status(ace_client_init(client, bad[i], hex(ID1)), ACE_BAD_SETUP);
    assert_status(ace_client_init(client, good, text("too long")), ACE_BAD_SETUP);
    assert_status(ace_client_init(client, good, hex(ID1)), ACE_OK);
    ck_assert_uint_eq(ace_client_next(client, (ace_time){0}).kind, ACE_IDLE);
}
END_TEST

START_TEST(the_token_serves_later_requests_and_outlasts_a_restart)
{
    start_working(new_world());
    uint32_t id = parse(d->asked).id;
    read_value("R");
    ck_assert_uint_eq(parse(d->asked).id, (id + 1) % 65536);
    restart_device(d);
    read_value("R");
    ck_assert_int_eq(d->ms, 0);
}
END_TEST

START_TEST(a_long_value_goes_both_ways_despite_loss)
{
    d = new_device(for_writing(_i % 2 ? new_dtls_world(ACE_KEY_SYMMETRIC) : new_world()), 256);
    d->loss_percent = 12;
    d->seed = _i;
    device_requests(d, ACE_PUT, TEMP, long_value('x'));
    ck_assert_uint_eq(await_delivery(d)->response.code, ACE_CHANGED);
    assert_bytes(d->value, long_value('x'));
    read_value("RRRR");
    ck_assert_uint_eq(d->w->rs->served, 8);
    ck_assert_uint_gt(d->retransmitted, 0);
    ck_assert_uint_eq(d->sent - d->retransmitted, 11);
}
END_TEST

START_TEST(silence_ends_a_request)
{
    d = new_device(new_world(), 0);
    d->loss_percent = 100;
    device_requests(d, ACE_GET, TEMP, text(""));
    assert_result(ACE_CALL_EXCHANGE_FAILED, ACE_ASK_SILENCE);
    ck_assert_uint_eq(d->sent, ACE_MAX_TRANSMISSIONS);
    ck_assert(d->ms >= INT64_C(31) * ACE_ACK_TIMEOUT_MS && d->ms <= DEVICE_TIMEOUT_MS);
}
END_TEST

START_TEST(nothing_leaves_that_could_not_be_stored)
{
    start_working(new_world());
    d->cannot_store = true;
    d->sent = 0;
    device_requests(d, ACE_GET, TEMP, text(""));
    assert_result(ACE_CALL_NOT_STORED, ACE_NOT_STORED);
    ck_assert_ptr_null(run_device(d, DEVICE_TIMEOUT_MS));
    ck_assert_uint_eq(d->sent, 0);
    d->cannot_store = false;
    read_value("R");
}
END_TEST

static ace_bytes refuse_a_post_for_3_seconds(device *on, ace_bytes reply)
{
    bool refuses = on->step == ACE_STEP_POST && on->ms < 3000;
    return refuses ? forged(reply, ACE_CODE(4, 29), "d1 01 03") : reply;
}

START_TEST(a_4_29_pauses_the_request)
{
    d = new_device(new_world(), 0);
    d->on_its_way = refuse_a_post_for_3_seconds;
    read_value("HTPPR");
    ck_assert(d->ms >= 3000 && d->ms < 3500);
}
END_TEST

static ace_bytes lose_and_then_refuse(device *on, ace_bytes reply)
{
    if (on->retransmitted == 0)
        return text("");
    on->on_its_way = NULL;
    return forged(reply, ACE_CODE(4, 1), "");
}

START_TEST(a_post_that_may_have_run_is_not_repeated)
{
    start_working(for_writing(new_world()));
    d->on_its_way = lose_and_then_refuse;
    device_requests(d, ACE_POST, TEMP, text("1"));
    assert_result(ACE_CALL_IN_DOUBT, 0);
    ck_assert_str_eq(d->steps, "R");
}
END_TEST

START_TEST(a_put_that_may_have_run_is_repeated_openly)
{
    start_working(for_writing(new_world()));
    d->on_its_way = lose_and_then_refuse;
    device_requests(d, ACE_PUT, TEMP, text("1"));
    const ace_delivery *delivery = await_delivery(d);
    ck_assert(delivery->response.code == ACE_CHANGED && delivery->was_repeated);
    ck_assert_str_eq(d->steps, "RPR");
}
END_TEST

static ace_bytes silence_the_as(device *on, ace_bytes reply)
{
    return on->step == ACE_STEP_TOKEN ? text("") : reply;
}

START_TEST(an_early_renewal_holds_up_the_request_only_briefly)
{
    start_working(new_world());
    pass_time(d->w, ace_session_renewal(&d->client.session) - d->w->now);
    d->on_its_way = silence_the_as;
    read_value("HTR");
    ck_assert_int_eq(d->ms, INT64_C(2) * ACE_ACK_TIMEOUT_MS);
}
END_TEST

START_TEST(a_dtls_session_is_kept_until_the_rs_ends_it)
{
    start_working(new_dtls_world(ACE_KEY_SYMMETRIC));
    read_value("R");
    restart_rs(d->w->rs);
    ace_client_disconnected(&d->client, ACE_CLIENT_RS, ACE_CALL_CLOSED);
    read_value("xPsR");
}
END_TEST

START_TEST(blocks_shrink_to_the_limit_of_the_handshake)
{
    d = new_device(for_writing(new_dtls_world(ACE_KEY_SYMMETRIC)), 0);
    d->max_record = 512;
    device_requests(d, ACE_PUT, TEMP, long_value('x'));
    ck_assert_uint_eq(await_delivery(d)->response.code, ACE_CHANGED);
    assert_bytes(d->value, long_value('x'));
    ck_assert_str_eq(d->steps, "HTPsRRRR");
}
END_TEST

static void start_observing(world *w, bool renews)
{
    d = new_device(w, 0);
    ace_client_observe(&d->client, time_of(d), parse(request(ACE_GET, TEMP, text(""))), renews);
    const ace_delivery *first = await_value(d, text(READING));
    ck_assert(!first->is_last && !first->may_be_known);
    d->steps = "";
}

static void assert_notified(uint32_t number, ace_bytes value)
{
    device_hears(d, notification_for(d, number, value));
    ck_assert(!await_value(d, value)->is_last);
}

START_TEST(notifications_are_acknowledged_and_come_in_order)
{
    start_observing(_i ? new_dtls_world(ACE_KEY_SYMMETRIC) : new_world(), false);
    ace_bytes older = notification_for(d, 2, text("older"));
    assert_notified(3, text("newer"));
    assert_bytes(d->receipt, hex("60 00 0003"));
    device_hears(d, older);
    ck_assert_ptr_null(run_device(d, 1000));
    assert_notified(4, long_value('x'));
    ck_assert_str_eq(d->steps, "RRR");
}
END_TEST

START_TEST(nothing_displaces_a_newer_notification_during_a_fetch)
{
    start_observing(new_world(), false);
    ace_bytes first = notification_for(d, 2, long_value('x'));
    ace_bytes older = notification_for(d, 3, text("1")), newer = notification_for(d, 4, text("2"));
    ace_bytes arrivals[] = {first, newer, older, flipped(newer, newer.size * 8 - 1)};
    d->value = long_value('x');
    d->loss_percent = 100;
    for (size_t i = 0; i < COUNT(arrivals); i++) {
        device_hears(d, arrivals[i]);
        ck_assert_ptr_null(run_device(d, 0));
    }
    d->loss_percent = 0;
    await_value(d, long_value('x'));
    await_value(d, text("2"));
}
END_TEST

static ace_bytes unprotected_4_01(void)
{
    return forged(notification_for(d, 2, d->value), ACE_CODE(4, 1), "");
}

START_TEST(a_forged_4_01_only_renews_the_registration)
{
    start_observing(new_world(), false);
    device_hears(d, unprotected_4_01());
    ck_assert(await_value(d, text(READING))->may_be_known);
    ck_assert_str_eq(d->steps, "R");
    assert_notified(3, text("still here"));
}
END_TEST

START_TEST(a_true_4_01_ends_the_observation)
{
    start_observing(new_world(), false);
    device_hears(d, unprotected_4_01());
    restart_rs(d->w->rs);
    assert_result(ACE_CALL_ENDED, ACE_NO_TOKEN);
    ck_assert_str_eq(d->steps, "R");
    ck_assert(!ace_client_cancel(&d->client, time_of(d)));
}
END_TEST

START_TEST(an_observation_ends_with_its_token)
{
    start_observing(new_world(), false);
    assert_result(ACE_CALL_ENDED, ACE_EXPIRED);
    ck_assert_int_eq(d->ms / 1000, d->w->as->policy.lifetime);
}
END_TEST

START_TEST(an_observation_that_renews_outlasts_its_token)
{
    start_observing(new_world(), true);
    while (d->ms / 1000 < INT64_C(2) * d->w->as->policy.lifetime)
        ck_assert(await_value(d, text(READING))->may_be_known);
    ck_assert(contains(text(d->steps), text("RHTUR")));
    assert_notified(2, text("still here"));
}
END_TEST

START_TEST(a_lost_dtls_session_ends_an_observation_unless_it_renews)
{
    start_observing(new_dtls_world(ACE_KEY_SYMMETRIC), _i);
    ace_client_disconnected(&d->client, ACE_CLIENT_RS, ACE_CALL_CLOSED);
    if (_i)
        await_value(d, text(READING));
    else
        assert_result(ACE_CALL_SESSION_LOST, 0);
    ck_assert_str_eq(d->steps, _i ? "sR" : "");
}
END_TEST

START_TEST(a_server_that_takes_no_observer_is_asked_twice)
{
    d = new_device(new_world(), 0);
    d->takes_no_observer = true;
    ace_client_observe(&d->client, time_of(d), parse(request(ACE_GET, TEMP, text(""))), false);
    await_value(d, text(READING));
    await_value(d, text(READING));
    assert_result(ACE_CALL_TURNED_AWAY, 0);
    ck_assert_str_eq(d->steps, "HTPRR");
}
END_TEST

/* The RS has had this request already, so a copy of its context opens it. */
static ace_bytes inner_options(ace_bytes datagram)
{
    ace_oscore context = d->w->rs->server.contexts[d->observer.slot];
    context.window = (ace_window){0};
    return parse(in_clear(verify_request(&context, datagram))).options;
}

START_TEST(a_cancellation_tells_the_rs_and_resets_what_still_comes)
{
    start_observing(new_world(), false);
    ace_bytes token = parse(d->registration).token, late = notification_for(d, 2, text("late"));
    assert_bytes(inner_options(d->registration), hex("60 54'temp'"));
    ck_assert(ace_client_cancel(&d->client, time_of(d)));
    const ace_delivery *farewell = await_delivery(d);
    ck_assert(farewell->is_last && farewell->response.payload.size == 0);
    assert_bytes(parse(d->asked).token, token);
    ck_assert_int_eq(ace_option_uint(parse(d->asked).options, ACE_OPTION_OBSERVE), 1);
    assert_bytes(inner_options(d->asked), hex("61 01 54'temp'"));
    device_hears(d, late);
    ck_assert_ptr_null(run_device(d, 0));
    assert_bytes(d->receipt, hex("70 00 0002"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_bad_setup_is_refused);
    tcase_add_test(tests, the_token_serves_later_requests_and_outlasts_a_restart);
    tcase_add_loop_test(tests, a_long_value_goes_both_ways_despite_loss, 0, 6);
    tcase_add_test(tests, silence_ends_a_request);
    tcase_add_test(tests, nothing_leaves_that_could_not_be_stored);
    tcase_add_test(tests, a_4_29_pauses_the_request);
    tcase_add_test(tests, a_post_that_may_have_run_is_not_repeated);
    tcase_add_test(tests, a_put_that_may_have_run_is_repeated_openly);
    tcase_add_test(tests, an_early_renewal_holds_up_the_request_only_briefly);
    tcase_add_test(tests, a_dtls_session_is_kept_until_the_rs_ends_it);
    tcase_add_test(tests, blocks_shrink_to_the_limit_of_the_handshake);
    tcase_add_loop_test(tests, notifications_are_acknowledged_and_come_in_order, 0, 2);
    tcase_add_test(tests, nothing_displaces_a_newer_notification_during_a_fetch);
    tcase_add_test(tests, a_forged_4_01_only_renews_the_registration);
    tcase_add_test(tests, a_true_4_01_ends_the_observation);
    tcase_add_test(tests, an_observation_ends_with_its_token);
    tcase_add_test(tests, an_observation_that_renews_outlasts_its_token);
    tcase_add_loop_test(tests, a_lost_dtls_session_ends_an_observation_unless_it_renews, 0, 2);
    tcase_add_test(tests, a_server_that_takes_no_observer_is_asked_twice);
    tcase_add_test(tests, a_cancellation_tells_the_rs_and_resets_what_still_comes);
}

/* A resource server at endpoint level, towards its clients and its flash. */
#include "support_endpoint.h"

#define OBSERVE_TEMP "60 54'temp'"

static lock *l;
static ace_oscore *client;

static recipe reader_and_writer(void)
{
    recipe r = holder(1);
    r.scope = "'read write'";
    return r;
}

static void set_up(void)
{
    l = new_lock(new_rs());
    client = join_lock(l, reader_and_writer());
}

static ace_bytes body(uint32_t size)
{
    ace_buffer bytes = room(size);
    for (uint32_t i = 0; i < size; i++)
        bytes.data[i] = (uint8_t)(i % 251);
    return written(bytes, size);
}

static ace_bytes with_edits(ace_bytes plain, ace_edits edits)
{
    ace_buffer out = room(DATAGRAM_ROOM);
    return written(
        out, ace_coap_write(ace_edits_apply(edits, parse(plain), room(64)).message, out).size);
}

static ace_message get_block(uint32_t offset)
{
    return ask_lock(
        l, client,
        with_edits(request(ACE_GET, TEMP, text("")),
                   (ace_edits){.block2 = ace_block_edit((ace_block){offset, 64, false})}));
}

static uint32_t put_block(ace_bytes whole, uint32_t offset)
{
    ace_slice part = ace_block_slice(whole, (ace_block){offset, 64, false});
    ace_edits edits = {.block1 = ace_block_edit(part.block)};
    return ask_lock(l, client, with_edits(request(ACE_PUT, TEMP, part.payload), edits)).code;
}

/* The code of the last response. */
static uint32_t put_in_blocks(ace_bytes whole)
{
    uint32_t code = ACE_CODE_CONTINUE;
    for (uint32_t offset = 0; code == ACE_CODE_CONTINUE; offset += 64)
        code = put_block(whole, offset);
    return code;
}

START_TEST(serves_only_what_the_token_covers)
{
    assert_bytes(ask_lock(l, client, request(ACE_GET, TEMP, text(""))).payload, text(READING));
    ck_assert_uint_eq(ask_lock(l, client, request(ACE_GET, CONFIG_KEY, text(""))).code,
                      ACE_CODE(4, 3));
    ck_assert_uint_eq(parse(round_trip(l, CLIENT_PEER, request(ACE_GET, TEMP, text("")))).code,
                      ACE_CODE(4, 1));
    ck_assert_uint_eq(l->served, 1);
}
END_TEST

START_TEST(runs_a_request_once_wherever_its_duplicate_comes_from)
{
    ace_bytes put = seal_request(client, request(ACE_PUT, TEMP, text("on"))).datagram;
    ace_bytes first = round_trip(l, CLIENT_PEER, put);
    for (int i = 0; i < 10; i++)
        ask_lock(l, client, request(ACE_GET, TEMP, text("")));
    assert_bytes(round_trip(l, CLIENT_PEER, put), first);
    assert_bytes(round_trip(l, (ace_peer){.host = 2, .port = 7}, put), first);
    ck_assert_uint_eq(l->served, 11);
}
END_TEST

/* Short and long responses take turns in each place of the table. */
START_TEST(answers_a_duplicate_with_its_own_response_of_any_size)
{
    for (uint32_t i = 0; i < 40; i++) {
        l->answer.payload = body(i * 7 % 50);
        ace_bytes get = seal_request(client, request(ACE_GET, TEMP, text(""))).datagram;
        ace_bytes first = round_trip(l, CLIENT_PEER, get);
        assert_bytes(round_trip(l, CLIENT_PEER, get), first);
    }
    ck_assert_uint_eq(l->served, 40);
}
END_TEST

START_TEST(gives_the_application_only_a_whole_body)
{
    l->answer = (ace_answer){.code = ACE_CHANGED};
    ck_assert_uint_eq(put_in_blocks(body(LONGEST_BODY + 1)), ACE_CODE_TOO_LARGE);
    ck_assert_uint_eq(l->served, 0);
    ck_assert_uint_eq(put_in_blocks(body(LONGEST_BODY)), ACE_CHANGED);
    ck_assert_uint_eq(l->served, 1);
    assert_bytes(l->last_body, body(LONGEST_BODY));
}
END_TEST

START_TEST(writes_a_body_by_offset_with_no_gap)
{
    l->takes_parts = true;
    restart_lock(l);
    client = join_lock(l, reader_and_writer());
    l->answer = (ace_answer){.code = ACE_CHANGED};
    ck_assert_uint_eq(put_block(body(3000), 64), ACE_CODE_INCOMPLETE);
    ck_assert_uint_eq(put_block(body(3000), 0), ACE_CODE_CONTINUE);
    ck_assert_uint_eq(put_block(body(3000), 128), ACE_CODE_INCOMPLETE);
    l->answer.code = ACE_CODE(5, 3);
    ck_assert_uint_eq(put_block(body(3000), 64), ACE_CODE(5, 3));
    l->answer.code = ACE_CHANGED;
    ck_assert_uint_eq(put_block(body(3000), 128), ACE_CODE_INCOMPLETE);
    ck_assert_uint_eq(put_in_blocks(body(3000)), ACE_CHANGED);
    ck_assert_uint_eq(put_block(body(3000), 2944), ACE_CODE_INCOMPLETE);
    ck_assert_uint_eq(l->served, 1);
    assert_bytes(l->last_body, body(3000));
}
END_TEST

/* The body is longer than all of the endpoint's buffers. */
START_TEST(reads_a_body_whole_or_by_offset)
{
    l->answer =
        (ace_answer){.code = ACE_CONTENT, .payload = body(3000), .etag = 7, .total = _i ? 3000 : 0};
    for (uint32_t offset = 0; offset < 3000; offset += 64) {
        ace_message block = get_block(offset);
        ace_slice expected = ace_block_slice(body(3000), (ace_block){offset, 64, false});
        assert_bytes(block.payload, expected.payload);
        ck_assert(ace_blocks_read(block.options).block2.more == expected.block.more);
        assert_bytes(ace_option_find(block.options, ACE_OPTION_ETAG).value,
                     hex("0000000000000007"));
    }
    ck_assert_int_eq(ace_option_uint(get_block(0).options, ACE_OPTION_SIZE2), 3000);
    ck_assert_uint_eq(get_block(3008).code, ACE_CODE_BAD_REQUEST);
}
END_TEST

START_TEST(keeps_the_long_response_of_an_action)
{
    l->answer = (ace_answer){.code = ACE_CHANGED, .payload = body(100)};
    ace_bytes put = request(ACE_PUT, TEMP, text(""));
    ace_bytes later =
        with_edits(put, (ace_edits){.block2 = ace_block_edit((ace_block){64, 64, false})});
    ck_assert_uint_eq(ask_lock(l, client, later).code, ACE_CODE_BAD_REQUEST);
    assert_bytes(ask_lock(l, client, put).payload, prefix(body(100), 64));
    ck_assert_uint_eq(ask_lock(l, client, later).payload.size, 36);
    ck_assert_uint_eq(l->served, 1);
}
END_TEST

START_TEST(answers_what_does_not_fit)
{
    uint32_t most = LONGEST_DATAGRAM - request(ACE_PUT, TEMP, text("")).size - 1;
    ck_assert_uint_eq(parse(round_trip(l, CLIENT_PEER, request(ACE_PUT, TEMP, body(most)))).code,
                      ACE_CODE(4, 1));
    ck_assert_uint_eq(
        parse(round_trip(l, CLIENT_PEER, request(ACE_PUT, TEMP, body(most + 1)))).code,
        ACE_CODE_TOO_LARGE);
    l->answer = (ace_answer){.code = ACE_CODE(4, 0), .payload = body(LONGEST_DATAGRAM)};
    ck_assert_uint_eq(ask_lock(l, client, request(ACE_GET, TEMP, text(""))).code, ACE_CODE(5, 0));
}
END_TEST

static ace_binding observe(void)
{
    sealed sent = seal_request(client, request(ACE_GET, OBSERVE_TEMP, text("")));
    ace_bytes first = round_trip(l, CLIENT_PEER, sent.datagram);
    ck_assert(ace_option_find(parse(first).options, ACE_OPTION_OBSERVE).found);
    return sent.binding;
}

static void change_to(const char *value)
{
    l->answer.payload = text(value);
    ace_endpoint_changed(&l->endpoint, text("/temp"));
    sleep_until(l, l->now_ms);
}

static ace_message acknowledged_notification(ace_binding binding)
{
    ace_bytes datagram = take_sent(l, CLIENT_PEER);
    hand_in(l, CLIENT_PEER, hex("6000 %04x", parse(datagram).id));
    return parse(in_clear(verify_response(client, binding, datagram)));
}

START_TEST(notifies_until_the_latest_value_has_arrived)
{
    ace_binding binding = observe();
    ace_endpoint_changed(&l->endpoint, text("/config/key"));
    change_to("lost");
    ace_bytes lost = take_sent(l, CLIENT_PEER);
    sleep_until(l, 3000);
    assert_bytes(take_sent(l, CLIENT_PEER), lost);
    change_to("skipped");
    change_to("latest");
    ck_assert_uint_eq(l->sent_count, 0);
    sleep_until(l, 9000);
    assert_bytes(acknowledged_notification(binding).payload, text("latest"));
    sleep_until(l, 100000);
    ck_assert_uint_eq(l->sent_count, 0);
}
END_TEST

START_TEST(a_change_during_a_notification_is_news_again)
{
    ace_binding binding = observe();
    l->next_value = "second";
    change_to("first");
    assert_bytes(acknowledged_notification(binding).payload, text("first"));
    assert_bytes(acknowledged_notification(binding).payload, text("second"));
}
END_TEST

START_TEST(a_notification_that_cannot_be_held_ends_the_observation_openly)
{
    ace_binding binding = observe();
    l->answer.options = hex("8d 2f %s", spell(body(60)));
    change_to(repeat("x", 64));
    ace_message last = acknowledged_notification(binding);
    ck_assert_uint_eq(last.code, ACE_CODE(5, 0));
    ck_assert_uint_eq(last.options.size, 0);
}
END_TEST

START_TEST(an_error_in_place_of_a_first_notification_has_no_observe)
{
    l->answer.total = 500;
    ace_message refusal = ask_lock(l, client, request(ACE_GET, OBSERVE_TEMP, text("")));
    ck_assert_uint_eq(refusal.code, ACE_CODE(5, 0));
    ck_assert_uint_eq(refusal.options.size, 0);
    change_to("");
    ck_assert_uint_eq(l->sent_count, 0);
}
END_TEST

START_TEST(tells_an_observer_when_its_token_ends)
{
    observe();
    sleep_until(l, INT64_C(1000) * LIFETIME - 1);
    ck_assert_uint_eq(l->sent_count, 0);
    sleep_until(l, INT64_C(1000) * LIFETIME);
    ck_assert_uint_eq(parse(take_sent(l, CLIENT_PEER)).code, ACE_CODE(4, 1));
    change_to("secret");
    ck_assert_uint_eq(l->served, 1);
}
END_TEST

START_TEST(ends_an_observation_with_the_applications_error)
{
    ace_binding binding = observe();
    l->answer.code = ACE_CODE(4, 4);
    change_to("");
    ace_message last = acknowledged_notification(binding);
    ck_assert_uint_eq(last.code, ACE_CODE(4, 4));
    ck_assert(!ace_option_find(last.options, ACE_OPTION_OBSERVE).found);
    change_to("again");
    ck_assert_uint_eq(l->sent_count, 0);
}
END_TEST

static uint32_t post_with_exi(unsigned sequence)
{
    ace_bytes post = make_post(with_exi(holder(sequence), sequence, 100));
    return parse(round_trip(l, CLIENT_PEER, request(ACE_POST, AUTHZ_INFO THEN_ACE_CBOR, post)))
        .code;
}

START_TEST(stores_the_mark_before_it_takes_a_token)
{
    l = new_lock(new_clockless_rs(0));
    l->cannot_write = true;
    ck_assert_uint_eq(post_with_exi(5), ACE_CODE(5, 3));
    l->cannot_write = false;
    ck_assert_uint_eq(post_with_exi(5), ACE_CREATED);
    restart_lock(l);
    ck_assert_uint_eq(post_with_exi(5), ACE_CODE(4, 1));
    ck_assert_uint_eq(post_with_exi(6), ACE_CREATED);
    ck_assert_uint_eq(l->writes, 2);
}
END_TEST

/* Version 1, with the mark 6 and one empty entry. Its checksum is from another implementation. */
#define STORED_RECORD                                                                              \
    "01 0000000000000006 0000000000000000 0000000000000000 80000000 80000000 4d9485caf74bd756"

START_TEST(opens_a_stored_record_also_in_a_larger_room)
{
    l = new_lock(with_revocation(new_clockless_rs(0), 1));
    ace_task task = ace_endpoint_store_mark(&l->endpoint, 6);
    assert_bytes(task.bytes, hex(STORED_RECORD));
    l->flash = hex(STORED_RECORD);
    l->rs->config.revoked_count = 2;
    restart_lock(l);
    assert_status(judge(l->rs, hashable(with_exi(holder(5), 5, 100))).status, ACE_EXPIRED);
    l->rs->config.revoked_count = 0;
    power_on(l);
    assert_status(start_lock(l), ACE_BAD_STATE);
}
END_TEST

static void assert_serves_nobody(ace_status status)
{
    assert_status(start_lock(l), status);
    hand_in(l, CLIENT_PEER, request(ACE_POST, AUTHZ_INFO THEN_ACE_CBOR, make_post(holder(1))));
    ck_assert_uint_eq(l->sent_count, 0);
    ck_assert_uint_ne(ace_endpoint_store_mark(&l->endpoint, 9).kind, ACE_STORE);
}

START_TEST(refuses_to_start_from_any_damaged_record)
{
    ace_bytes record = hex(STORED_RECORD);
    l = new_lock(with_revocation(new_rs(), 1));
    for (uint32_t bit = 0; bit < 8 * record.size; bit++) {
        l->flash = flipped(record, bit);
        assert_serves_nobody(ACE_BAD_STATE);
    }
    for (uint32_t size = 1; size < record.size; size++) {
        l->flash = prefix(record, size);
        assert_serves_nobody(ACE_BAD_STATE);
    }
}
END_TEST

START_TEST(refuses_memory_that_does_not_suit)
{
    ace_endpoint *e = &l->endpoint;
    power_on(l);
    e->responder.pool.byte_count--;
    assert_serves_nobody(ACE_NO_ROOM);
    power_on(l);
    e->responder.pool.place_count--;
    assert_serves_nobody(ACE_NO_ROOM);
    power_on(l);
    e->record.room--;
    assert_serves_nobody(ACE_BAD_SETUP);
    power_on(l);
    l->rs->config.introspection_rate = 1;
    assert_serves_nobody(ACE_BAD_SETUP);
    power_on(l);
    l->rs->config.blockwise = false;
    assert_serves_nobody(ACE_BAD_SETUP);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, NULL);
    tcase_add_test(tests, serves_only_what_the_token_covers);
    tcase_add_test(tests, runs_a_request_once_wherever_its_duplicate_comes_from);
    tcase_add_test(tests, answers_a_duplicate_with_its_own_response_of_any_size);
    tcase_add_test(tests, gives_the_application_only_a_whole_body);
    tcase_add_test(tests, writes_a_body_by_offset_with_no_gap);
    tcase_add_loop_test(tests, reads_a_body_whole_or_by_offset, 0, 2);
    tcase_add_test(tests, keeps_the_long_response_of_an_action);
    tcase_add_test(tests, answers_what_does_not_fit);
    tcase_add_test(tests, notifies_until_the_latest_value_has_arrived);
    tcase_add_test(tests, a_change_during_a_notification_is_news_again);
    tcase_add_test(tests, a_notification_that_cannot_be_held_ends_the_observation_openly);
    tcase_add_test(tests, an_error_in_place_of_a_first_notification_has_no_observe);
    tcase_add_test(tests, tells_an_observer_when_its_token_ends);
    tcase_add_test(tests, ends_an_observation_with_the_applications_error);
    tcase_add_test(tests, stores_the_mark_before_it_takes_a_token);
    tcase_add_test(tests, opens_a_stored_record_also_in_a_larger_room);
    tcase_add_test(tests, refuses_to_start_from_any_damaged_record);
    tcase_add_test(tests, refuses_memory_that_does_not_suit);
}

/* A resource server at endpoint level, towards its AS: revocation, introspection and uploads. */
#include "support_endpoint.h"

#define INACTIVE "a1 0a f4"

static lock *l;
static ace_oscore *as;

static void set_up_with(test_rs *rs)
{
    l = new_lock(rs);
    as = new_as_context();
}

/* The AS's replay window fails any number that the lock uses twice. */
static ace_verified question(void)
{
    ace_verified asked = verify_request(as, take_sent(l, AS_PEER));
    assert_status(asked.status, ACE_OK);
    return asked;
}

static void answer_with(ace_verified asked, uint32_t code, ace_bytes payload)
{
    ace_bytes plain = hex("64 %02x %04x %s ff %s", code, asked.message.id,
                          spell(asked.message.token), spell(payload));
    hand_in(l, AS_PEER, seal_response(as, asked.binding, plain));
}

/* An AS with no diffs answers the watch with the full list, which is then asked for again. */
static void serve_list(const char *hashes)
{
    sleep_until(l, l->now_ms);
    answer_with(question(), ACE_CONTENT, cbor("{0: [%s]}", hashes));
    answer_with(question(), ACE_CONTENT, cbor("{0: [%s]}", hashes));
}

static const char *listed(recipe r)
{
    return format("<%s>", spell(hash_of(make_token(r))));
}

static ace_bytes posting(ace_bytes post)
{
    return request(ACE_POST, AUTHZ_INFO THEN_ACE_CBOR, post);
}

static uint32_t code_for_post(recipe r)
{
    return parse(round_trip(l, CLIENT_PEER, posting(make_post(r)))).code;
}

static bool may_read(ace_oscore *client)
{
    unsigned before = l->served;
    round_trip(l, CLIENT_PEER, seal_request(client, request(ACE_GET, TEMP, text(""))).datagram);
    return l->served > before;
}

START_TEST(a_listed_token_ends_and_stays_refused_after_a_restart)
{
    recipe revoked = hashable(holder(1));
    set_up_with(with_revocation(new_rs(), 4));
    serve_list("");
    ace_oscore *client = join_lock(l, revoked), *other = join_lock(l, hashable(holder(2)));
    ck_assert(may_read(client));
    sleep_until(l, ACE_FOLLOW_SILENCE_MS);
    serve_list(listed(revoked));
    ck_assert(!may_read(client) && may_read(other));
    ck_assert_uint_eq(l->writes, 2);
    restart_lock(l);
    sleep_until(l, l->now_ms);
    ck_assert_uint_eq(code_for_post(revoked), ACE_CODE(4, 1));
    question();
}
END_TEST

START_TEST(asks_for_blocks_that_fit_its_buffers)
{
    set_up_with(with_revocation(new_rs(), 4));
    sleep_until(l, 0);
    for (int i = 0; i < 2; i++) {
        ace_verified asked = question();
        ck_assert_uint_eq(ace_blocks_read(asked.message.options).block2.size, 512);
        answer_with(asked, ACE_CONTENT, cbor("{0: []}"));
    }
}
END_TEST

START_TEST(sends_no_number_that_is_not_stored)
{
    set_up_with(with_revocation(new_rs(), 4));
    l->cannot_write = true;
    sleep_until(l, 60000);
    ck_assert_uint_eq(l->sent_count, 0);
    l->cannot_write = false;
    sleep_until(l, l->now_ms + ACE_FOLLOW_RETRY_MS);
    ck_assert_uint_eq(l->writes, 1);
    question();
}
END_TEST

START_TEST(is_cut_off_when_the_grace_is_over)
{
    set_up_with(with_revocation(new_rs(), 4));
    power_on(l);
    l->endpoint.as.grace = 6;
    assert_status(start_lock(l), ACE_OK);
    serve_list("");
    ace_oscore *client = join_lock(l, hashable(holder(1)));
    sleep_until(l, 5999);
    ck_assert(may_read(client));
    sleep_until(l, 6000);
    ck_assert(!may_read(client));
}
END_TEST

static void set_up_introspection(void)
{
    test_rs *rs = new_rs();
    rs->config.introspection_rate = 100;
    set_up_with(rs);
}

static ace_bytes active(void)
{
    recipe r = holder(1);
    r.more = "10: #f5";
    return open_token(make_token(r), TOKEN_KEY);
}

static ace_bytes reference_post(unsigned number)
{
    return posting(post_of(hex("4d %02x 0102030405060708090a0b0c", number)));
}

static ace_oscore *join_by_reference(void)
{
    assert_bytes(round_trip(l, CLIENT_PEER, reference_post(0)), hex("6000 1234"));
    answer_with(question(), ACE_CREATED, active());
    ace_bytes separate = take_sent(l, CLIENT_PEER);
    ck_assert_uint_eq(parse(separate).type, ACE_CON);
    sleep_until(l, 3000);
    assert_bytes(take_sent(l, CLIENT_PEER), separate);
    hand_in(l, CLIENT_PEER, hex("6000 %04x", parse(separate).id));
    return context_from(separate);
}

START_TEST(asks_about_a_reference_until_it_is_inactive_or_unanswered)
{
    set_up_introspection();
    ace_oscore *client = join_by_reference();
    ck_assert(may_read(client));
    const ace_pool *pool = &l->endpoint.responder.pool;
    ck_assert(!contains((ace_bytes){pool->bytes, pool->byte_count}, hex(SECRET)));
    sleep_until(l, INT64_C(1000) * RECHECK_S);
    answer_with(question(), ACE_CREATED, active());
    sleep_until(l, INT64_C(2000) * RECHECK_S);
    ck_assert(may_read(client));
    if (_i == 0)
        answer_with(question(), ACE_CREATED, hex(INACTIVE));
    else
        sleep_until(l, l->now_ms + 5000);
    ck_assert(!may_read(client));
}
END_TEST

static bool is_kept_waiting(uint64_t host, unsigned number)
{
    uint32_t code = parse(round_trip(l, (ace_peer){.host = host}, reference_post(number))).code;
    ck_assert(code == 0 || code == ACE_CODE(4, 29));
    return code == 0;
}

START_TEST(one_host_cannot_take_all_of_the_room_for_waiting_posts)
{
    set_up_introspection();
    for (unsigned i = 0; i < WAITING_POSTS * 2 / 3; i++)
        ck_assert(is_kept_waiting(2, i));
    ck_assert(!is_kept_waiting(2, 10));
    ck_assert(is_kept_waiting(3, 11));
    ck_assert(!is_kept_waiting(4, 12));
}
END_TEST

START_TEST(refuses_an_update_that_cannot_wait_under_its_protection)
{
    set_up_introspection();
    ace_oscore *client = join_lock(l, holder(1));
    for (unsigned i = 0; i <= WAITING_POSTS; i++) {
        sealed update =
            seal_request(client, posting(cbor("{1: <4d %02x 0102030405060708090a0b0c>}", i)));
        ace_bytes answered = round_trip(l, CLIENT_PEER, update.datagram);
        if (i < WAITING_POSTS)
            assert_bytes(answered, hex("6000 1234"));
        else
            assert_bytes(in_clear(verify_response(client, update.binding, answered)),
                         response(ACE_CODE(4, 29), "d101 01", text("")));
    }
}
END_TEST

START_TEST(takes_an_upload_only_once_no_restart_can_repeat_it)
{
    test_rs *rs = new_rs();
    rs->config.workflow = true;
    set_up_with(rs);
    sealed upload = seal_request(as, posting(make_post(holder(1))));
    l->cannot_write = true;
    ck_assert_uint_eq(parse(round_trip(l, AS_PEER, upload.datagram)).code, ACE_CODE(5, 3));
    l->cannot_write = false;
    ace_bytes created = round_trip(l, AS_PEER, upload.datagram);
    ck_assert(may_read(context_from(in_clear(verify_response(as, upload.binding, created)))));
    restart_lock(l);
    ck_assert_uint_eq(parse(round_trip(l, AS_PEER, upload.datagram)).code, ACE_CODE(4, 1));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_listed_token_ends_and_stays_refused_after_a_restart);
    tcase_add_test(tests, asks_for_blocks_that_fit_its_buffers);
    tcase_add_test(tests, sends_no_number_that_is_not_stored);
    tcase_add_test(tests, is_cut_off_when_the_grace_is_over);
    tcase_add_loop_test(tests, asks_about_a_reference_until_it_is_inactive_or_unanswered, 0, 2);
    tcase_add_test(tests, one_host_cannot_take_all_of_the_room_for_waiting_posts);
    tcase_add_test(tests, refuses_an_update_that_cannot_wait_under_its_protection);
    tcase_add_test(tests, takes_an_upload_only_once_no_restart_can_repeat_it);
}

/* An endpoint that device.h declares. */
#include <acecore/device.h>

#include "support_endpoint.h"

ACE_DEVICE(smallest, 1, 0, 0, 256);
ACE_DEVICE(larger, 4, 3, 16, 300);

static const ace_time START = {0, NOW};

static void assert_memory_is_exact(const ace_endpoint *e)
{
    ck_assert_uint_eq(e->responder.pool.bytes_needed, e->responder.pool.byte_count);
    ck_assert_uint_eq(e->responder.pool.places_needed, e->responder.pool.place_count);
}

static lock *running(const ace_endpoint *e)
{
    lock *l = reserve(sizeof *l);
    *l = (lock){.endpoint = *e,
                .first_second = NOW,
                .answer = {.code = ACE_CONTENT, .payload = text(READING)}};
    return l;
}

START_TEST(the_smallest_serves_a_client)
{
    assert_status(smallest_start(new_rs()->config, NULL, START, text("")), ACE_OK);
    assert_memory_is_exact(&smallest);
    lock *l = running(&smallest);
    assert_bytes(ask_lock(l, join_lock(l, holder(1)), request(ACE_GET, TEMP, text(""))).payload,
                 text(READING));
}
END_TEST

START_TEST(one_with_room_for_hashes_needs_its_as_and_asks_it)
{
    ace_device_as as = {keying_between("a5", "5a5a"), AS_PEER, 0};
    assert_status(larger_start(new_rs()->config, NULL, START, text("")), ACE_BAD_SETUP);
    assert_status(larger_start(new_rs()->config, &as, START, text("")), ACE_OK);
    assert_memory_is_exact(&larger);
    lock *l = running(&larger);
    sleep_until(l, 0);
    assert_status(verify_request(new_as_context(), take_sent(l, AS_PEER)).status, ACE_OK);
    ck_assert_uint_eq(l->flash.size, ACE_RECORD_SIZE(16));
}
END_TEST

START_TEST(a_mistake_in_the_configuration_stops_the_start)
{
    ace_rs_config config = new_rs()->config;
    config.scope_count = 1;
    assert_status(smallest_start(config, NULL, START, text("")), ACE_BAD_SETUP);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_smallest_serves_a_client);
    tcase_add_test(tests, one_with_room_for_hashes_needs_its_as_and_asks_it);
    tcase_add_test(tests, a_mistake_in_the_configuration_stops_the_start);
}

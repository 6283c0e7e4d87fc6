#include <acecore/msg_server.h>
#include <string.h>

#include "support.h"

enum { SEED = 7, PLACES = 64, WAYS = 8, SHORT = 20, LONG = ACE_UNVERIFIED_LIMIT + 1 };

static const ace_peer HOME = {0, 1, 1, 0}, NEW_PORT = {0, 1, 2, 0}, ABROAD = {0, 2, 1, 0};

static ace_replies replies;

static ace_table table(uint32_t count, uint32_t ways)
{
    return (ace_table){reserve(count * sizeof(ace_place)), count, ways, 0};
}

static void set_up(void)
{
    replies = (ace_replies){table(PLACES, WAYS), table(PLACES, WAYS), table(PLACES, WAYS),
                            table(PLACES, WAYS)};
}

static ace_request_name protected_by(ace_peer from, unsigned kid, unsigned number)
{
    return ace_request_name_of(SEED, from, hex("4002 0001 94 0a%04x%02x ff aa", number, kid));
}

static bool is_recalled(int64_t now_ms, ace_request_name name)
{
    return ace_replies_recall(replies, now_ms, name).place != ACE_NOWHERE;
}

/* The size that is sent of a response with this one, and the Echo value in it. */
static ace_bytes challenge;

static uint32_t sent_of(uint32_t size, uint8_t secret, int64_t now_ms, ace_peer to, ace_bytes echo)
{
    uint8_t key[32] = {secret};
    ace_buffer out = room(size);
    memcpy(out.data, hex("6245 1234 'tk' ff").data, 7);
    uint32_t sent = ace_limit_amplification(key, now_ms, to, echo, size, out).size;
    challenge = ace_echo_challenge(ace_coap_read(written(out, sent)).message);
    if (sent != size)
        assert_bytes(written(out, 6), hex("6281 1234 'tk'"));
    return sent;
}

static uint32_t admitted(ace_table hosts, int64_t now_ms, ace_peer from, uint32_t tries)
{
    uint32_t count = 0;
    for (; tries > 0; tries--, from.port++)
        count += ace_share_admits(hosts, now_ms, from, 10);
    return count;
}

START_TEST(a_duplicate_is_recalled_for_the_exchange_lifetime)
{
    ace_request_name name = ace_request_name_of(SEED, HOME, hex("4002 0001"));
    ck_assert(!is_recalled(0, name));
    ace_reply_place kept = ace_replies_keep(replies, 0, name, false, ACE_POST, SHORT);
    ace_reply_place found = ace_replies_recall(replies, ACE_EXCHANGE_LIFETIME_MS - 1, name);
    ck_assert(found.kind == kept.kind && found.place == kept.place);
    ck_assert(!is_recalled(ACE_EXCHANGE_LIFETIME_MS, name));
    ck_assert(!is_recalled(0, ace_request_name_of(SEED, NEW_PORT, hex("4002 0001"))));
    ck_assert(!is_recalled(0, ace_request_name_of(SEED, HOME, hex("4002 0001 ff00"))));
}
END_TEST

START_TEST(no_flood_pushes_out_another_senders_request)
{
    ace_replies_keep(replies, 0, protected_by(HOME, 1, 0), true, ACE_POST, SHORT);
    for (unsigned n = 1; n < 20 * PLACES; n++) {
        ace_peer from = {0, 1, n, 0};
        ace_replies_keep(replies, n, protected_by(from, 1, n), true, ACE_GET, SHORT);
        ace_replies_keep(replies, n, protected_by(from, 2, n), true, ACE_POST, SHORT);
        ace_replies_keep(replies, n, protected_by(from, n % 256, n), false, ACE_POST, SHORT);
        ck_assert(is_recalled(n, protected_by(from, 2, n)));
    }
    ck_assert(is_recalled(INT64_C(20) * PLACES, protected_by(HOME, 1, 0)));
    ck_assert(is_recalled(INT64_C(20) * PLACES, protected_by(NEW_PORT, 1, 0)));
}
END_TEST

START_TEST(only_the_latest_unsafe_request_may_come_from_elsewhere)
{
    ace_replies_keep(replies, 0, protected_by(HOME, 1, 0), true, ACE_PUT, ACE_UNVERIFIED_LIMIT);
    ck_assert(is_recalled(0, protected_by(ABROAD, 1, 0)));
    ace_replies_keep(replies, 0, protected_by(HOME, 1, 1), true, ACE_PUT, LONG);
    ace_replies_keep(replies, 0, protected_by(HOME, 1, 2), true, ACE_GET, SHORT);
    ck_assert(is_recalled(0, protected_by(HOME, 1, 0)));
    ck_assert(!is_recalled(0, protected_by(NEW_PORT, 1, 0)));
    ck_assert(is_recalled(0, protected_by(HOME, 1, 1)));
    ck_assert(!is_recalled(0, protected_by(NEW_PORT, 1, 1)));
    ck_assert(!is_recalled(0, protected_by(ABROAD, 1, 1)));
    ck_assert(!is_recalled(0, protected_by(NEW_PORT, 1, 2)));
}
END_TEST

START_TEST(a_table_without_places_remembers_nothing)
{
    replies = (ace_replies){0};
    ace_request_name name = protected_by(HOME, 1, 0);
    ck_assert_uint_eq(ace_replies_keep(replies, 0, name, true, ACE_PUT, SHORT).place, ACE_NOWHERE);
    ck_assert(!is_recalled(0, name));
}
END_TEST

START_TEST(each_peer_counts_through_all_message_ids)
{
    ace_table counters = table(4, 0);
    uint16_t first = ace_message_id(counters, SEED, 0, HOME);
    for (uint32_t n = 1; n <= 0x10000; n++) {
        ace_message_id(counters, SEED, 0, (ace_peer){0, 2, n, 0});
        if (ace_message_id(counters, SEED, 0, HOME) != (uint16_t)(first + n))
            ck_abort_msg("ID %u is out of turn", n);
    }
}
END_TEST

START_TEST(echo_holds_for_one_address_and_a_while)
{
    int64_t then = 5 * (int64_t)ACE_ECHO_PERIOD_MS;
    ck_assert_uint_eq(sent_of(LONG - 1, 1, then, HOME, text("")), LONG - 1);
    ck_assert_uint_eq(sent_of(LONG, 1, then, HOME, text("")), 16);
    ace_bytes echo = challenge;
    ck_assert_uint_eq(sent_of(LONG, 1, then + ACE_ECHO_PERIOD_MS, HOME, echo), LONG);
    ck_assert_uint_eq(sent_of(LONG, 1, then + 2 * (int64_t)ACE_ECHO_PERIOD_MS, HOME, echo), 16);
    ck_assert_uint_eq(sent_of(LONG, 1, then, NEW_PORT, echo), 16);
    ck_assert_uint_eq(sent_of(LONG, 1, then, ABROAD, echo), 16);
    ck_assert_uint_eq(sent_of(LONG, 2, then, HOME, echo), 16);
    ck_assert_uint_eq(sent_of(LONG, 1, then, HOME, prefix(echo, ACE_ECHO_SIZE - 1)), 16);
}
END_TEST

START_TEST(hosts_share_a_rate_whatever_their_ports)
{
    ace_table hosts = table(4, 0);
    ck_assert_uint_eq(admitted(hosts, 1000, HOME, 10), 10);
    ck_assert_uint_eq(admitted(hosts, 2000, HOME, 11), 10);
    ck_assert_uint_eq(admitted(hosts, 3000, HOME, 99), 5);
    ck_assert_uint_eq(admitted(hosts, 3999, ABROAD, 5), 5);
    ck_assert_uint_eq(admitted(hosts, 4000, HOME, 99), 3);
    ck_assert_uint_eq(admitted(hosts, 6000, HOME, 99), 10);
}
END_TEST

START_TEST(a_separate_response_is_repeated_until_it_is_heard)
{
    ace_separates waiting = {table(2, 0), reserve(2 * sizeof(ace_timer))};
    uint32_t lost = ace_separate_sent(waiting, 0, HOME, 7, ACE_MAX_TRANSMISSIONS);
    uint32_t heard = ace_separate_sent(waiting, 0, ABROAD, 7, ACE_MAX_TRANSMISSIONS);
    ck_assert_uint_eq(ace_separate_heard(waiting, 0, NEW_PORT, 7), ACE_NOWHERE);
    ck_assert_uint_eq(ace_separate_heard(waiting, 0, ABROAD, 7), heard);
    int64_t first_ms = ace_separate_due(waiting, 0).next_ms;
    ck_assert(first_ms >= 2000 && first_ms <= 3000);
    for (uint32_t n = 1; n < ACE_MAX_TRANSMISSIONS; n++) {
        int64_t due_ms = first_ms * ((1 << n) - 1);
        ck_assert_uint_eq(ace_separate_due(waiting, due_ms - 1).place, ACE_NOWHERE);
        ace_separate_turn turn = ace_separate_due(waiting, due_ms);
        ck_assert(turn.place == lost && turn.is_last == (n == ACE_MAX_TRANSMISSIONS - 1));
    }
    ck_assert_int_eq(ace_separate_due(waiting, 0).next_ms, ACE_NEVER);
}
END_TEST

START_TEST(an_unverified_address_gets_few_repeats)
{
    ck_assert_uint_eq(ace_separate_transmissions(true, false, 66), 2);
    ck_assert_uint_eq(ace_separate_transmissions(true, false, 67), 1);
    ck_assert_uint_eq(ace_separate_transmissions(true, false, 133), 0);
    ck_assert_uint_eq(ace_separate_transmissions(true, true, 133), ACE_MAX_TRANSMISSIONS);
    ck_assert_uint_eq(ace_separate_transmissions(false, true, 133), 1);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, NULL);
    tcase_add_test(tests, a_duplicate_is_recalled_for_the_exchange_lifetime);
    tcase_add_test(tests, no_flood_pushes_out_another_senders_request);
    tcase_add_test(tests, only_the_latest_unsafe_request_may_come_from_elsewhere);
    tcase_add_test(tests, a_table_without_places_remembers_nothing);
    tcase_add_test(tests, each_peer_counts_through_all_message_ids);
    tcase_add_test(tests, echo_holds_for_one_address_and_a_while);
    tcase_add_test(tests, hosts_share_a_rate_whatever_their_ports);
    tcase_add_test(tests, a_separate_response_is_repeated_until_it_is_heard);
    tcase_add_test(tests, an_unverified_address_gets_few_repeats);
}

#include <acecore/msg_observers.h>

#include "support.h"

enum { CAPACITY = 4, SHARE = 3 };

static const ace_peer HOME = {0, 1, 1, 0}, AWAY = {0, 2, 1, 9};

static ace_observers list;

static void set_up(void)
{
    list = (ace_observers){reserve(CAPACITY * sizeof(ace_observer_entry)), CAPACITY, SHARE, 7};
}

static uint32_t add(ace_peer from, uint64_t owner, const char *token)
{
    return ace_observers_add(list, 0, from, owner, text(token));
}

/* Sends to whoever is next at this peer, and gives its number. */
static uint32_t send_next(ace_peer to, uint32_t what, uint16_t id)
{
    uint32_t number = ace_observers_next(list, to);
    ace_observers_sent(list, 0, number, what, id);
    return number;
}

static uint32_t notified(ace_peer to, const char *token, uint16_t id)
{
    uint32_t number = add(to, 1, token);
    ace_observers_offer(list, number);
    ck_assert_uint_eq(send_next(to, ACE_SENT_NOTIFICATION, id), number);
    return number;
}

START_TEST(a_peer_has_one_outstanding_and_its_observers_take_turns)
{
    uint32_t a = notified(HOME, "a", 1), b = add(HOME, 1, "b"), c = add(HOME, 1, "c");
    ace_observers_offer(list, b);
    ace_observers_offer(list, c);
    ck_assert_uint_eq(ace_observers_next(list, HOME), ACE_NOWHERE);
    ck_assert_uint_eq(ace_observers_heard(list, AWAY, false, 1).number, ACE_NOWHERE);
    ck_assert_uint_eq(ace_observers_heard(list, HOME, false, 2).number, ACE_NOWHERE);
    ck_assert(ace_observers_heard(list, HOME, false, 1).has_arrived);
    ace_observers_offer(list, a);
    ace_observers_drop(list, c);
    ck_assert_uint_eq(send_next(HOME, ACE_SENT_NOTIFICATION, 2), b);
    ck_assert(!ace_observers_heard(list, HOME, true, 2).has_arrived);
    ck_assert_uint_eq(ace_observers_find(list, HOME, text("b")), ACE_NOWHERE);
    ck_assert_uint_eq(ace_observers_next(list, HOME), a);
}
END_TEST

START_TEST(a_registration_replaces_its_own_and_keeps_its_token)
{
    uint8_t token[8];
    uint32_t number = notified(HOME, "12345678", 1);
    ck_assert_uint_eq(add(HOME, 2, "12345678"), number);
    ck_assert_int_eq(ace_observers_due(list, number), ACE_NEVER);
    assert_bytes(ace_observers_token(list, number, token), text("12345678"));
    ck_assert_uint_eq(add(HOME, 2, "123456789"), ACE_NOWHERE);
    ck_assert_uint_ne(ace_observers_add(list, 0, HOME, 2, hex("00")), add(HOME, 2, ""));
}
END_TEST

START_TEST(five_unanswered_transmissions_end_an_observation)
{
    uint32_t number = notified(HOME, "a", 1);
    for (uint16_t n = 2; n <= (uint16_t)ACE_MAX_TRANSMISSIONS; n++) {
        ck_assert(ace_observers_persist(list, number));
        ace_observers_sent(list, 0, number, n % 2 ? ACE_SENT_AGAIN : ACE_SENT_NOTIFICATION, n);
    }
    ck_assert(!ace_observers_persist(list, number));
    ck_assert_uint_eq(ace_observers_find(list, HOME, text("a")), ACE_NOWHERE);
}
END_TEST

START_TEST(a_late_ack_shows_life_and_a_late_reset_ends)
{
    uint32_t number = notified(HOME, "a", 1);
    for (uint16_t n = 2; n <= (uint16_t)ACE_MAX_TRANSMISSIONS; n++)
        ace_observers_sent(list, 0, number, ACE_SENT_NOTIFICATION, n);
    ck_assert(!ace_observers_heard(list, HOME, false, 4).has_arrived);
    ck_assert(ace_observers_persist(list, number));
    ace_observers_heard(list, HOME, true, 4);
    ck_assert_uint_eq(list.entries[number].phase, ACE_OBSERVER_FREE);
}
END_TEST

START_TEST(the_living_keep_their_places_and_the_unreachable_give_way)
{
    uint32_t living = add(HOME, 1, "a"), dead = add(AWAY, 1, "b");
    add(AWAY, 1, "c");
    ace_observers_unreachable(list, AWAY);
    ck_assert_uint_eq(add(HOME, 1, "d"), ACE_NOWHERE);
    ck_assert_uint_eq(send_next(HOME, ACE_SENT_PING, 1), living);
    ck_assert_uint_eq(send_next(AWAY, ACE_SENT_PING, 1), dead);
    ace_observers_unreachable(list, HOME);
    ace_observers_heard(list, HOME, true, 1);
    ck_assert_uint_eq(add(HOME, 1, "d"), ACE_NOWHERE);
    ck_assert_uint_eq(ace_observers_next(list, HOME), ACE_NOWHERE); /* it was pinged just now */
    ace_observers_unreachable(list, (ace_peer){0, 2, 1, 0});
    ck_assert_uint_eq(add(HOME, 1, "d"), dead);
    ck_assert_uint_eq(ace_observers_find(list, HOME, text("a")), living);
}
END_TEST

START_TEST(the_silent_give_way_in_a_full_list)
{
    uint32_t silent = notified(AWAY, "a", 1);
    add(HOME, 2, "b"), add(HOME, 2, "c"), add(HOME, 2, "d");
    for (int n = 0; n < 3; n++) {
        ck_assert_uint_eq(add(HOME, 3, "e"), ACE_NOWHERE);
        ace_observers_sent(list, 0, silent, ACE_SENT_AGAIN, 0);
    }
    ck_assert_uint_eq(add(HOME, 2, "e"), ACE_NOWHERE); /* it has its share */
    ck_assert_uint_eq(add(HOME, 3, "e"), silent);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, NULL);
    tcase_add_test(tests, a_peer_has_one_outstanding_and_its_observers_take_turns);
    tcase_add_test(tests, a_registration_replaces_its_own_and_keeps_its_token);
    tcase_add_test(tests, five_unanswered_transmissions_end_an_observation);
    tcase_add_test(tests, a_late_ack_shows_life_and_a_late_reset_ends);
    tcase_add_test(tests, the_living_keep_their_places_and_the_unreachable_give_way);
    tcase_add_test(tests, the_silent_give_way_in_a_full_list);
}

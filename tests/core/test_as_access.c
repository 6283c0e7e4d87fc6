/* What an AS decides from its records, and how counters go on after a restart. */
#include <acecore/as_access.h>
#include <acecore/as_numbers.h>
#include <acecore/oscore_restart.h>

#include "support.h"

static const ace_token_life LIVE = {.parties = {1, 2}, .expires = 100, .usable_until = 200};
static const ace_bytes KEY = ACE_LITERAL("key"), OTHER_KEY = ACE_LITERAL("kez");

START_TEST(a_dtls_key_counts_only_with_its_profile)
{
    ace_registration device = {.number = 1, .psk = true};
    ck_assert(ace_as_admit(device, ACE_SHOWS_CONTEXT).status == ACE_OK);
    ck_assert(ace_as_admit(device, ACE_SHOWS_PUBLIC_KEY).status == ACE_INVALID_CLIENT);
    device.rpk = true;
    ace_as_admission by_psk = ace_as_admit(device, ACE_SHOWS_PSK);
    ck_assert(by_psk.status == ACE_OK && !by_psk.proves_key);
    ck_assert(ace_as_admit(device, ACE_SHOWS_PUBLIC_KEY).proves_key);
    device.is_group = true;
    ck_assert(ace_as_admit(device, ACE_SHOWS_PUBLIC_KEY).status == ACE_INVALID_CLIENT);
    ck_assert(ace_as_admit((ace_registration){0}, ACE_SHOWS_CONTEXT).status == ACE_INVALID_CLIENT);
}
END_TEST

START_TEST(only_a_sole_audience_is_the_default)
{
    int64_t so_far = ace_as_default_audience(ace_as_default_audience(0, 2), 2);
    ck_assert_int_eq(so_far, 2);
    so_far = ace_as_default_audience(so_far, 3);
    ck_assert_int_eq(ace_as_default_audience(so_far, 3), ACE_SEVERAL_AUDIENCES);
}
END_TEST

START_TEST(an_earlier_token_vouches_until_it_expires)
{
    ace_token_life revoked = LIVE;
    revoked.revoked = true;
    ck_assert(ace_as_vouches(LIVE, LIVE.parties, 99) && !ace_as_vouches(LIVE, LIVE.parties, 100));
    ck_assert(!ace_as_vouches(revoked, LIVE.parties, 0));
    ck_assert(!ace_as_vouches(LIVE, (ace_parties){3, 2}, 0));
    ck_assert(!ace_as_vouches(LIVE, (ace_parties){1, 3}, 0));
}
END_TEST

START_TEST(a_revocation_takes_in_what_may_be_in_use)
{
    ace_revocation_order of_client = {.parties = {1, 0}}, of_key = {{1, 2}, true, KEY};
    ck_assert(ace_as_revokes(of_client, LIVE, KEY, 199));
    ck_assert(!ace_as_revokes(of_client, LIVE, KEY, 200));
    ck_assert(!ace_as_revokes((ace_revocation_order){.parties = {0, 1}}, LIVE, KEY, 0));
    ck_assert(ace_as_revokes(of_key, LIVE, KEY, 0) && !ace_as_revokes(of_key, LIVE, OTHER_KEY, 0));
}
END_TEST

START_TEST(an_exi_token_ends_a_week_after_a_later_one)
{
    ace_token_life open = LIVE;
    open.usable_until = ace_as_usable_until(true, open.expires);
    ck_assert(ace_as_may_be_in_use(open, INT64_MAX - 1));
    ck_assert_int_eq(ace_as_close_end(open, 150), 150 + 7 * 86400);
    ck_assert_int_eq(ace_as_close_end(open, 50), 100 + 7 * 86400);
    ck_assert_int_eq(ace_as_close_end(open, INT64_MAX - 1), ACE_OPEN_END);
    ck_assert_int_eq(ace_as_close_end(LIVE, 150), 200);
    ck_assert_int_eq(ace_as_end_on_removal(open, 1), ACE_OPEN_END);
    ck_assert_int_eq(ace_as_end_on_removal(open, 2), 100);
}
END_TEST

START_TEST(only_the_parties_and_members_learn_of_a_token)
{
    ck_assert(ace_as_sees_hash(1, LIVE.parties, false) && ace_as_sees_hash(2, LIVE.parties, false));
    ck_assert(!ace_as_sees_hash(3, LIVE.parties, false) && ace_as_sees_hash(3, LIVE.parties, true));
    ace_token_record record = {.found = true, .audience = KEY};
    ace_device server = {OTHER_KEY, false}, client = {OTHER_KEY, true};
    ck_assert_ptr_eq(ace_as_asker(server, true, record).name.data, KEY.data);
    ck_assert_ptr_eq(ace_as_asker(server, false, record).name.data, OTHER_KEY.data);
    ck_assert_ptr_eq(ace_as_asker(client, true, record).name.data, OTHER_KEY.data);
}
END_TEST

START_TEST(a_server_joins_fifteen_groups_and_one_with_an_anchor)
{
    ace_candidate server = {.is_certified = true, .group_count = 14};
    ck_assert(ace_as_may_join(server) == ACE_MAY_JOIN);
    server.group_count++;
    ck_assert(ace_as_may_join(server) == ACE_JOIN_TOO_MANY);
    server.group_has_anchor = true;
    ck_assert(ace_as_may_join(server) == ACE_JOIN_CERTIFIED);
}
END_TEST

START_TEST(a_bound_is_stored_before_its_number_is_used)
{
    ck_assert_uint_eq(ace_oscore_bound_to_store(9, 10, 0), 10);
    ck_assert_uint_eq(ace_oscore_bound_to_store(10, 10, 0), 10 + 4096);
    ck_assert_uint_eq(ace_oscore_bound_to_store(10, 10, 11), 10 + 128);
    ck_assert_uint_eq(ace_oscore_bound_to_store(10, 10, 1000), 1000);
    ace_window window = ace_oscore_resume_window(10);
    ck_assert_uint_eq(ace_oscore_received_to_store(window, 10), 10);
    window.top++;
    ck_assert_uint_eq(ace_oscore_received_to_store(window, 10), 11);
}
END_TEST

START_TEST(counters_from_a_backup_never_go_back)
{
    ck_assert_int_eq(ace_as_restore_sequence((ace_clocked_sequence){5, 0}, 1000).next, 1000);
    ace_clocked_sequence ahead = ace_as_restore_sequence((ace_clocked_sequence){1001, 0}, 1000);
    ck_assert_int_eq(ahead.next, 2001);
    ck_assert_int_eq(ace_as_restore_sequence(ahead, 1500).next, 2501);
    ck_assert_int_eq(ace_as_restore_sequence((ace_clocked_sequence){5, INT64_MIN}, 1000).next,
                     ACE_SEQUENCE_END);
    ck_assert_int_eq(ace_as_restore_token_numbers(5, false, 1024), 1 << 20);
    ck_assert_int_eq(ace_as_restore_token_numbers(5, true, 1024), 5);
    ck_assert_int_eq(ace_as_restore_token_numbers(INT64_MAX, false, 1024), INT64_MAX);
    ck_assert_uint_eq(ace_as_next_token_number(ACE_LAST_TOKEN_NUMBER - 1), ACE_LAST_TOKEN_NUMBER);
    ck_assert_uint_eq(ace_as_next_token_number(ACE_LAST_TOKEN_NUMBER), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_dtls_key_counts_only_with_its_profile);
    tcase_add_test(tests, only_a_sole_audience_is_the_default);
    tcase_add_test(tests, an_earlier_token_vouches_until_it_expires);
    tcase_add_test(tests, a_revocation_takes_in_what_may_be_in_use);
    tcase_add_test(tests, an_exi_token_ends_a_week_after_a_later_one);
    tcase_add_test(tests, only_the_parties_and_members_learn_of_a_token);
    tcase_add_test(tests, a_server_joins_fifteen_groups_and_one_with_an_anchor);
    tcase_add_test(tests, a_bound_is_stored_before_its_number_is_used);
    tcase_add_test(tests, counters_from_a_backup_never_go_back);
}

#include <acecore/msg_client.h>

#include "support.h"

enum { TOKEN = 0x61626364, ID = 7, TIMEOUT_MS = 1000 };

static ace_request_plan plan;
static ace_requester requester;
static ace_bytes datagram;

static uint32_t next(uint16_t id, int64_t now_ms)
{
    ace_sending due = ace_requester_next(requester, plan, id, now_ms);
    requester = due.requester;
    datagram = due.datagram;
    return due.verdict;
}

static void start(const char *options)
{
    plan = (ace_request_plan){.request = {.code = ACE_GET, .options = hex("%s", options)},
                              .ack_timeout_ms = TIMEOUT_MS,
                              .answers_echo = true,
                              .datagram = room(100),
                              .options = room(100),
                              .echo = room(ACE_MAX_ECHO),
                              .gathering = {room(100), room(100)}};
    requester = ace_requester_start((ace_requester){0}, plan.request, (ace_block_sizes){0}, TOKEN);
    ck_assert_uint_eq(next(ID, 0), ACE_ASK_SEND);
}

static ace_message message_of(const char *digits)
{
    ace_parsed parsed = ace_coap_read(hex("%s", digits));
    assert_status(parsed.status, ACE_OK);
    return parsed.message;
}

static uint32_t hear(const char *digits)
{
    ace_hearing heard = ace_requester_receive(requester, plan, message_of(digits));
    requester = heard.requester;
    return heard.turn.verdict;
}

START_TEST(retransmits_four_times_and_gives_up)
{
    start("");
    for (int i = 0; i < 4; i++) {
        int64_t due_ms = requester.retry.due_ms;
        ck_assert_uint_eq(next(9, due_ms - 1), ACE_ASK_WAIT);
        ck_assert_uint_eq(next(9, due_ms), ACE_ASK_SEND);
        assert_bytes(datagram, hex("44010007 61626364"));
    }
    ck_assert_uint_eq(next(9, requester.retry.due_ms), ACE_ASK_SILENCE);
}
END_TEST

START_TEST(waits_for_a_separate_response_after_an_empty_ack)
{
    start("");
    ck_assert_uint_eq(hear("60000007"), ACE_ASK_WAIT);
    ck_assert_uint_eq(next(9, 1000000), ACE_ASK_WAIT);
    ck_assert_uint_eq(hear("44450100 61626364"), ACE_ASK_DONE);
}
END_TEST

static const struct {
    const char *message;
    uint32_t verdict;
} HEARD[] = {
    {"64450007 61626364", ACE_ASK_DONE},
    {"54450008 61626364", ACE_ASK_DONE},
    {"64450007 61626364 90 e0fee7", ACE_ASK_CRITICAL},
    {"64450007 61626364 90 e0fee6", ACE_ASK_DONE},
    {"64450007 61626364 d11208", ACE_ASK_CRITICAL},
    {"64450007 61626364 10", ACE_ASK_CRITICAL},
    {"70000007", ACE_ASK_RESET},
    {"70000008", ACE_ASK_UNRELATED},
    {"60000008", ACE_ASK_UNRELATED},
    {"40000007", ACE_ASK_UNRELATED},
    {"64450008 61626364", ACE_ASK_UNRELATED},
    {"64450007 61626365", ACE_ASK_UNRELATED},
    {"65450007 0061626364", ACE_ASK_UNRELATED},
    {"44010007 61626364", ACE_ASK_UNRELATED},
    {"44600007 61626364", ACE_ASK_UNRELATED},
};

START_TEST(only_a_matching_message_counts)
{
    start("");
    ck_assert_uint_eq(hear(HEARD[_i].message), HEARD[_i].verdict);
}
END_TEST

START_TEST(answers_two_challenges_under_an_observations_token)
{
    start("60");
    ck_assert_uint_eq(hear("64810007 61626364 d1ef01"), ACE_ASK_SEND);
    ck_assert_uint_eq(next(8, 0), ACE_ASK_SEND);
    assert_bytes(datagram, hex("44010008 61626364 60 d1e901"));
    ck_assert_uint_eq(hear("64810008 61626364 d1ef02"), ACE_ASK_SEND);
    ck_assert_uint_eq(next(9, 0), ACE_ASK_SEND);
    assert_bytes(datagram, hex("44010009 61626364 60 d1e902"));
    ck_assert_uint_eq(hear("64810009 61626364 d1ef03"), ACE_ASK_DONE);
}
END_TEST

static ace_receipt assert_receipt(ace_receipt last, const char *message, bool accepted,
                                  const char *expected)
{
    ace_receipt receipt = ace_receipt_for(last, message_of(message), accepted);
    assert_bytes(((ace_bytes){receipt.datagram, receipt.is_due ? 4 : 0}), hex("%s", expected));
    return receipt;
}

START_TEST(acknowledges_what_was_accepted_and_its_duplicate)
{
    ace_receipt last = assert_receipt((ace_receipt){0}, "40450000", false, "70000000");
    last = assert_receipt(last, "40450102", true, "60000102");
    last = assert_receipt(last, "40450103", false, "70000103");
    last = assert_receipt(last, "50450104 60", false, "70000104");
    last = assert_receipt(last, "50450105 60", true, "");
    last = assert_receipt(last, "60450106", false, "");
    assert_receipt(last, "40450102", false, "60000102");
}
END_TEST

START_TEST(repeats_nothing_unsafe_in_silence)
{
    ck_assert_uint_eq(ace_repetition(ACE_GET, true, true), ACE_REPEAT_FREELY);
    ck_assert_uint_eq(ace_repetition(ACE_POST, false, true), ACE_REPEAT_FREELY);
    ck_assert_uint_eq(ace_repetition(ACE_PUT, true, true), ACE_REPEAT_OPENLY);
    ck_assert_uint_eq(ace_repetition(ACE_POST, true, false), ACE_REPEAT_OPENLY);
    ck_assert_uint_eq(ace_repetition(ACE_POST, true, true), ACE_REPEAT_NEVER);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, retransmits_four_times_and_gives_up);
    tcase_add_test(tests, waits_for_a_separate_response_after_an_empty_ack);
    tcase_add_loop_test(tests, only_a_matching_message_counts, 0, COUNT(HEARD));
    tcase_add_test(tests, answers_two_challenges_under_an_observations_token);
    tcase_add_test(tests, acknowledges_what_was_accepted_and_its_duplicate);
    tcase_add_test(tests, repeats_nothing_unsafe_in_silence);
}

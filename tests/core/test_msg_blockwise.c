#include <acecore/msg_client.h>

#include "support.h"

#define A "aaaaaaaaaaaaaaaa"
#define B "bbbbbbbbbbbbbbbb"

/* An ETag, and then the head of a one-byte Block2. */
#define TAGGED(etag) "41" etag "d106"
#define BLOCK1 "d10e"

static ace_blockwise blocks;
static uint8_t body[40], first_options[40], request_options[80];
static ace_message whole, request, response;

static void cut_request(void)
{
    ace_parsed due = ace_blockwise_next(blocks, whole, text(""), (ace_buffer){request_options, 80});
    assert_status(due.status, ACE_OK);
    request = due.message;
}

static void start(uint32_t method, const char *payload, uint32_t size)
{
    whole = (ace_message){.code = method, .options = hex("605178"), .payload = text(payload)};
    blocks = ace_blockwise_start(whole, (ace_block_sizes){.send = size});
    cut_request();
}

static uint32_t answer(uint32_t code, const char *options, const char *payload)
{
    ace_message given = {.code = code, .options = hex("%s", options), .payload = text(payload)};
    ace_gathering rooms = {{body, sizeof body}, {first_options, sizeof first_options}};
    ace_block_turn turn = ace_blockwise_take(blocks, whole, given, rooms);
    blocks = turn.blocks;
    response = turn.response;
    if (turn.verdict == ACE_ASK_SEND)
        cut_request();
    return turn.verdict;
}

static int64_t sent(uint32_t option)
{
    return ace_option_uint(request.options, option);
}

START_TEST(leaves_a_short_exchange_alone)
{
    start(ACE_PUT, A, 16);
    assert_bytes(request.options, hex("605178"));
    assert_bytes(request.payload, text(A));
    ck_assert_int_eq(answer(ACE_CHANGED, "", "ok"), ACE_ASK_DONE);
    assert_bytes(response.payload, text("ok"));
}
END_TEST

START_TEST(sends_in_the_servers_size_and_fetches_the_response)
{
    start(ACE_POST, A A B "end", 32);
    int64_t tag = sent(ACE_OPTION_REQUEST_TAG);
    ck_assert(tag >= 0 && sent(ACE_OPTION_BLOCK1) == 0x09 && sent(ACE_OPTION_SIZE1) == 51);
    ck_assert_int_eq(answer(ACE_CODE_CONTINUE, BLOCK1 "08", ""), ACE_ASK_SEND);
    ck_assert_int_eq(sent(ACE_OPTION_BLOCK1), 0x28);
    assert_bytes(request.payload, text(B));
    ck_assert_int_eq(answer(ACE_CODE_CONTINUE, BLOCK1 "2e", ""), ACE_ASK_SEND);
    ck_assert_int_eq(sent(ACE_OPTION_BLOCK1), 0x30);
    assert_bytes(request.payload, text("end"));

    ck_assert_int_eq(answer(ACE_CHANGED, "d10a084130", A), ACE_ASK_SEND);
    ck_assert(sent(ACE_OPTION_BLOCK1) < 0 && sent(ACE_OPTION_BLOCK2) == 0x10);
    ck_assert(sent(ACE_OPTION_REQUEST_TAG) == tag && sent(ACE_OPTION_OBSERVE) < 0);
    ck_assert_uint_eq(request.payload.size, 0);
    ck_assert_int_eq(answer(ACE_CHANGED, "d10a10", "!"), ACE_ASK_DONE);
    assert_bytes(response.payload, text(A "!"));
    ck_assert_uint_eq(response.options.size, 0);
}
END_TEST

START_TEST(takes_the_hint_of_a_smaller_size)
{
    start(ACE_PUT, A B, 1024);
    ck_assert_int_eq(answer(ACE_CODE_TOO_LARGE, "d00e", ""), ACE_ASK_SEND);
    ck_assert_int_eq(sent(ACE_OPTION_BLOCK1), 0x08);
    ck_assert_int_eq(answer(ACE_CODE_TOO_LARGE, "d00e", ""), ACE_ASK_DONE);
}
END_TEST

START_TEST(takes_no_success_for_part_of_a_payload)
{
    start(ACE_PUT, A B, 16);
    ck_assert_int_eq(answer(ACE_CHANGED, "", ""), ACE_ASK_UNACKNOWLEDGED);
    ck_assert_int_eq(answer(ACE_CODE_CONTINUE, BLOCK1 "18", ""), ACE_ASK_UNACKNOWLEDGED);
    ck_assert_int_eq(answer(ACE_CODE_CONTINUE, BLOCK1 "08", ""), ACE_ASK_SEND);
    ck_assert_int_eq(answer(ACE_CODE_CONTINUE, BLOCK1 "18", ""), ACE_ASK_WANTS_MORE);
}
END_TEST

START_TEST(sends_again_under_a_new_tag_but_not_forever)
{
    start(ACE_PUT, A B, 16);
    for (int i = 0; i < ACE_MAX_RESTARTS; i++) {
        int64_t tag = sent(ACE_OPTION_REQUEST_TAG);
        ck_assert_int_eq(answer(ACE_CODE_CONTINUE, BLOCK1 "08", ""), ACE_ASK_SEND);
        ck_assert_int_eq(answer(ACE_CODE_INCOMPLETE, "", ""), ACE_ASK_SEND);
        ck_assert(sent(ACE_OPTION_BLOCK1) == 0x08 && sent(ACE_OPTION_REQUEST_TAG) != tag);
    }
    ck_assert_int_eq(answer(ACE_CODE_CONTINUE, BLOCK1 "08", ""), ACE_ASK_SEND);
    ck_assert_int_eq(answer(ACE_CODE_INCOMPLETE, "", ""), ACE_ASK_LOST);
}
END_TEST

static const struct {
    uint32_t code;
    const char *options;
} CHANGES[] = {
    {ACE_CONTENT, TAGGED("02") "10"}, {ACE_CONTENT, "d10a10"},
    {ACE_CONTENT, "41018132b110"},    {ACE_CONTENT, "4101"},
    {ACE_CODE_BAD_REQUEST, ""},       {ACE_CODE_INCOMPLETE, ""},
};

START_TEST(fetches_again_after_a_change)
{
    start(ACE_GET, "", 16);
    ck_assert_int_eq(answer(ACE_CONTENT, TAGGED("01") "08", A), ACE_ASK_SEND);
    ck_assert_int_eq(answer(CHANGES[_i].code, CHANGES[_i].options, "x"), ACE_ASK_SEND);
    ck_assert_int_eq(sent(ACE_OPTION_BLOCK2), 0);
    ck_assert_int_eq(answer(ACE_CONTENT, TAGGED("02") "08", B), ACE_ASK_SEND);
    ck_assert_int_eq(answer(ACE_CONTENT, TAGGED("02") "10", "y"), ACE_ASK_DONE);
    assert_bytes(response.payload, text(B "y"));
}
END_TEST

START_TEST(never_repeats_a_post_for_its_response)
{
    start(ACE_POST, "", 16);
    ck_assert_int_eq(answer(ACE_CONTENT, TAGGED("01") "08", A), ACE_ASK_SEND);
    ck_assert_int_eq(answer(ACE_CONTENT, TAGGED("02") "10", "x"), ACE_ASK_CHANGED);
}
END_TEST

START_TEST(passes_on_a_refusal_in_the_middle)
{
    start(ACE_GET, "", 16);
    ck_assert_int_eq(answer(ACE_CONTENT, TAGGED("01") "08", A), ACE_ASK_SEND);
    ck_assert_int_eq(answer(ACE_CODE(4, 3), "", ""), ACE_ASK_DONE);
    ck_assert(response.code == ACE_CODE(4, 3) && response.payload.size == 0);
}
END_TEST

START_TEST(refuses_misplaced_blocks)
{
    start(ACE_GET, "", 16);
    ck_assert_int_eq(answer(ACE_CONTENT, "d10a18", A), ACE_ASK_MISPLACED);
    ck_assert_int_eq(answer(ACE_CONTENT, "d10a08", ""), ACE_ASK_MISPLACED);
    ck_assert_int_eq(answer(ACE_CONTENT, "d10a07", A), ACE_ASK_BAD_BLOCK);
    ck_assert_int_eq(answer(ACE_CONTENT, "d10a08", A), ACE_ASK_SEND);
    ck_assert_int_eq(answer(ACE_CONTENT, "d10a08", A), ACE_ASK_MISPLACED);
    ck_assert_int_eq(answer(ACE_CONTENT, "d30afffff6", A), ACE_ASK_MISPLACED);
}
END_TEST

START_TEST(bounds_the_response)
{
    start(ACE_GET, "", 16);
    ck_assert_int_eq(answer(ACE_CONTENT, "d10a09", A B), ACE_ASK_SEND);
    ck_assert_int_eq(answer(ACE_CONTENT, "d10a11", "123456789"), ACE_ASK_TOO_LARGE);
    ck_assert_int_eq(answer(ACE_CONTENT, "d10a11", "12345678"), ACE_ASK_DONE);
    assert_bytes(response.payload, text(A B "12345678"));
}
END_TEST

/* Size1, the size that was sent in, and the first Block1 that follows, or -1 if the 4.13 is final. */
static const struct {
    const char *options;
    uint32_t size;
    int64_t block1;
} HINTS[] = {{"d12f20", 0, 0x09},  {"d12f1f", 1024, 0x08}, {"d02f", 0, 0x08},  {"d12fff", 0, 0x09},
             {"d12f10", 32, 0x08}, {"d12f20", 32, -1},     {"d12f01", 16, -1}, {"", 0, -1}};

START_TEST(takes_size1_as_a_hint_to_send_blocks)
{
    start(ACE_PUT, A B A, HINTS[_i].size);
    uint32_t verdict = answer(ACE_CODE_TOO_LARGE, HINTS[_i].options, "");
    ck_assert_uint_eq(verdict, HINTS[_i].block1 < 0 ? ACE_ASK_DONE : ACE_ASK_SEND);
    if (verdict == ACE_ASK_DONE)
        return;
    ck_assert_int_eq(sent(ACE_OPTION_BLOCK1), HINTS[_i].block1);
    ck_assert_uint_eq(answer(ACE_CODE_TOO_LARGE, HINTS[_i].options, ""), ACE_ASK_DONE);
}
END_TEST

START_TEST(keeps_each_message_within_a_limit)
{
    uint32_t limit = 56 + (uint32_t)_i;
    start(ACE_PUT, A B A B A B A B, 1024);
    blocks = ace_blockwise_fit(blocks, whole, limit);
    cut_request();
    request.token = text("four");
    ck_assert_uint_ge(request.payload.size, ACE_MIN_BLOCK);
    assert_status(ace_coap_write(request, room(limit)).status, ACE_OK);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, takes_size1_as_a_hint_to_send_blocks, 0, COUNT(HINTS));
    tcase_add_loop_test(tests, keeps_each_message_within_a_limit, 0, 120);
    tcase_add_test(tests, leaves_a_short_exchange_alone);
    tcase_add_test(tests, sends_in_the_servers_size_and_fetches_the_response);
    tcase_add_test(tests, takes_the_hint_of_a_smaller_size);
    tcase_add_test(tests, takes_no_success_for_part_of_a_payload);
    tcase_add_test(tests, sends_again_under_a_new_tag_but_not_forever);
    tcase_add_loop_test(tests, fetches_again_after_a_change, 0, COUNT(CHANGES));
    tcase_add_test(tests, never_repeats_a_post_for_its_response);
    tcase_add_test(tests, passes_on_a_refusal_in_the_middle);
    tcase_add_test(tests, refuses_misplaced_blocks);
    tcase_add_test(tests, bounds_the_response);
}

#include <string.h>

#include "services/transport/block_client.h"
#include "support.h"

#define A "aaaaaaaaaaaaaaaa"
#define B "bbbbbbbbbbbbbbbb"

/* An ETag, and then the head of a one-byte Block2. */
#define TAGGED(etag) "41" etag "d106"
#define BLOCK1 "d10e"

static block_client client;
static uint8_t body[40];
static ace_message request, response;
static problem why;

static void start(uint32_t method, const char *payload, uint32_t size)
{
    ace_message whole = {.code = method, .options = hex("605178"), .payload = text_bytes(payload)};
    block_client_start(&client, whole, (block_sizes){.send = size}, BUFFER_OF(body));
    ck_assert(block_client_next(&client, &request, &why));
}

static block_progress answer(uint32_t code, const char *options, const char *payload)
{
    response = (ace_message){.code = code, .options = hex(options), .payload = text_bytes(payload)};
    block_progress progress = block_client_take(&client, &response, &why);
    if (progress == BLOCK_GO_ON)
        ck_assert(block_client_next(&client, &request, &why));
    return progress;
}

static int64_t sent(uint32_t option)
{
    return ace_option_uint(request.options, option);
}

START_TEST(leaves_a_short_exchange_alone)
{
    start(ACE_PUT, A, 16);
    assert_bytes(request.options, hex("605178"));
    assert_bytes(request.payload, text_bytes(A));
    ck_assert_int_eq(answer(ACE_CHANGED, "", "ok"), BLOCK_DONE);
    assert_bytes(response.payload, text_bytes("ok"));
}
END_TEST

START_TEST(sends_in_the_servers_size_and_fetches_the_response)
{
    start(ACE_POST, A A B "end", 32);
    int64_t tag = sent(OPTION_REQUEST_TAG);
    ck_assert(tag >= 0 && sent(ACE_OPTION_BLOCK1) == 0x09 && sent(ACE_OPTION_SIZE1) == 51);
    ck_assert_int_eq(answer(CODE_CONTINUE, BLOCK1 "08", ""), BLOCK_GO_ON);
    ck_assert_int_eq(sent(ACE_OPTION_BLOCK1), 0x28);
    assert_bytes(request.payload, text_bytes(B));
    ck_assert_int_eq(answer(CODE_CONTINUE, BLOCK1 "2e", ""), BLOCK_GO_ON);
    ck_assert_int_eq(sent(ACE_OPTION_BLOCK1), 0x30);
    assert_bytes(request.payload, text_bytes("end"));

    ck_assert_int_eq(answer(ACE_CHANGED, "d10a084130", A), BLOCK_GO_ON);
    ck_assert(sent(ACE_OPTION_BLOCK1) < 0 && sent(ACE_OPTION_BLOCK2) == 0x10);
    ck_assert(sent(OPTION_REQUEST_TAG) == tag && sent(ACE_OPTION_OBSERVE) < 0);
    ck_assert_uint_eq(request.payload.size, 0);
    ck_assert_int_eq(answer(ACE_CHANGED, "d10a10", "!"), BLOCK_DONE);
    assert_bytes(response.payload, text_bytes(A "!"));
    ck_assert_uint_eq(response.options.size, 0);
}
END_TEST

START_TEST(takes_the_hint_of_a_smaller_size)
{
    start(ACE_PUT, A B, 1024);
    ck_assert_int_eq(answer(CODE_TOO_LARGE, "d00e", ""), BLOCK_GO_ON);
    ck_assert_int_eq(sent(ACE_OPTION_BLOCK1), 0x08);
    ck_assert_int_eq(answer(CODE_TOO_LARGE, "d00e", ""), BLOCK_DONE);
}
END_TEST

START_TEST(takes_no_success_for_part_of_a_payload)
{
    start(ACE_PUT, A B, 16);
    ck_assert_int_eq(answer(ACE_CHANGED, "", ""), BLOCK_FAILED);
    ck_assert_int_eq(answer(CODE_CONTINUE, BLOCK1 "18", ""), BLOCK_FAILED);
    ck_assert_int_eq(answer(CODE_CONTINUE, BLOCK1 "08", ""), BLOCK_GO_ON);
    ck_assert_int_eq(answer(CODE_CONTINUE, BLOCK1 "18", ""), BLOCK_FAILED);
}
END_TEST

START_TEST(sends_again_under_a_new_tag_but_not_forever)
{
    start(ACE_PUT, A B, 16);
    for (int i = 0; i < BLOCK_MAX_RESTARTS; i++) {
        int64_t tag = sent(OPTION_REQUEST_TAG);
        ck_assert_int_eq(answer(CODE_CONTINUE, BLOCK1 "08", ""), BLOCK_GO_ON);
        ck_assert_int_eq(answer(CODE_INCOMPLETE, "", ""), BLOCK_GO_ON);
        ck_assert(sent(ACE_OPTION_BLOCK1) == 0x08 && sent(OPTION_REQUEST_TAG) != tag);
    }
    ck_assert_int_eq(answer(CODE_CONTINUE, BLOCK1 "08", ""), BLOCK_GO_ON);
    ck_assert_int_eq(answer(CODE_INCOMPLETE, "", ""), BLOCK_FAILED);
}
END_TEST

static const struct {
    uint32_t code;
    const char *options;
} CHANGES[] = {
    {ACE_CONTENT, TAGGED("02") "10"}, {ACE_CONTENT, "d10a10"},
    {ACE_CONTENT, "41018132b110"},    {ACE_CONTENT, "4101"},
    {CODE_BAD_REQUEST, ""},           {CODE_INCOMPLETE, ""},
};

START_TEST(fetches_again_after_a_change)
{
    start(ACE_GET, "", 16);
    ck_assert_int_eq(answer(ACE_CONTENT, TAGGED("01") "08", A), BLOCK_GO_ON);
    ck_assert_int_eq(answer(CHANGES[_i].code, CHANGES[_i].options, "x"), BLOCK_GO_ON);
    ck_assert_int_eq(sent(ACE_OPTION_BLOCK2), 0);
    ck_assert_int_eq(answer(ACE_CONTENT, TAGGED("02") "08", B), BLOCK_GO_ON);
    ck_assert_int_eq(answer(ACE_CONTENT, TAGGED("02") "10", "y"), BLOCK_DONE);
    assert_bytes(response.payload, text_bytes(B "y"));
}
END_TEST

START_TEST(never_repeats_a_post_for_its_response)
{
    start(ACE_POST, "", 16);
    ck_assert_int_eq(answer(ACE_CONTENT, TAGGED("01") "08", A), BLOCK_GO_ON);
    ck_assert_int_eq(answer(ACE_CONTENT, TAGGED("02") "10", "x"), BLOCK_FAILED);
}
END_TEST

START_TEST(passes_on_a_refusal_in_the_middle)
{
    start(ACE_GET, "", 16);
    ck_assert_int_eq(answer(ACE_CONTENT, TAGGED("01") "08", A), BLOCK_GO_ON);
    ck_assert_int_eq(answer(ACE_CODE(4, 3), "", ""), BLOCK_DONE);
    ck_assert(response.code == ACE_CODE(4, 3) && response.payload.size == 0);
}
END_TEST

START_TEST(refuses_misplaced_blocks)
{
    start(ACE_GET, "", 16);
    ck_assert_int_eq(answer(ACE_CONTENT, "d10a18", A), BLOCK_FAILED);
    ck_assert_int_eq(answer(ACE_CONTENT, "d10a08", ""), BLOCK_FAILED);
    ck_assert_int_eq(answer(ACE_CONTENT, "d10a07", A), BLOCK_FAILED);
    ck_assert_int_eq(answer(ACE_CONTENT, "d10a08", A), BLOCK_GO_ON);
    ck_assert_int_eq(answer(ACE_CONTENT, "d10a08", A), BLOCK_FAILED);
    ck_assert_int_eq(answer(ACE_CONTENT, "d30afffff6", A), BLOCK_FAILED);
}
END_TEST

START_TEST(bounds_the_response)
{
    start(ACE_GET, "", 16);
    ck_assert_int_eq(answer(ACE_CONTENT, "d10a09", A B), BLOCK_GO_ON);
    ck_assert_int_eq(answer(ACE_CONTENT, "d10a11", "123456789"), BLOCK_FAILED);
    ck_assert_ptr_nonnull(strstr(why.text, "larger than 40"));
    ck_assert_int_eq(answer(ACE_CONTENT, "d10a11", "12345678"), BLOCK_DONE);
    assert_bytes(response.payload, text_bytes(A B "12345678"));
}
END_TEST

void add_tests(TCase *tests)
{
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

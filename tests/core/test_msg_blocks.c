#include <acecore/msg_blocks.h>

#include "support.h"

enum { COMPLETE = 0, PLACES = 4, SHARE = 2, LIMIT = 100, SERVER_SIZE = 32 };

#define A "aaaaaaaaaaaaaaaa"
#define B "bbbbbbbbbbbbbbbb"
#define C "cccccccccccccccc"

static ace_transfers transfers;
static int64_t now_ms;
static ace_message request, response;
static ace_passage taken;

static ace_shelf shelf(void)
{
    ace_table table = {reserve(PLACES * sizeof(ace_place)), PLACES, 0, SHARE};
    return (ace_shelf){table, reserve((size_t)PLACES * LIMIT), LIMIT};
}

static void set_up(void)
{
    transfers = (ace_transfers){shelf(), shelf(), shelf(), 7};
    now_ms = 0;
    request = (ace_message){.code = ACE_PUT};
}

static ace_block block(uint32_t number, bool more, uint32_t size)
{
    return (ace_block){number * size, size, more};
}

/* A sender's first letter is its host, and any second its port. */
static ace_message pass(const char *sender, ace_edits edits, ace_message served)
{
    ace_peer from = {.host = (uint8_t)sender[0], .port = (uint8_t)sender[1]};
    ace_message asked = ace_edits_apply(edits, request, room(200)).message;
    taken = ace_transfer_receive(transfers, now_ms, from, asked, SERVER_SIZE, false);
    ace_parsed cut = ace_transfer_respond(transfers, now_ms, taken, sender[0] == 'v',
                                          taken.is_answered ? taken.message : served, room(200));
    assert_status(cut.status, ACE_OK);
    return cut.message;
}

static uint32_t send_part(const char *sender, ace_block part, const char *payload)
{
    request.payload = text(payload);
    response = pass(sender, (ace_edits){.block1 = ace_block_edit(part)}, (ace_message){0});
    return response.code;
}

static ace_message fetch(const char *sender, uint32_t number, const char *body)
{
    return pass(sender, (ace_edits){.block2 = ace_block_edit(block(number, false, 16))},
                (ace_message){.code = ACE_CONTENT, .payload = text(body)});
}

static void goes_on(const char *owner, uint32_t number, const char *payload)
{
    ck_assert_uint_eq(send_part(owner, block(number, true, 16), payload), ACE_CODE_CONTINUE);
}

static uint32_t finish(const char *owner, uint32_t number, const char *payload)
{
    return send_part(owner, block(number, false, 16), payload);
}

START_TEST(reads_and_writes_block_values)
{
    ace_blocks read = ace_blocks_read(hex("d00a43fffffe"));
    ck_assert(!read.refusal && read.block2.size == 16 && !read.block2.more);
    ck_assert(read.block1.more && read.block1.size == 1024);
    ck_assert_uint_eq(read.block1.offset, (1u << 30) - 1024);

    ace_edits edits = {.block1 = ace_block_edit(read.block1),
                       .block2 = ace_block_edit(read.block2)};
    assert_bytes(ace_edits_apply(edits, (ace_message){0}, room(6)).message.options,
                 hex("d00a43fffffe"));
    assert_status(ace_edits_apply(edits, (ace_message){0}, room(5)).status, ACE_NO_ROOM);
}
END_TEST

START_TEST(refuses_malformed_block_values)
{
    ck_assert_uint_eq(ace_blocks_read(hex("d10a07")).refusal, ACE_CODE_BAD_REQUEST);
    ck_assert_uint_eq(ace_blocks_read(hex("d10e0f")).refusal, ACE_CODE_BAD_REQUEST);
    ck_assert_uint_eq(ace_blocks_read(hex("d40e10000008")).refusal, ACE_CODE_BAD_OPTION);
    ck_assert_uint_eq(ace_blocks_read(hex("d10e080118")).refusal, ACE_CODE_BAD_OPTION);
}
END_TEST

START_TEST(gathers_a_body_and_acknowledges_each_block)
{
    goes_on("p", 0, A);
    assert_bytes(response.options, hex("d10e08"));
    goes_on("p", 1, B);
    ck_assert_uint_eq(finish("p", 2, "end"), COMPLETE);
    assert_bytes(response.options, hex("d10e20"));
    assert_bytes(taken.message.payload, text(A B "end"));
    ace_table_release(transfers.uploads.table, taken.upload);
    ck_assert_uint_eq(finish("p", 2, "end"), ACE_CODE_INCOMPLETE);
}
END_TEST

/* RFC 7959 figure 9. */
START_TEST(names_a_smaller_size)
{
    ck_assert_uint_eq(send_part("p", block(0, true, 64), A A B B), ACE_CODE_CONTINUE);
    assert_bytes(response.options, hex("d10e09"));
    ck_assert_uint_eq(send_part("p", block(2, false, 32), "end"), COMPLETE);
    assert_bytes(taken.message.payload, text(A A B B "end"));
}
END_TEST

START_TEST(refuses_gaps_and_wrong_sizes)
{
    ck_assert_uint_eq(finish("p", 1, "end"), ACE_CODE_INCOMPLETE);
    goes_on("p", 0, A);
    ck_assert_uint_eq(finish("p", 2, "end"), ACE_CODE_INCOMPLETE);
    ck_assert_uint_eq(send_part("p", block(1, true, 16), "short"), ACE_CODE_BAD_REQUEST);
    ck_assert_uint_eq(send_part("p", block(1, true, 16), B "long"), ACE_CODE_BAD_REQUEST);
    ck_assert_uint_eq(finish("p", 1, ""), COMPLETE);
    assert_bytes(taken.message.payload, text(A));
}
END_TEST

START_TEST(ignores_late_duplicates)
{
    goes_on("p", 0, A);
    goes_on("p", 1, B);
    goes_on("p", 2, C);
    goes_on("p", 1, B);
    goes_on("p", 0, A);
    ck_assert_uint_eq(finish("p", 3, "end"), COMPLETE);
    assert_bytes(taken.message.payload, text(A B C "end"));
}
END_TEST

START_TEST(keeps_nothing_of_an_abandoned_body)
{
    goes_on("p", 0, A);
    goes_on("p", 1, B);
    goes_on("p", 2, B);
    goes_on("p", 0, A);
    goes_on("p", 1, C);
    ck_assert_uint_eq(finish("p", 3, "end"), ACE_CODE_INCOMPLETE);
    ck_assert_uint_eq(finish("p", 1, "cc"), COMPLETE);
    assert_bytes(taken.message.payload, text(A "cc"));
}
END_TEST

START_TEST(bounds_the_size)
{
    for (uint32_t number = 0; number < LIMIT / 16; number++)
        goes_on("p", number, A);
    ck_assert_uint_eq(finish("p", LIMIT / 16, "12345"), ACE_CODE_TOO_LARGE);
    ck_assert_int_eq(ace_option_uint(response.options, ACE_OPTION_SIZE1), LIMIT);
    ck_assert_uint_eq(finish("p", LIMIT / 16, "1234"), COMPLETE);
    ck_assert_uint_eq(taken.message.payload.size, LIMIT);
}
END_TEST

/* These offsets are 0 in 16 and 24 bits, or the largest there is. */
START_TEST(lets_no_number_wrap_round)
{
    const ace_block far[] = {block(4096, false, 16), block(16384, false, 1024),
                             block(0xfffff, false, 1024)};
    goes_on("p", 0, A);
    for (size_t i = 0; i < COUNT(far); i++)
        ck_assert_uint_eq(send_part("p", far[i], "end"), ACE_CODE_TOO_LARGE);
    request.options = hex("d42fffffffff"); /* Size1 */
    ck_assert_uint_eq(send_part("p", block(0, true, 16), A), ACE_CODE_TOO_LARGE);
}
END_TEST

START_TEST(keeps_transfers_apart)
{
    static const char *const others[] = {"b179", "b1781100", "b178e1000c01", ""};
    request.options = hex("b178");
    goes_on("p", 0, A);
    ck_assert_uint_eq(finish("q", 1, "end"), ACE_CODE_INCOMPLETE);
    request.code = ACE_POST;
    ck_assert_uint_eq(finish("p", 1, "end"), ACE_CODE_INCOMPLETE);
    request.code = ACE_PUT;
    for (size_t i = 0; i < COUNT(others); i++) {
        request.options = unhex(others[i]); /* another path, a format, a Request-Tag, no path */
        ck_assert_uint_eq(finish("p", 1, "end"), ACE_CODE_INCOMPLETE);
    }
    request.options = hex("b178d12413d1b3ee"); /* Size1 and Echo */
    ck_assert_uint_eq(finish("p", 1, "end"), COMPLETE);
}
END_TEST

START_TEST(forgets_an_idle_transfer)
{
    goes_on("p", 0, A);
    now_ms += ACE_EXCHANGE_LIFETIME_MS - 1;
    goes_on("p", 1, B);
    now_ms += ACE_EXCHANGE_LIFETIME_MS - 1;
    goes_on("p", 2, C);
    now_ms += ACE_EXCHANGE_LIFETIME_MS;
    ck_assert_uint_eq(finish("p", 3, "end"), ACE_CODE_INCOMPLETE);
}
END_TEST

START_TEST(evicts_the_least_recently_used)
{
    static const char *const owners[PLACES] = {"p", "q", "r", "s"};
    for (size_t i = 0; i < PLACES; i++)
        goes_on(owners[i], 0, A);
    goes_on("p", 1, B);
    goes_on("t", 0, C);
    ck_assert_uint_eq(finish("q", 1, ""), ACE_CODE_INCOMPLETE);
    ck_assert_uint_eq(finish("p", 2, ""), COMPLETE);
    ck_assert_uint_eq(finish("r", 1, ""), COMPLETE);
    ck_assert_uint_eq(finish("t", 1, ""), COMPLETE);
    assert_bytes(taken.message.payload, text(C));
}
END_TEST

START_TEST(lets_one_owner_evict_only_itself)
{
    goes_on("p", 0, A);
    uint8_t path[] = {0xb1, 0};
    request.options = (ace_bytes){path, sizeof path};
    for (path[1] = 0; path[1] < 100; path[1]++)
        goes_on("flood", 0, B);
    path[1] = 100 - SHARE;
    ck_assert_uint_eq(finish("flood", 1, ""), COMPLETE);
    path[1]--;
    ck_assert_uint_eq(finish("flood", 1, ""), ACE_CODE_INCOMPLETE);
    request.options = (ace_bytes){0};
    ck_assert_uint_eq(finish("p", 1, ""), COMPLETE);
}
END_TEST

START_TEST(makes_the_greediest_host_give_way)
{
    static const char *const flood[] = {"f1", "f2", "f3", "f4", "f5", "f6"};
    goes_on("p", 0, A);
    for (size_t i = 0; i < COUNT(flood); i++)
        goes_on(flood[i], 0, B);
    goes_on("q1", 0, C);
    goes_on("f7", 0, B);
    ck_assert_uint_eq(finish("p", 1, ""), COMPLETE);
    ck_assert_uint_eq(finish("q1", 1, ""), COMPLETE);
    ck_assert_uint_eq(finish("f6", 1, ""), COMPLETE);
    ck_assert_uint_eq(finish("f5", 1, ""), ACE_CODE_INCOMPLETE);
}
END_TEST

START_TEST(keeps_a_response_for_its_later_blocks)
{
    ace_message first = fetch("v", 0, A B "end");
    assert_bytes(first.payload, text(A));
    ck_assert_int_eq(ace_option_uint(first.options, ACE_OPTION_SIZE2), 35);
    for (char port[] = "f1"; port[1] < '9'; port[1]++)
        fetch(port, 0, C C);
    ace_message last = fetch("v", 2, "not asked for");
    assert_bytes(last.payload, text("end"));
    assert_bytes(ace_option_find(last.options, ACE_OPTION_ETAG).value,
                 ace_option_find(first.options, ACE_OPTION_ETAG).value);
    ck_assert_uint_eq(fetch("v", 3, "").code, ACE_CODE_BAD_REQUEST);
    ck_assert_uint_eq(fetch("v2", 1, A B).code, ACE_CODE_INCOMPLETE);
}
END_TEST

START_TEST(edits_options_in_place_and_in_order)
{
    ace_edits edits = {.observe.kind = ACE_EDIT_DROP,
                       .size1 = ace_edit_number(256),
                       .request_tag = {ACE_EDIT_SET, 2, 1},
                       .echo = text("e")};
    ace_message message = {.options =
                               hex("6101 0102 5178 d1e4ff")}; /* Observe twice, a path, Echo */
    assert_bytes(ace_edits_apply(edits, message, room(40)).message.options,
                 hex("b178 d2240100 d1b3'e' d21b0001"));
}
END_TEST

START_TEST(sizes_blocks_to_a_limit)
{
    ck_assert_uint_eq(ace_block_size_within(0, 1024 + 96, 96), 1024);
    ck_assert_uint_eq(ace_block_size_within(0, 1024 + 95, 96), 512);
    ck_assert_uint_eq(ace_block_size_within(64, 1024, 96), 64);
    ck_assert_uint_eq(ace_block_size_within(1024, 64, 96), 16);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, NULL);
    tcase_add_test(tests, reads_and_writes_block_values);
    tcase_add_test(tests, refuses_malformed_block_values);
    tcase_add_test(tests, gathers_a_body_and_acknowledges_each_block);
    tcase_add_test(tests, names_a_smaller_size);
    tcase_add_test(tests, refuses_gaps_and_wrong_sizes);
    tcase_add_test(tests, ignores_late_duplicates);
    tcase_add_test(tests, keeps_nothing_of_an_abandoned_body);
    tcase_add_test(tests, bounds_the_size);
    tcase_add_test(tests, lets_no_number_wrap_round);
    tcase_add_test(tests, keeps_transfers_apart);
    tcase_add_test(tests, makes_the_greediest_host_give_way);
    tcase_add_test(tests, keeps_a_response_for_its_later_blocks);
    tcase_add_test(tests, edits_options_in_place_and_in_order);
    tcase_add_test(tests, sizes_blocks_to_a_limit);
    tcase_add_test(tests, forgets_an_idle_transfer);
    tcase_add_test(tests, evicts_the_least_recently_used);
    tcase_add_test(tests, lets_one_owner_evict_only_itself);
}

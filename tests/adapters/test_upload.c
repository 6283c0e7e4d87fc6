#include "services/transport/upload.h"
#include "support.h"

enum { COMPLETE = 0, PLACES = 4, SHARE = 2, LIMIT = 100, SERVER_SIZE = 32 };

#define A "aaaaaaaaaaaaaaaa"
#define B "bbbbbbbbbbbbbbbb"
#define C "cccccccccccccccc"

static transfers *table;
static int64_t now_ms;
static ace_message request, response;
static upload taken;

static void set_up(void)
{
    table = transfers_new((transfer_limits){PLACES, SHARE, LIMIT});
    now_ms = 0;
    request = (ace_message){.code = ACE_PUT};
}

static void tear_down(void)
{
    transfers_free(table);
}

static uint32_t send_part(const char *owner, block part, const char *payload)
{
    static uint8_t options[EDITS_GROWTH];
    option_edits edits = {0};
    request.payload = text_bytes(payload);
    taken = upload_take((upload_policy){table, SERVER_SIZE}, now_ms, text_bytes(owner), request,
                        part, &edits);
    response = (ace_message){0};
    ck_assert(edits_apply(&edits, &response, BUFFER_OF(options)));
    return taken.code;
}

static void goes_on(const char *owner, uint32_t number, const char *payload)
{
    ck_assert_uint_eq(send_part(owner, (block){number, true, 16}, payload), CODE_CONTINUE);
}

static uint32_t finish(const char *owner, uint32_t number, const char *payload)
{
    return send_part(owner, (block){number, false, 16}, payload);
}

START_TEST(reads_and_writes_block_values)
{
    block_options read = block_read(hex("d00a43fffffe"));
    ck_assert(!read.refusal && read.block2.size == 16 && !read.block2.more);
    ck_assert(read.block1.number == 0xfffff && read.block1.more && read.block1.size == 1024);
    ck_assert_uint_eq(block_offset(read.block1), (1u << 30) - 1024);

    uint8_t options[EDITS_GROWTH];
    option_edits edits = {0};
    block_edit(&edits, ACE_OPTION_BLOCK1, read.block1);
    block_edit(&edits, ACE_OPTION_BLOCK2, read.block2);
    ace_message message = {0};
    ck_assert(edits_apply(&edits, &message, BUFFER_OF(options)));
    assert_bytes(message.options, hex("d00a43fffffe"));
    ck_assert(!edits_apply(&edits, &(ace_message){0}, (ace_buffer){options, 5}));
}
END_TEST

START_TEST(refuses_malformed_block_values)
{
    ck_assert_uint_eq(block_read(hex("d10a07")).refusal, CODE_BAD_REQUEST);
    ck_assert_uint_eq(block_read(hex("d10e0f")).refusal, CODE_BAD_REQUEST);
    ck_assert_uint_eq(block_read(hex("d40e10000008")).refusal, CODE_BAD_OPTION);
    ck_assert_uint_eq(block_read(hex("d10e080118")).refusal, CODE_BAD_OPTION);
}
END_TEST

START_TEST(gathers_a_body_and_acknowledges_each_block)
{
    goes_on("p", 0, A);
    assert_bytes(response.options, hex("d10e08"));
    goes_on("p", 1, B);
    ck_assert_uint_eq(finish("p", 2, "end"), COMPLETE);
    assert_bytes(response.options, hex("d10e20"));
    assert_bytes(taken.body, text_bytes(A B "end"));
    transfer_end(taken.source);
    ck_assert_uint_eq(finish("p", 2, "end"), CODE_INCOMPLETE);
}
END_TEST

/* RFC 7959 figure 9. */
START_TEST(names_a_smaller_size)
{
    ck_assert_uint_eq(send_part("p", (block){0, true, 64}, A A B B), CODE_CONTINUE);
    assert_bytes(response.options, hex("d10e09"));
    ck_assert_uint_eq(send_part("p", (block){2, false, 32}, "end"), COMPLETE);
    assert_bytes(taken.body, text_bytes(A A B B "end"));
}
END_TEST

START_TEST(refuses_gaps_and_wrong_sizes)
{
    ck_assert_uint_eq(finish("p", 1, "end"), CODE_INCOMPLETE);
    goes_on("p", 0, A);
    ck_assert_uint_eq(finish("p", 2, "end"), CODE_INCOMPLETE);
    ck_assert_uint_eq(send_part("p", (block){1, true, 16}, "short"), CODE_BAD_REQUEST);
    ck_assert_uint_eq(send_part("p", (block){1, true, 16}, B "long"), CODE_BAD_REQUEST);
    ck_assert_uint_eq(finish("p", 1, ""), COMPLETE);
    assert_bytes(taken.body, text_bytes(A));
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
    assert_bytes(taken.body, text_bytes(A B C "end"));
}
END_TEST

START_TEST(keeps_nothing_of_an_abandoned_body)
{
    goes_on("p", 0, A);
    goes_on("p", 1, B);
    goes_on("p", 2, B);
    goes_on("p", 0, A);
    goes_on("p", 1, C);
    ck_assert_uint_eq(finish("p", 3, "end"), CODE_INCOMPLETE);
    ck_assert_uint_eq(finish("p", 1, "cc"), COMPLETE);
    assert_bytes(taken.body, text_bytes(A "cc"));
}
END_TEST

START_TEST(bounds_the_size)
{
    for (uint32_t number = 0; number < LIMIT / 16; number++)
        goes_on("p", number, A);
    ck_assert_uint_eq(finish("p", LIMIT / 16, "12345"), CODE_TOO_LARGE);
    ck_assert_int_eq(ace_option_uint(response.options, ACE_OPTION_SIZE1), LIMIT);
    ck_assert_uint_eq(finish("p", LIMIT / 16, "1234"), COMPLETE);
    ck_assert_uint_eq(taken.body.size, LIMIT);
}
END_TEST

/* These offsets are 0 in 16 and 24 bits, or the largest there is. */
START_TEST(lets_no_number_wrap_round)
{
    static const block far[] = {{4096, false, 16}, {16384, false, 1024}, {0xfffff, false, 1024}};
    goes_on("p", 0, A);
    for (size_t i = 0; i < COUNT(far); i++)
        ck_assert_uint_eq(send_part("p", far[i], "end"), CODE_TOO_LARGE);
    request.options = hex("d42fffffffff"); /* Size1 */
    ck_assert_uint_eq(send_part("p", (block){0, true, 16}, A), CODE_TOO_LARGE);
}
END_TEST

START_TEST(keeps_transfers_apart)
{
    static const char *const others[] = {"b179", "b1781100", "b178e1000c01", ""};
    request.options = hex("b178");
    goes_on("p", 0, A);
    ck_assert_uint_eq(finish("q", 1, "end"), CODE_INCOMPLETE);
    request.code = ACE_POST;
    ck_assert_uint_eq(finish("p", 1, "end"), CODE_INCOMPLETE);
    request.code = ACE_PUT;
    for (size_t i = 0; i < COUNT(others); i++) {
        request.options = hex(others[i]); /* another path, a format, a Request-Tag, no path */
        ck_assert_uint_eq(finish("p", 1, "end"), CODE_INCOMPLETE);
    }
    request.options = hex("b178d12413d1b3ee"); /* Size1 and Echo */
    ck_assert_uint_eq(finish("p", 1, "end"), COMPLETE);
}
END_TEST

START_TEST(refuses_options_too_long_for_a_key)
{
    static const uint8_t value[MAX_KEY_OPTIONS];
    uint8_t options[MAX_KEY_OPTIONS + 8];
    ace_cursor end =
        ace_option_put((ace_cursor){0}, ACE_OPTION_URI_QUERY, BYTES_OF(value), BUFFER_OF(options));
    request.options = (ace_bytes){options, end.size};
    ck_assert_uint_eq(send_part("p", (block){0, true, 16}, A), CODE_BAD_REQUEST);
}
END_TEST

START_TEST(forgets_an_idle_transfer)
{
    goes_on("p", 0, A);
    now_ms += TRANSFER_LIFETIME_MS - 1;
    goes_on("p", 1, B);
    now_ms += TRANSFER_LIFETIME_MS - 1;
    goes_on("p", 2, C);
    now_ms += TRANSFER_LIFETIME_MS;
    ck_assert_uint_eq(finish("p", 3, "end"), CODE_INCOMPLETE);
}
END_TEST

START_TEST(evicts_the_least_recently_used)
{
    static const char *const owners[PLACES] = {"p", "q", "r", "s"};
    for (size_t i = 0; i < PLACES; i++)
        goes_on(owners[i], 0, A);
    goes_on("p", 1, B);
    goes_on("t", 0, C);
    ck_assert_uint_eq(finish("q", 1, ""), CODE_INCOMPLETE);
    ck_assert_uint_eq(finish("p", 2, ""), COMPLETE);
    ck_assert_uint_eq(finish("r", 1, ""), COMPLETE);
    ck_assert_uint_eq(finish("t", 1, ""), COMPLETE);
    assert_bytes(taken.body, text_bytes(C));
}
END_TEST

START_TEST(lets_one_owner_evict_only_itself)
{
    goes_on("p", 0, A);
    uint8_t path[] = {0xb1, 0};
    request.options = BYTES_OF(path);
    for (path[1] = 0; path[1] < 100; path[1]++)
        goes_on("flood", 0, B);
    path[1] = 100 - SHARE;
    ck_assert_uint_eq(finish("flood", 1, ""), COMPLETE);
    path[1]--;
    ck_assert_uint_eq(finish("flood", 1, ""), CODE_INCOMPLETE);
    request.options = (ace_bytes){0};
    ck_assert_uint_eq(finish("p", 1, ""), COMPLETE);
}
END_TEST

START_TEST(takes_room_only_for_what_has_come)
{
    goes_on("p", 0, A);
    ck_assert_uint_eq(finish("p", 1, B), COMPLETE);
    assert_bytes(taken.body, text_bytes(A B));
    ck_assert_uint_le(taken.source->room.size / 2, taken.body.size);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, reads_and_writes_block_values);
    tcase_add_test(tests, refuses_malformed_block_values);
    tcase_add_test(tests, gathers_a_body_and_acknowledges_each_block);
    tcase_add_test(tests, names_a_smaller_size);
    tcase_add_test(tests, refuses_gaps_and_wrong_sizes);
    tcase_add_test(tests, ignores_late_duplicates);
    tcase_add_test(tests, keeps_nothing_of_an_abandoned_body);
    tcase_add_test(tests, bounds_the_size);
    tcase_add_test(tests, takes_room_only_for_what_has_come);
    tcase_add_test(tests, lets_no_number_wrap_round);
    tcase_add_test(tests, keeps_transfers_apart);
    tcase_add_test(tests, refuses_options_too_long_for_a_key);
    tcase_add_test(tests, forgets_an_idle_transfer);
    tcase_add_test(tests, evicts_the_least_recently_used);
    tcase_add_test(tests, lets_one_owner_evict_only_itself);
}

/* The CoAP codec (RFC 7252 section 3). */
#include "coap/options.h"
#include "support_packet.h"

START_TEST(reads_each_part)
{
    ace_message m = parse(hex("54 45 5d1f 00003974 39'localhost' 83'tv1' ff 'hi' ff"));
    ck_assert(m.type == ACE_NON && m.code == ACE_CODE(2, 5) && m.id == 0x5d1f);
    assert_bytes(m.token, hex("00003974"));
    assert_bytes(ace_option_find(m.options, 3).value, text("localhost"));
    assert_bytes(ace_option_find(m.options, 11).value, text("tv1"));
    ck_assert(!ace_option_find(m.options, 8).found);
    assert_bytes(m.payload, hex("'hi' ff"));
}
END_TEST

START_TEST(takes_no_byte_of_an_option_for_the_payload_marker)
{
    ace_message m = parse(hex("41 01 ffff ff 42ffff d0ff 0dff %s ff 'p'", repeat("ff", 268)));
    assert_bytes(ace_option_find(m.options, 4).value, hex("ffff"));
    ace_option last = ace_option_next(m.options, ace_option_find(m.options, 4 + 268));
    ck_assert(last.found && last.number == 4 + 268 && last.value.size == 268);
    assert_bytes(m.payload, text("p"));
}
END_TEST

static const char *const malformed[] = {
    "",
    "40 01 00",
    "00 01 0000",
    "80 01 0000",
    "c0 01 0000",
    "49 01 0000 000102030405060708",
    "42 01 0000 00",
    "40 01 0000 ff",
    "40 01 0000 b1'a' ff",
    "40 01 0000 f0",
    "40 01 0000 0f",
    "40 01 0000 d0",
    "40 01 0000 e0 00",
    "40 01 0000 0d",
    "40 01 0000 0e 00",
    "40 01 0000 b2'a'",
    "40 01 0000 0e fef3",    /* a length of 65536 */
    "40 01 0000 e0 fef3",    /* number 65536 */
    "40 01 0000 e0 fef2 b0", /* number 65535 + 11 */
    "41 00 0000 00",
    "40 00 0000 ff 00",
};

START_TEST(refuses_format_errors)
{
    assert_status(ace_coap_read(unhex(malformed[_i])).status, ACE_BAD_MESSAGE);
}
END_TEST

static const char *const wellformed[] = {"70 00 1234", "40 01 0000 e0 fef2",
                                         "68 45 ffff 0001020304050607 c1 13 ff 00"};

START_TEST(writes_what_it_read_and_needs_that_much_room)
{
    ace_bytes datagram = unhex(wellformed[_i]);
    ace_buffer out = room(datagram.size);
    assert_bytes(written(out, ace_coap_write(parse(datagram), out).size), datagram);
    for (uint32_t size = 0; size < datagram.size; size++)
        assert_status(ace_coap_write(parse(datagram), room(size)).status, ACE_NO_ROOM);
}
END_TEST

START_TEST(writes_no_header_that_is_out_of_range)
{
    ace_message bad[] = {{.type = 4}, {.code = 256}, {.id = 65536}, {.token = text("123456789")}};
    for (size_t i = 0; i < COUNT(bad); i++)
        ck_assert_uint_ne(ace_coap_write(bad[i], room(99)).status, ACE_OK);
}
END_TEST

/* The number and the length are both `n`. */
static const struct {
    uint32_t n;
    const char *head;
} heads[] = {{0, "00"},
             {12, "cc"},
             {13, "dd 00 00"},
             {268, "dd ff ff"},
             {269, "ee 0000 0000"},
             {600, "ee 014b 014b"}};

START_TEST(extends_deltas_and_lengths_at_the_boundaries)
{
    uint32_t n = heads[_i].n;
    ace_bytes value = text(repeat("v", n));
    ace_bytes expected = hex("%s %s", heads[_i].head, spell(value));
    ace_buffer out = room(expected.size);
    assert_bytes(written(out, ace_option_put((ace_cursor){0}, n, value, out).size), expected);
    ace_option option = ace_option_next(expected, (ace_option){0});
    ck_assert(option.found && option.number == n && option.end == expected.size);
    assert_bytes(option.value, value);
    for (uint32_t size = 0; size < expected.size; size++) {
        ck_assert_uint_eq(ace_option_put((ace_cursor){0}, n, value, room(size)).size, ACE_FULL);
        ck_assert(!ace_option_next(prefix(expected, size), (ace_option){0}).found);
    }
}
END_TEST

START_TEST(reads_and_writes_numbers)
{
    ace_buffer out = room(99);
    ace_cursor at = ace_option_put_uint((ace_cursor){0}, 12, 0, out);
    at = ace_option_put_uint(at, 14, 256, out);
    at = ace_option_put_uint(at, 17, UINT32_MAX, out);
    ace_bytes options = hex("c0 22 0100 34 ffffffff");
    assert_bytes(written(out, at.size), options);
    ck_assert_int_eq(ace_option_uint(options, 12), 0);
    ck_assert_int_eq(ace_option_uint(options, 14), 256);
    ck_assert_int_eq(ace_option_uint(options, 17), UINT32_MAX);
    ck_assert_int_eq(ace_option_uint(options, 13), -1);
    ck_assert_int_eq(ace_option_uint(hex("c5 0000000013"), 12), -1);
}
END_TEST

START_TEST(stays_failed_after_an_option_out_of_order)
{
    ace_buffer out = room(99);
    ace_cursor at = ace_option_put_uint((ace_cursor){0}, 12, 0, out);
    at = ace_option_put(at, 11, text("a"), out);
    ck_assert_uint_eq(at.size, ACE_FULL);
    ck_assert_uint_eq(ace_option_put(at, 15, text("a"), out).size, ACE_FULL);
}
END_TEST

/* RFC 7252 section 6.4, step 8. */
static const char *const paths[][2] = {
    {"", ""}, {"/", ""}, {"/a/bc", "b1'a' 02'bc'"}, {"/a/", "b1'a' 00"}, {"//a", "b0 01'a'"}};

START_TEST(splits_paths)
{
    ace_buffer out = room(99);
    ace_cursor at = ace_option_put_path((ace_cursor){0}, text(paths[_i][0]), out);
    assert_bytes(written(out, at.size), unhex(paths[_i][1]));
}
END_TEST

/* A slash inside a segment would read as the end of it, so such options name no resource. */
static const char *const joined[][2] = {
    {"b1'a' 01'b'", "/a/b"}, {"b0 01'a'", "//a"}, {"", "/"},       {"b2'/a'", ""},
    {"b1'a' 02'/b'", ""},    {"b1'/'", ""},       {"b3'a/b'", ""}, {"b2'a/'", ""}};

START_TEST(joins_no_segment_that_has_a_slash)
{
    assert_bytes(ace_options_path(unhex(joined[_i][0]), room(99)), text(joined[_i][1]));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, reads_each_part);
    tcase_add_test(tests, takes_no_byte_of_an_option_for_the_payload_marker);
    add_table(tests, refuses_format_errors, malformed);
    add_table(tests, writes_what_it_read_and_needs_that_much_room, wellformed);
    tcase_add_test(tests, writes_no_header_that_is_out_of_range);
    add_table(tests, extends_deltas_and_lengths_at_the_boundaries, heads);
    tcase_add_test(tests, reads_and_writes_numbers);
    tcase_add_test(tests, stays_failed_after_an_option_out_of_order);
    add_table(tests, splits_paths, paths);
    add_table(tests, joins_no_segment_that_has_a_slash, joined);
}

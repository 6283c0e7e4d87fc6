#include <stdio.h>
#include <string.h>

#include "support.h"
#include <acecore/endpoint_list.h>

#define TIMES_8(text) text text text text text text text text
#define HALF(byte) TIMES_8(byte byte)
#define A "582101" HALF("aa") HALF("aa")
#define B "582101" HALF("bb") HALF("bb")

/* Each finding as a sign and the hash's last byte, and then the summary. */
static const char *read_in_pieces(ace_bytes body, uint32_t piece_size)
{
    static char told[200];
    char *end = told;
    ace_list_reader reader = {0};
    for (uint32_t at = 0; at < body.size; at += piece_size) {
        ace_bytes piece = {body.data + at,
                           body.size - at < piece_size ? body.size - at : piece_size};
        for (ace_list_step step = {0};
             (step = ace_list_read(&reader, piece, step.end)).finding != ACE_FOUND_NOTHING;)
            end += step.finding == ACE_FOUND_FOREIGN
                       ? sprintf(end, "? ")
                       : sprintf(end, "%c%02x ", step.finding == ACE_FOUND_LISTED ? '+' : '-',
                                 reader.hash[ACE_TOKEN_HASH_SIZE - 1]);
    }
    ace_list_summary all = reader.summary;
    ck_assert(!all.is_complete || !all.is_malformed);
    if (!all.is_complete) {
        sprintf(end, all.is_malformed ? "malformed" : "unfinished");
        return told;
    }
    end += all.has_full_set ? sprintf(end, "full")
                            : sprintf(end, "diff %u", (unsigned)all.update_count);
    if (all.cursor.kind == ACE_LIST_INDEX)
        end += sprintf(end, " at %llu", (unsigned long long)all.cursor.index);
    sprintf(end, "%s%s", all.cursor.kind == ACE_LIST_NULL_CURSOR ? " null" : "",
            all.more ? " more" : "");
    return told;
}

static const struct {
    const char *body, *told;
} cases[] = {
    {"a10080", "full"},
    {"a10082" A B, "+aa +bb full"},
    {"a20081" A "0205", "+aa full at 5"},
    {"a202f60081" A, "+aa full null"},
    {"a301828281" A "81" B "828081" A "021bffffffffffffffff03f5",
     "-aa +bb +aa diff 2 at 18446744073709551615 more"},
    {"a3018002f603f4", "diff 0 null"},
    /* Other encodings of the same. */
    {"bf009f" A "ffff", "+aa full"},
    {"bf019f9f9fff9f" B "ffffffff", "+bb diff 1"},
    {"b900011800"
     "9b0000000000000001"
     "5a0000002101" HALF("aa") HALF("aa"),
     "+aa full"},
    {"a100825f41014050" HALF("aa") "50" HALF("cc") "ff" B, "+cc +bb full"},
    {"d9d9f7a10081" A, "+aa full"},
    /* Unknown parameters, in which nothing counts. */
    {"a36178" A "0081" B "20a10081" A, "+bb full"},
    {"a3049fbf01c1fb0000000000000000ff7f6161fff820ff008082000080", "full"},
    {"a2c10081" A "0080", "full"},
    {"a204" TIMES_8(TIMES_8("81")) "000080", "full"},
    {"a204" TIMES_8("819f819f") TIMES_8("ffff") "0080", "full"},
    /* Hashes that nothing can be matched with. */
    {"a1008540420100582201" HALF("aa") HALF("aa") "aa582102" HALF("aa") HALF("aa") B,
     "? ? ? ? +bb full"},
    /* What was read before a fault stands. */
    {"a10082" A, "+aa unfinished"},
    {"a10082" A "00", "+aa malformed"},
    {"a10081" A "00", "+aa malformed"},
    {"", "unfinished"},
    {"80", "malformed"},
    {"a0", "malformed"},
    {"a200800180", "malformed"},
    {"a200800080", "malformed"},
    {"a100a0", "malformed"},
    {"a101818180", "malformed"},
    {"a1018183808080", "malformed"},
    {"a200800220", "malformed"},
    {"a201800301", "malformed"},
    {"bf008004ff", "malformed"},
    {"a10081ff", "malformed"},
    {"a100815f5fffff", "malformed"},
    {"a100815f6161ff", "malformed"},
    {"a1009c", "malformed"},
    {"a2041f0080", "malformed"},
    {"a1009bffffffffffffffff", "malformed"},
    {"a100815b0000000100000021", "malformed"},
};

START_TEST(reads_the_same_in_pieces_of_any_size)
{
    ace_bytes body = unhex(cases[_i].body);
    for (uint32_t size = 1; size <= body.size + 1; size++)
        ck_assert_str_eq(read_in_pieces(body, size), cases[_i].told);
}
END_TEST

static const char *read_nested(uint32_t depth)
{
    uint8_t body[4 + 2 * ACE_LIST_MAX_DEPTH] = {0xA2, 0, 0x80, 4};
    memset(body + 4, 0x9F, depth);
    memset(body + 4 + depth, 0xFF, depth);
    return read_in_pieces((ace_bytes){body, 4 + 2 * depth}, 16);
}

START_TEST(nests_up_to_its_limit)
{
    ck_assert_str_eq(read_nested(ACE_LIST_MAX_DEPTH - 1), "full");
    ck_assert_str_eq(read_nested(ACE_LIST_MAX_DEPTH), "malformed");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, reads_the_same_in_pieces_of_any_size, 0, COUNT(cases));
    tcase_add_test(tests, nests_up_to_its_limit);
}

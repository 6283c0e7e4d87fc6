/* The forms of CBOR that decoders read and refuse, through the claims set. */
#include "support_cbor.h"
#include "wire/cwt.h"

/* Each is {3: "rs", 4: 1000}, perhaps with unknown claims. */
static const char *const equivalent[] = {
    "a2 03 62'rs' 04 1903e8",
    "a2 04 1903e8 03 62'rs'",
    "bf 03 62'rs' 04 1903e8 ff",
    /* Non-shortest counts, keys, lengths and values. */
    "b802 1803 7802'rs' 1804 1a000003e8",
    "b90002 190003 790002'rs' 190004 1b00000000000003e8",
    "ba00000002 1a00000003 7a00000002'rs' 04 1903e8",
    "bb0000000000000002 1b0000000000000003 7b0000000000000002'rs' 04 1903e8",
    /* Unknown keys, also repeated. */
    "a4 1863 00 03 62'rs' 1863 01 04 1903e8",
    "a4 63'exp' 00 03 62'rs' 24 f6 04 1903e8",
    "a3 1863 bf 04 01 03 9f 80 a0 ff ff 03 62'rs' 04 1903e8",
    "a3 1863 c1 c1 f97e00 03 62'rs' 04 1903e8",
    "a3 1863 9f 41ff 18ff ff 03 62'rs' 04 1903e8",
    /* Unknown keys that are 4 if their width or sign is lost. */
    "a4 03 62'rs' 04 1903e8 190104 00 1a00010004 00",
    "a4 03 62'rs' 04 1903e8 1b0000000100000004 00 1b8000000000000004 00",
    "a4 03 62'rs' 04 1903e8 3afffffffb 00 3bfffffffffffffffb 00",
};

START_TEST(reads_every_form_alike)
{
    ace_claims claims = ace_claims_decode(unhex(equivalent[_i]));
    ck_assert(claims.valid);
    assert_bytes(claims.aud.bytes, text("rs"));
    ck_assert_int_eq(claims.exp.number, 1000);
    ck_assert_uint_eq(claims.nbf.kind, ACE_ABSENT);
}
END_TEST

START_TEST(refuses_every_truncation_and_any_trailing_byte)
{
    ace_bytes whole = unhex(equivalent[_i]);
    for (uint32_t size = 0; size < whole.size; size++)
        ck_assert_msg(!ace_claims_decode(prefix(whole, size)).valid, "%u bytes", size);
    ck_assert(!ace_claims_decode(hex("%s 00", equivalent[_i])).valid);
    ck_assert(!ace_claims_decode(hex("%s ff", equivalent[_i])).valid);
}
END_TEST

static const char *const refused[] = {
    /* Not a map. */
    "80", "00", "40", "c1 a0", "ff",
    /* A known key twice. */
    "a2 04 01 04 01", "a2 04 01 1804 02", "a3 04 01 04 02 04 03", "bf 04 01 03 60 04 02 ff",
    /* Indefinite strings, in known and unknown places. */
    "a1 03 7f 62'rs' ff", "a1 07 5f 4100 ff", "a1 1863 5f ff", "a1 7f ff 00",
    /* Times that are NaN, infinite, tagged (RFC 8392 section 5) or no numbers. */
    "a1 04 f97e00", "a1 04 f97c00", "a1 04 f9fc00", "a1 05 fa7fc00000", "a1 05 fa7f800000",
    "a1 05 faff800000", "a1 06 fb7ff8000000000000", "a1 06 fb7ff0000000000000",
    "a1 06 fbfff0000000000000", "a1 04 c101", "a1 04 f5", "a1 04 f6", "a1 04 61'1'",
    /* Other wrong types. */
    "a1 01 4100", "a1 03 82 60 00", "a1 03 81 80", "a1 07 60", "a1 09 00", "a1 1828 20",
    /* Lengths and counts that wrap at 16, 32 or 64 bits. */
    "a1 07 5a00010000", "a1 07 5affffffff", "a1 07 5b0000000100000001 00",
    "a1 07 5bffffffffffffffff", "ba00010000", "bb0000000100000001 04 01", "bb8000000000000000",
    "a1 1863 ba80000000", "a1 1863 bb8000000000000000", "a1 1863 9b0000000100000000",
    "a1 1863 82 9affffffff", "a1 1863 82 9bffffffffffffffff",
    /* Not well-formed (RFC 8949 Appendix F). */
    "a1 1863 1c", "a1 1863 5d", "a1 1863 fe", "a1 1863 1f", "a1 1863 3f", "a1 1863 df 00",
    "a1 1863 f81f", "a1 1863 ff", "a1 1863 81 ff", "a1 1863 bf 00 ff", "bf 04 ff",
    "a1 1863 9f c1 ff", "a1 1863 9f 81 ff ff"};

START_TEST(refuses)
{
    for (size_t i = 0; i < COUNT(refused); i++)
        ck_assert_msg(!ace_claims_decode(unhex(refused[i])).valid, "%s", refused[i]);
}
END_TEST

static const struct {
    const char *encoding;
    int64_t seconds;
} times[] = {
    {"00", 0},
    {"20", -1},
    {"1b7fffffffffffffff", INT64_MAX},
    {"3b7fffffffffffffff", INT64_MIN},
    {"1bffffffffffffffff", INT64_MAX},
    {"3bffffffffffffffff", INT64_MIN},
    {"f90001", 0},
    {"f93e00", 1},
    {"f963d0", 1000},
    {"f97bff", 65504},
    {"f9c400", -4},
    {"fa47c35000", 100000},
    {"fa7f7fffff", INT64_MAX},
    {"fb41d452d9ec200000", 1363896240},
    {"fb43d0000000000000", INT64_C(1) << 62},
    {"fb43e0000000000000", INT64_MAX},
    {"fb7e37e43c8800759c", INT64_MAX},
};

START_TEST(reads_times_as_whole_seconds_without_wrapping)
{
    ace_claims claims = ace_claims_decode(hex("a1 04 %s", times[_i].encoding));
    ck_assert(claims.valid);
    ck_assert_int_eq(claims.exp.number, times[_i].seconds);
}
END_TEST

static bool nests(const char *open, const char *close, uint32_t depth)
{
    ace_claims claims =
        ace_claims_decode(hex("a2 1863 %s 00 %s 04 07", repeat(open, depth), repeat(close, depth)));
    return claims.valid && claims.exp.number == 7;
}

static const char *const indefinite[][2] = {
    {"9f", "ff"}, {"bf 00", "ff"}, {"82 9f", "ff 00"}, {"bf", "00 ff"}, {"c1 9f 00", "01 ff"}};

START_TEST(nests_indefinite_items_up_to_the_limit)
{
    const char *open = indefinite[_i][0], *close = indefinite[_i][1];
    for (uint32_t depth = 1; depth <= 16; depth++)
        ck_assert_msg(nests(open, close, depth), "depth %u", depth);
    ck_assert(!nests(open, close, ACE_MAX_NESTING + 1));
    ck_assert(!nests(open, close, 1000));
}
END_TEST

START_TEST(nests_definite_items_freely)
{
    ck_assert(nests("81", "", 1000));
    ck_assert(nests("a1 00", "", 1000));
    ck_assert(nests("82", "00", 1000));
}
END_TEST

START_TEST(never_takes_a_value_from_a_wrapped_position)
{
    /* The value of exp starts at 65536 + 4, and the byte at 4 would read as 0. */
    ace_claims claims = ace_claims_decode(hex("a2 1863 5a0000fffb %s 04 07", repeat("00", 0xfffb)));
    ck_assert(!claims.valid || claims.exp.number == 7);
}
END_TEST

void add_tests(TCase *tests)
{
    add_table(tests, reads_every_form_alike, equivalent);
    add_table(tests, refuses_every_truncation_and_any_trailing_byte, equivalent);
    tcase_add_test(tests, refuses);
    add_table(tests, reads_times_as_whole_seconds_without_wrapping, times);
    add_table(tests, nests_indefinite_items_up_to_the_limit, indefinite);
    tcase_add_test(tests, nests_definite_items_freely);
    tcase_add_test(tests, never_takes_a_value_from_a_wrapped_position);
}

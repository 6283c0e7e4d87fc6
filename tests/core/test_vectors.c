/* The published CBOR examples in the folder that ACE_VECTORS names. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support_vectors.h"
#include "wire/cwt.h"

/* Indefinite strings are refused by design, and RFC 8949 made f818 ill-formed. */
static bool readable(const char *digits)
{
    return strncmp(digits, "5f", 2) != 0 && strncmp(digits, "7f", 2) != 0 &&
           strcmp(digits, "f818") != 0;
}

START_TEST(skips_each_cbor_example_exactly)
{
    unsigned count = 0;
    for (const char *at = read_vectors("cbor/appendix_a"); (at = member(at, "hex")); count++) {
        const char *digits = string_at(at);
        ace_claims claims = ace_claims_decode(hex("a2 1863 %s 04 07", digits));
        ck_assert_msg(claims.valid == readable(digits), "%s", digits);
        ck_assert_msg(!claims.valid || claims.exp.number == 7, "%s", digits);
        ace_bytes whole = hex("a1 1863 %s", digits);
        for (uint32_t size = 0; size < whole.size; size++)
            ck_assert_msg(!ace_claims_decode(prefix(whole, size)).valid, "%s", digits);
    }
    ck_assert_uint_eq(count, 82);
}
END_TEST

/* The number that an example stands for, or NaN. Bignums are tags, which times may not have. */
static double number_of(const char *example)
{
    const char *value = member(format("%.*s", (int)strcspn(example, "}"), example), "decoded");
    if (!value || string_at(example)[0] == 'c')
        return NAN;
    char *end = NULL;
    double number = strtod(value, &end);
    return end == value ? NAN : number;
}

static int64_t saturated(double number)
{
    return number >= 0x1p63 ? INT64_MAX : number <= -0x1p63 ? INT64_MIN : (int64_t)number;
}

START_TEST(reads_only_the_finite_cbor_numbers_as_times)
{
    unsigned numbers = 0;
    for (const char *at = read_vectors("cbor/appendix_a"); (at = member(at, "hex"));) {
        double number = number_of(at);
        ace_claims claims = ace_claims_decode(hex("a1 04 %s", string_at(at)));
        ck_assert_msg(claims.valid == !isnan(number), "%s", string_at(at));
        if (claims.valid)
            ck_assert_int_eq(claims.exp.number, saturated(number));
        numbers += claims.valid;
    }
    ck_assert_uint_eq(numbers, 29);
}
END_TEST

void add_tests(TCase *tests)
{
    if (!have_vectors("CBOR"))
        return;
    tcase_add_test(tests, skips_each_cbor_example_exactly);
    tcase_add_test(tests, reads_only_the_finite_cbor_numbers_as_times);
}

/* The published CBOR and COSE examples in the folder that ACE_VECTORS names. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support_rs.h"
#include "wire/cwt.h"

enum { FILE_ROOM = 65536 };

static const char *read_vectors(const char *name)
{
    const char *path = format("%s/%s.json", getenv("ACE_VECTORS"), name);
    FILE *file = fopen(path, "r");
    ck_assert_msg(file, "cannot open %s", path);
    char *json = reserve(FILE_ROOM);
    size_t size = fread(json, 1, FILE_ROOM - 1, file);
    fclose(file);
    ck_assert(size > 0 && size < FILE_ROOM - 1);
    return json;
}

/* Where the value of the next JSON member with this name starts, or NULL. */
static const char *member(const char *json, const char *name)
{
    const char *key = format("\"%s\":", name);
    const char *at = strstr(json, key);
    return at ? at + strlen(key) + strspn(at + strlen(key), " ") : NULL;
}

static const char *string_at(const char *value)
{
    ck_assert(value && *value == '"');
    return format("%.*s", (int)strcspn(value + 1, "\""), value + 1);
}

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

/* The RS trusts each example's key for the algorithm given. With ACE_OK, the example must open,
 * though what it holds need not be a usable token. */
static const struct {
    const char *name;
    int32_t alg;
    ace_status protection;
} examples[] = {
    {"CWT/A_5", 10, ACE_OK},
    {"aes-ccm-examples/aes-ccm-enc-01", 10, ACE_OK},
    {"aes-ccm-examples/aes-ccm-enc-06", 31, ACE_OK},
    {"encrypted-tests/aes-gcm-01", 1, ACE_OK},
    /* Algorithms that the core does not have. */
    {"aes-ccm-examples/aes-ccm-enc-02", 30, ACE_BAD_PROTECTION},
    {"aes-ccm-examples/aes-ccm-enc-03", 12, ACE_BAD_PROTECTION},
    {"aes-ccm-examples/aes-ccm-enc-04", 32, ACE_BAD_PROTECTION},
    {"aes-ccm-examples/aes-ccm-enc-05", 11, ACE_BAD_PROTECTION},
    {"aes-ccm-examples/aes-ccm-enc-07", 13, ACE_BAD_PROTECTION},
    {"aes-ccm-examples/aes-ccm-enc-08", 33, ACE_BAD_PROTECTION},
    /* An unprotected `alg`, or external data, which no token has. */
    {"encrypted-tests/enc-pass-01", 1, ACE_BAD_PROTECTION},
    {"encrypted-tests/enc-pass-02", 1, ACE_BAD_PROTECTION},
    {"encrypted-tests/enc-pass-03", 1, ACE_BAD_PROTECTION},
    /* Damaged on purpose. */
    {"encrypted-tests/enc-fail-01", 1, ACE_NOT_A_TOKEN},
    {"encrypted-tests/enc-fail-02", 1, ACE_BAD_PROTECTION},
    {"encrypted-tests/enc-fail-03", 1, ACE_BAD_PROTECTION},
    {"encrypted-tests/enc-fail-04", 1, ACE_BAD_PROTECTION},
    {"encrypted-tests/enc-fail-06", 1, ACE_BAD_PROTECTION},
    {"encrypted-tests/enc-fail-07", 1, ACE_BAD_PROTECTION},
};

static ace_bytes plaintext_of(const char *json)
{
    const char *digits = member(json, "plaintext_hex");
    return digits ? unhex(string_at(digits)) : text(string_at(member(json, "plaintext")));
}

START_TEST(opens_or_refuses_each_cose_example)
{
    const char *json = read_vectors(format("cose/%s", examples[_i].name));
    test_rs *rs = new_rs();
    rs->keys[0].alg = examples[_i].alg;
    rs->keys[0].key.bytes = unhex(string_at(member(json, "CEK_hex")));
    ace_verdict verdict = judge_post(rs, post_of(unhex(string_at(member(json, "cbor")))));
    bool opened = verdict.status != ACE_NOT_A_TOKEN && verdict.status != ACE_BAD_PROTECTION;
    assert_status(opened ? ACE_OK : verdict.status, examples[_i].protection);
    if (opened)
        assert_bytes(verdict.opening.claims, plaintext_of(json));
}
END_TEST

void add_tests(TCase *tests)
{
    const char *folder = getenv("ACE_VECTORS");
    if (!folder || !*folder) {
        puts("SKIPPED: the CBOR and COSE examples, because ACE_VECTORS is not set");
        return;
    }
    tcase_add_test(tests, skips_each_cbor_example_exactly);
    tcase_add_test(tests, reads_only_the_finite_cbor_numbers_as_times);
    add_table(tests, opens_or_refuses_each_cose_example, examples);
}

/* The published COSE and CWT examples in the folder that ACE_VECTORS names. */
#include <glob.h>
#include <string.h>

#include "rs/open.h"
#include "support_rs.h"
#include "support_vectors.h"

static const char unprotected_alg[] = "its alg is not protected";
static const char external_data[] = "it needs external data, which no token has";
static const char other_ccm[] = "it uses a variant of AES-CCM that the core does not have";

typedef struct {
    const char *name;
    int32_t alg; /* the RS trusts the example's key for this */
    const char *why_refused;
} example;

/* The valid examples. Those with a reason are refused on purpose. */
static const example valid[] = {
    {"CWT/A_3", -7, NULL},
    {"CWT/A_4", 4, NULL},
    {"CWT/A_5", 10, NULL},
    {"CWT/A_6", 10, NULL},
    {"CWT/A_7", 4, NULL},
    {"aes-ccm-examples/aes-ccm-enc-01", 10, NULL},
    {"aes-ccm-examples/aes-ccm-enc-02", 30, NULL},
    {"aes-ccm-examples/aes-ccm-enc-03", 12, other_ccm},
    {"aes-ccm-examples/aes-ccm-enc-04", 32, other_ccm},
    {"aes-ccm-examples/aes-ccm-enc-05", 11, other_ccm},
    {"aes-ccm-examples/aes-ccm-enc-06", 31, NULL},
    {"aes-ccm-examples/aes-ccm-enc-07", 13, other_ccm},
    {"aes-ccm-examples/aes-ccm-enc-08", 33, other_ccm},
    {"encrypted-tests/aes-gcm-01", 1, NULL},
    {"encrypted-tests/enc-pass-01", 1, unprotected_alg},
    {"encrypted-tests/enc-pass-02", 1, external_data},
    {"encrypted-tests/enc-pass-03", 1, unprotected_alg},
    {"mac0-tests/HMac-01", 5, NULL},
    {"mac0-tests/mac-pass-01", 5, unprotected_alg},
    {"mac0-tests/mac-pass-02", 5, unprotected_alg}, /* it needs external data too */
    {"mac0-tests/mac-pass-03", 5, unprotected_alg},
    {"sign1-tests/sign-pass-01", -7, unprotected_alg},
    {"sign1-tests/sign-pass-02", -7, external_data},
    {"sign1-tests/sign-pass-03", -7, NULL},
};

/* Each of these families has the same damaged examples. The first has a wrong CBOR tag. */
static const example damaged[] = {{"encrypted-tests/enc-fail", 1, NULL},
                                  {"mac0-tests/mac-fail", 5, NULL},
                                  {"sign1-tests/sign-fail", -7, NULL}};
static const unsigned damages[] = {1, 2, 3, 4, 6, 7};

static const char *read_example(const char *name)
{
    return read_vectors(format("cose/%s", name));
}

static ace_bytes from_base64url(const char *digits)
{
    static const char alphabet[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
    ace_buffer out = room(strlen(digits) * 6 / 8);
    memset(out.data, 0, out.size);
    for (uint32_t bit = 0; bit < 8 * out.size; bit++) {
        size_t value = strcspn(alphabet, format("%c", digits[bit / 6]));
        out.data[bit / 8] |= (value >> (5 - bit % 6) & 1) << (7 - bit % 8);
    }
    return written(out, out.size);
}

/* A member that is given either in hex, or in the form that `read` takes. */
static ace_bytes bytes_of(const char *json, const char *name, ace_bytes (*read)(const char *))
{
    const char *digits = member(json, format("%s_hex", name));
    return digits ? unhex(string_at(digits)) : read(string_at(member(json, name)));
}

static ace_bytes token_of(const char *json)
{
    return bytes_of(json, "cbor", unhex);
}

static ace_trusted_key key_of(const char *json, int32_t alg)
{
    ace_bytes key = alg != ACE_ES256 ? bytes_of(json, "CEK", unhex)
                                     : hex("04 %s %s", spell(bytes_of(json, "x", from_base64url)),
                                           spell(bytes_of(json, "y", from_base64url)));
    return (ace_trusted_key){
        .issuer = text("coap://as.example.com"), .key = {.bytes = key}, .alg = alg};
}

static ace_opening open_example(const char *json, int32_t alg)
{
    ace_trusted_key key = key_of(json, alg);
    ace_rs_config config = {.keys = &key, .key_count = 1};
    ace_bytes token = token_of(json);
    return ace_token_open(&config, token, room(ACE_MAX_AAD).data, room(token.size).data);
}

START_TEST(opens_each_valid_example_or_refuses_it_on_purpose)
{
    const char *json = read_example(valid[_i].name);
    ck_assert_ptr_null(member(json, "fail"));
    ace_opening opening = open_example(json, valid[_i].alg);
    assert_status(opening.status, valid[_i].why_refused ? ACE_BAD_PROTECTION : ACE_OK);
    if (opening.status == ACE_OK)
        assert_bytes(opening.claims, bytes_of(json, "plaintext", text));
    /* Only missing external data is left for the port to find. */
    if (valid[_i].why_refused)
        ck_assert(opening.tried == (valid[_i].why_refused == external_data));
}
END_TEST

START_TEST(refuses_each_damaged_example)
{
    for (size_t i = 0; i < COUNT(damages); i++) {
        const char *json = read_example(format("%s-%02u", damaged[_i].name, damages[i]));
        ck_assert_ptr_nonnull(member(json, "fail"));
        assert_status(open_example(json, damaged[_i].alg).status,
                      i == 0 ? ACE_NOT_A_TOKEN : ACE_BAD_PROTECTION);
    }
}
END_TEST

START_TEST(leaves_out_no_example)
{
    glob_t files;
    ck_assert_int_eq(glob(vector_path("cose/*/*"), 0, NULL, &files), 0);
    ck_assert_uint_eq(files.gl_pathc, COUNT(valid) + COUNT(damaged) * COUNT(damages));
    globfree(&files);
}
END_TEST

/* The RS of RFC 8392 Appendix A, with the keys of A.2, at the time of issue. */
static test_rs *new_light(void)
{
    static const ace_bytes audience = ACE_LITERAL("coap://light.example.com");
    test_rs *rs = new_rs();
    rs->keys[0] = key_of(read_example("CWT/A_5"), ACE_AES_CCM_16_64_128);
    rs->keys[1] = key_of(read_example("CWT/A_4"), ACE_HMAC_256_64);
    rs->keys[2] = key_of(read_example("CWT/A_3"), ACE_ES256);
    rs->keys[0].kid = text("Symmetric128");
    rs->keys[1].kid = text("Symmetric256");
    rs->keys[2].kid = text("AsymmetricECDSA256");
    rs->config.key_count = 3;
    rs->config.audiences = &audience;
    rs->config.audience_count = 1;
    rs->now = 1443944944;
    return rs;
}

/* They have no scope, so they pass every check up to that one. */
START_TEST(judges_rfc8392_appendix_a3_to_a6)
{
    test_rs *rs = new_light();
    ace_bytes post = post_of(token_of(read_example(format("CWT/A_%d", _i))));
    ace_verdict verdict = judge_post(rs, post);
    assert_status(verdict.status, ACE_UNKNOWN_SCOPE);
    assert_bytes(verdict.opening.claims, bytes_of(read_example("CWT/A_3"), "plaintext", text));
    ck_assert(verdict.opening.nested == (_i == 6));
    rs->now--;
    assert_status(judge_post(rs, post).status, ACE_NOT_YET_VALID);
    rs->now = 1444064944;
    assert_status(judge_post(rs, post).status, ACE_EXPIRED);
}
END_TEST

/* Its one claim is a floating-point iat. */
START_TEST(judges_rfc8392_appendix_a7)
{
    ace_bytes post = post_of(token_of(read_example("CWT/A_7")));
    assert_status(judge_post(new_light(), post).status, ACE_NO_EXPIRY);
}
END_TEST

/* The files leave out the unprotected kid that the RFC prints. */
static const char *const named[][3] = {{"CWT/A_3", "d2", "AsymmetricECDSA256"},
                                       {"CWT/A_4", "d83d d1", "Symmetric256"},
                                       {"CWT/A_7", "d1", "Symmetric256"}};

static ace_status open_with_kid(const char *name, const char *tags, const char *kid)
{
    ace_bytes bare = token_of(read_example(name));
    ace_bytes body = cbor("[#%s, {4: <'%s'>}, #%s, #%s]", spell(element(bare, 0)), kid,
                          spell(element(bare, 2)), spell(element(bare, 3)));
    return judge_post(new_light(), post_of(hex("%s %s", tags, spell(body)))).opening.status;
}

START_TEST(opens_rfc8392s_examples_by_their_kid)
{
    assert_status(open_with_kid(named[_i][0], named[_i][1], named[_i][2]), ACE_OK);
    assert_status(open_with_kid(named[_i][0], named[_i][1], "Symmetric128"), ACE_BAD_PROTECTION);
}
END_TEST

void add_tests(TCase *tests)
{
    if (!have_vectors("COSE"))
        return;
    add_table(tests, opens_each_valid_example_or_refuses_it_on_purpose, valid);
    add_table(tests, refuses_each_damaged_example, damaged);
    tcase_add_test(tests, leaves_out_no_example);
    tcase_add_loop_test(tests, judges_rfc8392_appendix_a3_to_a6, 3, 7);
    tcase_add_test(tests, judges_rfc8392_appendix_a7);
    add_table(tests, opens_rfc8392s_examples_by_their_kid, named);
}

/* Tokens that are bound to a symmetric COSE_Key (RFC 8747 section 3.3). */
#include "support_dtls.h"

#define COSE_KEY "{1: 4, 2: <'k1'>, -1: <" SECRET ">}"
#define EIGHT_TIMES(hex) hex hex hex hex hex hex hex hex

static const recipe mac = {.alg = ACE_HMAC_256_256, .key = LONG_KEY};

static test_rs *rs;

static void start_rs(void)
{
    rs = with_dtls(new_rs());
    trust(rs, mac);
}

/* Gives the token as the identity, to a server that holds no other. */
static ace_dtls_result judge_key(recipe r, const char *cnf)
{
    r.cnf = cnf;
    restart_rs(rs);
    return select_psk(rs, make_token(r));
}

/* A confirmation with COSE_KEY, or the recipe's own claims, protected as the recipe says. */
static const char *encrypted_key(recipe r)
{
    r.claims = r.claims ? r.claims : COSE_KEY;
    return format("{2: #%s}", spell(make_token(r)));
}

static void assert_bound(ace_dtls_result bound)
{
    assert_status(bound.status, ACE_OK);
    assert_bytes(bound.psk, hex(SECRET));
    assert_bytes(select_psk(rs, identity_of("'k1'")).psk, hex(SECRET));
    ck_assert(ace_rs_dtls_confirm(&rs->server.rs, rs->now, bound.channel));
    ck_assert_str_eq(rights_of(rs, bound.channel), "GET");
}

static void assert_refused(ace_dtls_result bound, ace_status status)
{
    assert_status(bound.status, status);
    ck_assert_uint_eq(bound.psk.size, 0);
}

START_TEST(takes_a_plain_key_only_from_an_encrypted_token)
{
    assert_bound(judge_key((recipe){0}, "{1: " COSE_KEY "}"));
    assert_refused(judge_key(mac, "{1: " COSE_KEY "}"), ACE_BAD_CNF);
}
END_TEST

START_TEST(decrypts_an_encrypted_cose_key)
{
    assert_bound(judge_key(mac, encrypted_key((recipe){0})));
    assert_bound(judge_key(mac, encrypted_key((recipe){.tags = OMIT})));
    assert_bound(judge_key((recipe){0}, encrypted_key((recipe){0})));
}
END_TEST

START_TEST(decrypts_the_example_of_rfc8747)
{
    trust(rs, (recipe){.alg = 10, .key = "6162630405060708090a0b0c0d0e0f10"});
    ace_dtls_result bound = judge_key(mac, "{2: [<a1010a>, {5: <636898994ff0ec7bfcf6d3f95b>},"
                                           " <0573318a3573eb983e55a7c2f06cadd0796c9e584f1d0e3e"
                                           "a8c5b052592a8b2694be9654f0431f38d5bbc8049fa7f13f>]}");
    assert_status(bound.status, ACE_OK);
    assert_bytes(bound.psk,
                 hex("6684523ab17337f173500e5728c628547cb37dfe68449c65f885d1b73b49eae1"));
}
END_TEST

START_TEST(refuses_a_key_that_its_own_authority_did_not_encrypt)
{
    recipe other = {.alg = 10, .key = OTHER_KEY};
    assert_refused(judge_key(mac, encrypted_key(mac)), ACE_BAD_CNF);
    assert_refused(judge_key(mac, encrypted_key(other)), ACE_BAD_CNF);
    ace_trusted_key *key = trust(rs, other);
    assert_bound(judge_key(mac, encrypted_key(other)));
    key->authority = 1;
    assert_refused(judge_key(mac, encrypted_key(other)), ACE_BAD_CNF);
}
END_TEST

static const char *const unusable_keys[] = {"{}",
                                            "[]",
                                            "{1: 4}",
                                            "{1: 4, -1: <>}",
                                            "{1: 4, -1: 1}",
                                            "{-1: <00>}",
                                            "{1: 2, -1: <00>}",
                                            ("{1: 4, 2: <" EIGHT_TIMES(LONG_KEY) ">, -1: <00>}"),
                                            ("{1: 4, -1: <" LONG_KEY LONG_KEY "00>}"),
                                            "{1: 'Symmetric', -1: <00>}"};

START_TEST(refuses_what_is_no_symmetric_key)
{
    assert_refused(judge_key((recipe){0}, format("{1: %s}", unusable_keys[_i])), ACE_BAD_CNF);
    assert_refused(judge_key(mac, encrypted_key((recipe){.claims = unusable_keys[_i]})),
                   ACE_BAD_CNF);
}
END_TEST

START_TEST(refuses_a_confirmation_with_no_key_or_two)
{
    const char *sealed_key = spell(make_token((recipe){.claims = COSE_KEY}));
    const char *confirmations[] = {OMIT,
                                   "{}",
                                   "{3: <01>}",
                                   OSC_WITH(""),
                                   format("{2: <%s>}", sealed_key),
                                   format("{1: " COSE_KEY ", 2: #%s}", sealed_key),
                                   format("{1: %s, 4: {0: <01>, 2: <02>}}", COSE_KEY)};
    for (size_t i = 0; i < COUNT(confirmations); i++)
        assert_refused(judge_key((recipe){0}, confirmations[i]), ACE_BAD_CNF);
}
END_TEST

START_TEST(refuses_what_is_too_large_for_the_work_memory)
{
    recipe long_key = {.claims = format("{1: 4, -1: <%s>}", repeat("aa", 600))};
    assert_refused(judge_key(mac, encrypted_key(long_key)), ACE_BAD_CNF);
    recipe long_token = {.more = format("99: <%s>", repeat("aa", ACE_MAX_TOKEN))};
    assert_refused(judge_key(long_token, "{1: " COSE_KEY "}"), ACE_TOO_LARGE);
}
END_TEST

START_TEST(runs_the_other_checks_first)
{
    const char *cnf = encrypted_key((recipe){0});
    assert_refused(judge_key((recipe){.key = OTHER_KEY}, cnf), ACE_BAD_PROTECTION);
    assert_refused(judge_key((recipe){.exp = "1"}, cnf), ACE_EXPIRED);
    assert_refused(judge_key((recipe){.aud = "'lamp'"}, cnf), ACE_WRONG_AUDIENCE);
    assert_refused(judge_key((recipe){.scope = "'fly'"}, cnf), ACE_UNKNOWN_SCOPE);
    rs->config.cnonce_lifetime = 60;
    assert_refused(judge_key((recipe){0}, cnf), ACE_STALE_CNONCE);
}
END_TEST

START_TEST(the_oscore_profile_takes_no_such_key)
{
    assert_status(judge(rs, (recipe){.cnf = encrypted_key((recipe){0})}).status, ACE_BAD_CNF);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start_rs, NULL);
    tcase_add_test(tests, takes_a_plain_key_only_from_an_encrypted_token);
    tcase_add_test(tests, decrypts_an_encrypted_cose_key);
    tcase_add_test(tests, decrypts_the_example_of_rfc8747);
    tcase_add_test(tests, refuses_a_key_that_its_own_authority_did_not_encrypt);
    add_table(tests, refuses_what_is_no_symmetric_key, unusable_keys);
    tcase_add_test(tests, refuses_a_confirmation_with_no_key_or_two);
    tcase_add_test(tests, refuses_what_is_too_large_for_the_work_memory);
    tcase_add_test(tests, runs_the_other_checks_first);
    tcase_add_test(tests, the_oscore_profile_takes_no_such_key);
}

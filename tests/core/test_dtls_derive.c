/* Tokens that carry only a kid, and the key derivation of RFC 9202 section 3.3.1. */
#include "support_as.h"
#include "support_dtls.h"

static test_rs *rs;
static recipe figure_7;

static void start_rs(void)
{
    rs = with_dtls(new_rs());
    rs->keys[0].derivation.bytes = hex(DERIVATION_KEY);
    figure_7 = bound_to(symmetric_key(KID, ""));
}

static ace_pop_key key_for(recipe r)
{
    return symmetric_key(KID, spell(derived_psk(make_token(r))));
}

/* The expected value is from the HKDF of Python's cryptography. */
START_TEST(the_reference_agrees_with_another_hkdf)
{
    assert_bytes(derived_psk(hex("d08343a1")), hex("8b93ab3c9dacb9d6f5e196a6e4a17f0d"));
}
END_TEST

/* The token's length takes one byte, and then two. */
static const uint32_t paddings[] = {0, 300, 850};

START_TEST(the_rs_derives_the_key_from_the_token)
{
    figure_7.more = format("99: <%s>", repeat("00", paddings[_i]));
    ck_assert_str_eq(rights_of(rs, open_channel(rs, figure_7, key_for(figure_7))), "GET");
    restart_rs(rs);
    assert_bytes(select_psk(rs, make_token(figure_7)).psk, key_for(figure_7).key);
}
END_TEST

START_TEST(the_token_counts_as_it_was_transferred)
{
    recipe tagged = figure_7;
    tagged.tags = "d83d d0";
    ck_assert(!same(key_for(tagged).key, key_for(figure_7).key));
    open_channel(rs, tagged, key_for(tagged));
}
END_TEST

/* Anyone who overhears a token can change its tags. */
START_TEST(a_recoded_copy_does_not_fix_the_wrong_key)
{
    recipe copy = figure_7;
    copy.tags = "d83d d0";
    upload(rs, copy);
    ace_dtls_session channel = open_channel(rs, figure_7, key_for(figure_7));
    upload(rs, copy);
    ck_assert(is_open(rs, channel) && knows(rs, key_for(figure_7)));
}
END_TEST

/* The copy comes while the client's handshake is under way. */
START_TEST(an_update_goes_to_the_key_in_use_and_not_to_a_copy)
{
    recipe copy = figure_7;
    copy.tags = OMIT;
    ace_dtls_session channel = select_psk(rs, make_token(figure_7)).channel;
    upload(rs, copy);
    ck_assert(ace_rs_dtls_confirm(&rs->server.rs, rs->now, channel));
    assert_status(upload(rs, reissued(bound_to_kid(KID), "'write'", 1)), ACE_OK);
    ck_assert_str_eq(rights_of(rs, channel), "PUT");
}
END_TEST

START_TEST(such_a_token_need_not_be_encrypted)
{
    recipe mac = {.alg = ACE_HMAC_256_256, .key = LONG_KEY, .cnf = figure_7.cnf};
    trust(rs, mac)->derivation.bytes = hex(DERIVATION_KEY);
    open_channel(rs, mac, key_for(mac));
}
END_TEST

START_TEST(another_authority_has_no_use_of_the_derivation_key)
{
    rs->config.key_count = 2;
    assert_status(upload(rs, from_other(figure_7)), ACE_BAD_CNF);
}
END_TEST

START_TEST(nothing_is_derived_for_a_reference_or_without_a_kid)
{
    assert_status(upload(rs, bound_to_kid(KID)), ACE_BAD_CNF);
    assert_status(upload(rs, bound_to(symmetric_key("", ""))), ACE_BAD_CNF);
}
END_TEST

START_TEST(a_key_in_the_token_comes_first)
{
    ace_pop_key psk = symmetric_key(KID, PSK);
    open_channel(rs, bound_to(psk), psk);
}
END_TEST

START_TEST(an_update_keeps_the_derived_key)
{
    ace_dtls_session channel = open_channel(rs, figure_7, key_for(figure_7));
    assert_status(upload(rs, reissued(figure_7, "'write'", 1)), ACE_OK);
    ck_assert_str_eq(rights_of(rs, channel), "PUT");
    ck_assert(knows(rs, key_for(figure_7)));
    assert_status(upload(rs, figure_7), ACE_SUPERSEDED);
}
END_TEST

START_TEST(leaves_no_derived_key_in_the_work_memory)
{
    ace_rs_work *work = reserve(sizeof *work);
    ace_rs_dtls_admit(&rs->server.rs, rs->server.keys, rs->now, make_token(figure_7), work);
    ace_bytes key = key_for(figure_7).key;
    ck_assert(remembers(rs, key));
    ck_assert(!contains((ace_bytes){(const uint8_t *)work, sizeof *work}, key));
}
END_TEST

START_TEST(the_as_gives_the_client_the_derived_key_and_the_token_none)
{
    test_as *as = new_as();
    as->policy.dtls = as->policy.no_oscore = true;
    as->policy.derivation.bytes = hex(DERIVATION_KEY);
    ace_issued issued = issue(as, cbor("{}"));
    ace_bytes token = content(field(issued.payload, 1));
    const char *kid = spell(issued.key_id);
    ace_pop_key key = symmetric_key(kid, spell(derived_psk(token)));
    assert_bytes(field(issued.payload, 8), encode(cnf_of(key)));
    assert_bytes(field(open_token(token, TOKEN_KEY), 8), cbor("{1: {1: 4, 2: <%s>}}", kid));
    assert_status(upload_token(rs, token), ACE_OK);
    ck_assert(knows(rs, key));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start_rs, NULL);
    tcase_add_test(tests, the_reference_agrees_with_another_hkdf);
    add_table(tests, the_rs_derives_the_key_from_the_token, paddings);
    tcase_add_test(tests, the_token_counts_as_it_was_transferred);
    tcase_add_test(tests, a_recoded_copy_does_not_fix_the_wrong_key);
    tcase_add_test(tests, an_update_goes_to_the_key_in_use_and_not_to_a_copy);
    tcase_add_test(tests, such_a_token_need_not_be_encrypted);
    tcase_add_test(tests, another_authority_has_no_use_of_the_derivation_key);
    tcase_add_test(tests, nothing_is_derived_for_a_reference_or_without_a_kid);
    tcase_add_test(tests, a_key_in_the_token_comes_first);
    tcase_add_test(tests, an_update_keeps_the_derived_key);
    tcase_add_test(tests, leaves_no_derived_key_in_the_work_memory);
    tcase_add_test(tests, the_as_gives_the_client_the_derived_key_and_the_token_none);
}

/* Tokens that are MACed, signed, encrypted with AES-GCM or nested, and several keys at once. */
#include "support_rs.h"

#define KID_CNF "{3: <0001>}"

static const recipe mac = {.alg = ACE_HMAC_256_256, .key = LONG_KEY};
static const recipe signature = {.alg = ACE_ES256, .key = LONG_KEY};

static const recipe encrypted[] = {{.alg = ACE_A128GCM, .key = OTHER_KEY},
                                   {.alg = ACE_A192GCM, .key = OTHER_KEY NONCE1},
                                   {.alg = ACE_A256GCM, .key = LONG_KEY}};

static const recipe readable[] = {{.alg = ACE_HMAC_256_64, .key = LONG_KEY},
                                  {.alg = ACE_HMAC_256_256, .key = LONG_KEY},
                                  {.alg = ACE_ES256, .key = LONG_KEY}};

static test_rs *trusting(recipe r)
{
    test_rs *rs = new_rs();
    trust(rs, r);
    return rs;
}

static ace_status protection_of(test_rs *rs, ace_bytes token)
{
    return judge_post(rs, post_of(token)).opening.status;
}

static void assert_every_byte_counts(test_rs *rs, ace_bytes token)
{
    assert_status(protection_of(rs, token), ACE_OK);
    uint64_t seed = 1;
    for (uint32_t at = 0; at < token.size; at++)
        ck_assert_msg(protection_of(rs, flipped(token, 8 * at + draw(&seed, 8))) != ACE_OK,
                      "byte %u", at);
}

START_TEST(takes_aes_gcm_with_its_own_iv_size)
{
    recipe r = encrypted[_i];
    test_rs *rs = trusting(r);
    ck_assert(is_served(rs, join(rs, r), ACE_GET));
    assert_every_byte_counts(rs, make_token(r));
    r.unprotected = "{5: <" IV ">}";
    assert_status(judge(rs, r).status, ACE_BAD_PROTECTION);
}
END_TEST

/* RFC 9203 section 3.2. */
START_TEST(refuses_a_master_secret_that_is_not_encrypted)
{
    test_rs *rs = trusting(readable[_i]);
    assert_status(judge(rs, readable[_i]).status, ACE_BAD_CNF);
    assert_bytes(rs_post(rs, make_post(readable[_i])).datagram, bare_refusal(4, 0));
}
END_TEST

START_TEST(takes_an_update_that_is_only_maced_or_signed)
{
    recipe r = readable[_i];
    test_rs *rs = trusting(r);
    ace_oscore *client = join(rs, holder(1));
    r.cnf = KID_CNF;
    r.scope = "'write'";
    assert_bytes(post_update(rs, client, r), bare(ACE_CODE(2, 1)));
    ck_assert(is_served(rs, client, ACE_PUT));
}
END_TEST

START_TEST(refuses_a_changed_token_or_another_key)
{
    recipe r = readable[_i];
    test_rs *rs = trusting(r);
    assert_every_byte_counts(rs, make_token(r));
    r.key = OTHER_KEY TOKEN_KEY;
    assert_status(protection_of(rs, make_token(r)), ACE_BAD_PROTECTION);
}
END_TEST

START_TEST(refuses_a_proof_of_another_length)
{
    test_rs *rs = trusting(readable[_i]);
    ace_bytes token = make_token(readable[_i]), proof = content(element(token, 3));
    const char *start = format("#%s, {}, #%s", spell(element(token, 0)), spell(element(token, 2)));
    ace_bytes longer = hex("%s 00", spell(proof));
    for (uint32_t size = 0; size <= longer.size; size++)
        assert_status(protection_of(rs, cbor("[%s, <%s>]", start, spell(prefix(longer, size)))),
                      size == proof.size ? ACE_OK : ACE_BAD_PROTECTION);
    assert_status(protection_of(rs, cbor("[%s]", start)), ACE_BAD_PROTECTION);
}
END_TEST

static const struct {
    const recipe *token;
    const char *tags;
    ace_status status;
} taggings[] = {
    {&mac, OMIT, ACE_OK},
    {&mac, "d83d d1", ACE_OK},
    {&mac, "d2", ACE_BAD_PROTECTION},
    {&mac, "d0", ACE_NOT_A_TOKEN},
    {&signature, OMIT, ACE_OK},
    {&signature, "d83d d2", ACE_OK},
    {&signature, "d1", ACE_BAD_PROTECTION},
    {&signature, "d862", ACE_NOT_A_TOKEN},
    {encrypted, "d1", ACE_NOT_A_TOKEN},
};

START_TEST(the_tag_must_suit_the_algorithm)
{
    recipe r = *taggings[_i].token;
    r.tags = taggings[_i].tags;
    assert_status(protection_of(trusting(r), make_token(r)), taggings[_i].status);
}
END_TEST

START_TEST(uses_no_key_with_another_algorithm)
{
    test_rs *rs = trusting(signature);
    recipe under_public_key = {.alg = ACE_HMAC_256_256, .key = spell(rs->keys[1].key.bytes)};
    assert_status(protection_of(rs, make_token(under_public_key)), ACE_BAD_PROTECTION);
    recipe shortened = {.alg = ACE_HMAC_256_64, .key = LONG_KEY};
    assert_status(protection_of(trusting(mac), make_token(shortened)), ACE_BAD_PROTECTION);
}
END_TEST

START_TEST(only_a_symmetric_key_excuses_aud)
{
    recipe r = readable[_i];
    test_rs *rs = trusting(r);
    rs->keys[1].exclusive = true;
    r.cnf = KID_CNF;
    r.aud = OMIT;
    assert_status(update(rs, enrol(rs, holder(1)), r),
                  r.alg == ACE_ES256 ? ACE_WRONG_AUDIENCE : ACE_OK);
}
END_TEST

START_TEST(takes_a_nested_token_and_checks_the_inner_claims)
{
    recipe inner = readable[_i];
    test_rs *rs = trusting(inner);
    ck_assert(is_served(rs, join(rs, around(make_token(inner))), ACE_GET));
    inner.exp = "1";
    assert_status(judge(rs, around(make_token(inner))).status, ACE_EXPIRED);
}
END_TEST

START_TEST(refuses_an_inner_token_that_its_own_authority_did_not_protect)
{
    recipe r = readable[_i];
    r.iss = OMIT;
    ace_bytes inner = make_token(r);
    assert_status(judge(new_rs(), around(inner)).status, ACE_BAD_PROTECTION);
    test_rs *rs = trusting(r);
    assert_status(judge(rs, around(flipped(inner, 8 * inner.size - 1))).status, ACE_BAD_PROTECTION);
    assert_status(judge(rs, around(inner)).status, ACE_OK);
    rs->keys[1].authority = 1;
    assert_status(judge(rs, around(inner)).status, ACE_BAD_PROTECTION);
}
END_TEST

static ace_bytes inside(recipe outer, ace_bytes inner)
{
    outer.claims = around(inner).claims;
    return make_token(outer);
}

START_TEST(unwraps_no_other_nesting)
{
    test_rs *rs = trusting(mac);
    recipe cipher = {0}, untagged = mac;
    untagged.tags = OMIT;
    ace_bytes tokens[] = {inside(cipher, make_token(cipher)), inside(mac, make_token(cipher)),
                          inside(mac, make_token(mac)),
                          inside(cipher, inside(mac, make_token(mac))),
                          inside(cipher, make_token(untagged))};
    for (size_t i = 0; i < COUNT(tokens); i++)
        assert_status(judge_post(rs, post_of(tokens[i])).status, ACE_BAD_CLAIMS);
}
END_TEST

static recipe under(recipe r, const char *kid, const char *key)
{
    r.protected = format("{1: 10, 4: <'%s'>}", kid);
    r.key = key;
    return r;
}

START_TEST(a_context_outlasts_the_rollover_of_a_key)
{
    test_rs *rs = new_rs();
    rs->keys[0].kid = text("old");
    ace_oscore *client = join(rs, under(holder(1), "old", TOKEN_KEY));
    trust(rs, (recipe){.alg = 10, .key = OTHER_KEY})->kid = text("new");
    assert_status(judge(rs, under(holder(2), "old", TOKEN_KEY)).status, ACE_OK);
    assert_status(judge(rs, under(holder(2), "old", OTHER_KEY)).status, ACE_BAD_PROTECTION);
    rs->config.keys++;
    rs->config.key_count--;
    assert_status(judge(rs, under(holder(2), "old", TOKEN_KEY)).status, ACE_BAD_PROTECTION);
    assert_bytes(post_update(rs, client, under(update_of(1, "'write'", 1), "new", OTHER_KEY)),
                 bare(ACE_CODE(2, 1)));
    ck_assert(is_served(rs, client, ACE_PUT));
}
END_TEST

START_TEST(reaches_the_last_of_the_most_keys)
{
    test_rs *rs = new_rs();
    ace_trusted_key *keys = reserve((ACE_MAX_KEYS + 1) * sizeof *keys);
    for (uint32_t i = 0; i <= ACE_MAX_KEYS; i++)
        keys[i] = rs->keys[i == ACE_MAX_KEYS - 1 ? 0 : 1];
    rs->config.keys = keys;
    rs->config.key_count = ACE_MAX_KEYS;
    assert_status(judge(rs, holder(1)).status, ACE_OK);
    rs->config.key_count++;
    ace_rs *table = &rs->server.rs;
    assert_status(ace_rs_init(table, &rs->config, 0, table->slots, table->capacity), ACE_BAD_SETUP);
}
END_TEST

START_TEST(serves_each_of_its_audiences_and_hints_at_the_first)
{
    test_rs *rs = new_rs();
    ck_assert(is_served(rs, join(rs, (recipe){.aud = "'building'"}), ACE_GET));
    assert_bytes(content(field(hints_for(rs, ACE_GET, "/temp"), 5)), text("sensor"));
    rs->config.audience_count = 1;
    assert_bytes(rs_post(rs, make_post((recipe){.aud = "'building'"})).datagram,
                 bare_refusal(4, 3));
}
END_TEST

void add_tests(TCase *tests)
{
    add_table(tests, takes_aes_gcm_with_its_own_iv_size, encrypted);
    add_table(tests, refuses_a_master_secret_that_is_not_encrypted, readable);
    add_table(tests, takes_an_update_that_is_only_maced_or_signed, readable);
    add_table(tests, refuses_a_changed_token_or_another_key, readable);
    add_table(tests, refuses_a_proof_of_another_length, readable);
    add_table(tests, the_tag_must_suit_the_algorithm, taggings);
    tcase_add_test(tests, uses_no_key_with_another_algorithm);
    add_table(tests, only_a_symmetric_key_excuses_aud, readable);
    add_table(tests, takes_a_nested_token_and_checks_the_inner_claims, readable);
    add_table(tests, refuses_an_inner_token_that_its_own_authority_did_not_protect, readable);
    tcase_add_test(tests, unwraps_no_other_nesting);
    tcase_add_test(tests, a_context_outlasts_the_rollover_of_a_key);
    tcase_add_test(tests, reaches_the_last_of_the_most_keys);
    tcase_add_test(tests, serves_each_of_its_audiences_and_hints_at_the_first);
}

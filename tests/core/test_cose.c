/* A token's COSE wrapper, and the choice of key. */
#include "support_rs.h"

#define THE_IV "5: <" IV ">"

/* Every token here is sealed correctly, so only its form can be at fault. */
static const struct {
    recipe token;
    ace_status status;
} forms[] = {
    {{.tags = "d0"}, ACE_OK},
    {{.tags = OMIT}, ACE_OK},
    {{.tags = "d83d d0"}, ACE_OK},
    {{.tags = "d83d"}, ACE_OK},
    {{.tags = "d9003d d810"}, ACE_OK},
    {{.tags = "d0 d83d"}, ACE_NOT_A_TOKEN},
    {{.tags = "d0 d0"}, ACE_NOT_A_TOKEN},
    {{.tags = "db0000000100000010"}, ACE_NOT_A_TOKEN},

    {{.protected = "#bf 1801 19000a ff"}, ACE_OK},
    {{.protected = "{1: 10, 99: 0}", .unprotected = "{'x': 0, " THE_IV "}"}, ACE_OK},
    {{.protected = "[1, 10]"}, ACE_NOT_A_TOKEN},
    {{.protected = "#a1010a 00"}, ACE_NOT_A_TOKEN},
    {{.protected = "{1: 10, 1: 10}"}, ACE_NOT_A_TOKEN},

    /* alg */
    {{.protected = OMIT, .unprotected = "{1: 10, " THE_IV "}"}, ACE_BAD_PROTECTION},
    {{.protected = "{}", .unprotected = "{1: 10, " THE_IV "}"}, ACE_BAD_PROTECTION},
    {{.protected = "{1: 31}", .unprotected = "{1: 10, " THE_IV "}"}, ACE_BAD_PROTECTION},
    {{.protected = "{}"}, ACE_BAD_PROTECTION},
    {{.protected = "{1: 31}"}, ACE_BAD_PROTECTION},
    {{.protected = "{1: -11}"}, ACE_BAD_PROTECTION},
    {{.protected = "{1: 4294967306}"}, ACE_BAD_PROTECTION},
    {{.protected = "{1: 'AES-CCM-16-64-128'}"}, ACE_BAD_PROTECTION},

    /* crit */
    {{.protected = "{1: 10, 2: [1]}"}, ACE_OK},
    {{.protected = "{1: 10, 2: [1, 5], " THE_IV "}", .unprotected = "{}"}, ACE_OK},
    {{.protected = "{1: 10, 2: [1, 99], 99: 0}"}, ACE_BAD_PROTECTION},
    {{.protected = "{1: 10, 2: [-1], -1: 0}"}, ACE_BAD_PROTECTION},
    {{.protected = "{1: 10, 2: ['x'], 'x': 0}"}, ACE_BAD_PROTECTION},
    {{.unprotected = "{2: [1], " THE_IV "}"}, ACE_BAD_PROTECTION},

    /* IV */
    {{.protected = "{1: 10, " THE_IV "}", .unprotected = "{}"}, ACE_OK},
    {{.protected = "{1: 10, " THE_IV "}"}, ACE_BAD_PROTECTION},
    {{.unprotected = "{}"}, ACE_BAD_PROTECTION},
    {{.unprotected = "{5: <" SHORT_IV ">}"}, ACE_BAD_PROTECTION},
    {{.unprotected = "{5: <" IV "00>}"}, ACE_BAD_PROTECTION},
    {{.unprotected = "{" THE_IV ", 6: <00>}"}, ACE_BAD_PROTECTION},
};

START_TEST(judges_the_form)
{
    assert_status(judge(new_rs(), forms[_i].token).status, forms[_i].status);
}
END_TEST

/* RFC 9052 section 3.1 calls this a fatal error. */
START_TEST(refuses_a_critical_label_that_is_not_in_the_protected_header)
{
    for (int label = 3; label <= 5; label++) {
        recipe r = {.protected = format("{1: 10, 2: [%d]}", label)};
        assert_status(judge(new_rs(), r).status, ACE_BAD_PROTECTION);
    }
}
END_TEST

START_TEST(refuses_a_shortened_ciphertext)
{
    test_rs *rs = new_rs();
    ace_bytes whole = content(element(make_token((recipe){0}), 2));
    for (uint32_t size = 0; size <= whole.size; size++) {
        ace_bytes token = cbor("[<a1010a>, {" THE_IV "}, <%s>]", spell(prefix(whole, size)));
        assert_status(judge_post(rs, post_of(token)).status,
                      size == whole.size ? ACE_OK : ACE_BAD_PROTECTION);
    }
}
END_TEST

START_TEST(refuses_a_token_with_any_bit_changed_or_cut_short)
{
    test_rs *rs = new_rs();
    ace_bytes token = make_token((recipe){0});
    for (uint32_t bit = 0; bit < 8 * token.size; bit++) {
        ace_status status = judge_post(rs, post_of(flipped(token, bit))).status;
        ck_assert_msg(status == ACE_NOT_A_TOKEN || status == ACE_BAD_PROTECTION, "bit %u", bit);
    }
    for (uint32_t size = 0; size < token.size; size++)
        assert_status(judge_post(rs, post_of(prefix(token, size))).status, ACE_NOT_A_TOKEN);
}
END_TEST

START_TEST(opens_only_with_the_keys_own_algorithm)
{
    test_rs *rs = new_rs();
    recipe strong = {.protected = "{1: 31}", .key = LONG_KEY};
    rs->keys[0].key.bytes = hex(LONG_KEY);
    assert_status(judge(rs, strong).status, ACE_BAD_PROTECTION);
    rs->keys[0].alg = 31;
    assert_status(judge(rs, strong).status, ACE_OK);
    assert_status(judge(rs, (recipe){0}).status, ACE_BAD_PROTECTION);
}
END_TEST

START_TEST(picks_the_key_and_its_issuer_by_kid)
{
    test_rs *rs = new_rs();
    rs->config.key_count = 2;
    rs->keys[0].kid = text("a");
    rs->keys[1].kid = text("b");
    recipe r = {.protected = "{1: 10, 4: <'b'>}", .key = OTHER_KEY};
    assert_status(judge(rs, r).status, ACE_WRONG_ISSUER);
    r.iss = "'other'";
    assert_status(judge(rs, r).status, ACE_OK);
    r = (recipe){.unprotected = "{4: <'a'>, " THE_IV "}"};
    assert_status(judge(rs, r).status, ACE_OK);
    r = (recipe){.unprotected = "{4: <'c'>, " THE_IV "}"};
    assert_status(judge(rs, r).status, ACE_BAD_PROTECTION);
}
END_TEST

/* A kid is optional, and need not be unique (RFC 9052 section 3.1). */
START_TEST(tries_every_key_that_suits_the_token)
{
    test_rs *rs = new_rs();
    rs->config.key_count = 2;
    assert_status(judge(rs, (recipe){0}).status, ACE_OK);
    assert_status(judge(rs, (recipe){.iss = "'other'", .key = OTHER_KEY}).status, ACE_OK);
}
END_TEST

START_TEST(opens_rfc8392_appendix_a5)
{
    static const ace_bytes audience = ACE_LITERAL("coap://light.example.com");
    test_rs *rs = new_rs();
    rs->keys[0].kid = text("Symmetric128");
    rs->keys[0].issuer = text("coap://as.example.com");
    rs->config.audiences = &audience;
    rs->config.audience_count = 1;
    ace_bytes post = post_of(hex("d08343a1010aa2044c53796d6d6574726963313238054d99a0d7846e762c49ff"
                                 "e8a63e0b5858b918a11fd81e438b7f973d9e2e119bcb22424ba0f38a80f27562"
                                 "f400ee1d0d6c0fdb559c02421fd384fc2ebe22d7071378b0ea7428fff157444d"
                                 "45f7e6afcda1aae5f6495830c58627087fc5b4974f319a8707a635dd643b"));
    rs->now = 1443944944;
    ace_verdict verdict = judge_post(rs, post);
    assert_bytes(verdict.opening.claims,
                 cbor("{1: 'coap://as.example.com', 2: 'erikw', 3: 'coap://light.example.com',"
                      " 4: 1444064944, 5: 1443944944, 6: 1443944944, 7: <0b71>}"));
    /* It passes every check until it is asked for a scope. */
    assert_status(verdict.status, ACE_UNKNOWN_SCOPE);
    rs->now--;
    assert_status(judge_post(rs, post).status, ACE_NOT_YET_VALID);
    rs->now = 1444064944;
    assert_status(judge_post(rs, post).status, ACE_EXPIRED);
}
END_TEST

void add_tests(TCase *tests)
{
    add_table(tests, judges_the_form, forms);
    tcase_add_test(tests, refuses_a_critical_label_that_is_not_in_the_protected_header);
    tcase_add_test(tests, refuses_a_shortened_ciphertext);
    tcase_add_test(tests, refuses_a_token_with_any_bit_changed_or_cut_short);
    tcase_add_test(tests, opens_only_with_the_keys_own_algorithm);
    tcase_add_test(tests, picks_the_key_and_its_issuer_by_kid);
    tcase_add_test(tests, tries_every_key_that_suits_the_token);
    tcase_add_test(tests, opens_rfc8392_appendix_a5);
}

/* The checks on a posted token, and their order (RFC 9200 section 5.10.1.1). */
#include <string.h>

#include "support_rs.h"

/* One way to fail each check, in order of priority. */
static const struct {
    size_t part;
    const char *value;
    ace_status status;
    uint32_t code;
} faults[] = {
    {offsetof(recipe, tags), "d903e7", ACE_NOT_A_TOKEN, ACE_CODE(4, 0)},
    {offsetof(recipe, key), OTHER_KEY, ACE_BAD_PROTECTION, ACE_CODE(4, 1)},
    {offsetof(recipe, more), "2: 0", ACE_BAD_CLAIMS, ACE_CODE(4, 0)},
    {offsetof(recipe, iss), "'other'", ACE_WRONG_ISSUER, ACE_CODE(4, 1)},
    {offsetof(recipe, exp), "1", ACE_EXPIRED, ACE_CODE(4, 1)},
    {offsetof(recipe, nbf), "1700000001", ACE_NOT_YET_VALID, ACE_CODE(4, 1)},
    {offsetof(recipe, aud), "'lamp'", ACE_WRONG_AUDIENCE, ACE_CODE(4, 3)},
    {offsetof(recipe, scope), "'fly'", ACE_UNKNOWN_SCOPE, ACE_CODE(4, 0)},
    {offsetof(recipe, cnf), OSC_WITH("7: 0"), ACE_BAD_CNF, ACE_CODE(4, 0)},
    {offsetof(recipe, nonce1), OMIT, ACE_BAD_PARAMETERS, ACE_CODE(4, 0)},
};

static recipe with_fault(recipe r, size_t fault)
{
    memcpy((char *)&r + faults[fault].part, &faults[fault].value, sizeof(const char *));
    return r;
}

START_TEST(a_fault_outranks_each_later_one)
{
    test_rs *rs = new_rs();
    recipe alone = with_fault((recipe){0}, _i);
    for (size_t later = _i; later < COUNT(faults); later++) {
        recipe both = with_fault(alone, later);
        assert_status(judge(rs, both).status, faults[_i].status);
        assert_bytes(rs_post(rs, make_post(both)).datagram,
                     bare_refusal(faults[_i].code / 32, faults[_i].code % 32));
    }
}
END_TEST

static const struct {
    recipe token;
    ace_status status;
} cases[] = {
    {{.iss = OMIT}, ACE_OK},
    {{.iss = "'as.exampl'"}, ACE_WRONG_ISSUER},
    {{.iss = "''"}, ACE_WRONG_ISSUER},
    {{.claims = "[]"}, ACE_BAD_CLAIMS},
    {{.claims = "#"}, ACE_BAD_CLAIMS},
    {{.more = "9: 'admin'"}, ACE_BAD_CLAIMS},
    {{.more = "99: {1: [2]}, 'x': null"}, ACE_OK},

    {{.exp = "1700000001", .nbf = "1700000000"}, ACE_OK},
    {{.exp = "1700000000"}, ACE_EXPIRED},
    {{.exp = "-1"}, ACE_EXPIRED},
    {{.exp = "#1bffffffffffffffff", .nbf = "#3bffffffffffffffff"}, ACE_OK},
    {{.nbf = "#1bffffffffffffffff"}, ACE_NOT_YET_VALID},
    {{.exp = "#fb41d954fc40600000"}, ACE_OK},      /* NOW + 1.5 */
    {{.exp = "#fb41d954fc3fe00000"}, ACE_EXPIRED}, /* NOW - 0.5 */
    {{.exp = "#f97c00"}, ACE_BAD_CLAIMS},
    {{.exp = OMIT}, ACE_NO_EXPIRY},

    {{.aud = "'building'"}, ACE_OK},
    {{.aud = "['lamp', 'building']"}, ACE_OK},
    {{.aud = "#9f 64'lamp' 66'sensor' ff"}, ACE_OK},
    {{.aud = "['lamp', 'sensors']"}, ACE_WRONG_AUDIENCE},
    {{.aud = "[]"}, ACE_WRONG_AUDIENCE},
    {{.aud = "''"}, ACE_WRONG_AUDIENCE},
    {{.aud = OMIT}, ACE_WRONG_AUDIENCE},
    {{.aud = "<'sensor'>"}, ACE_BAD_CLAIMS},

    {{.scope = "'write read read'"}, ACE_OK},
    {{.scope = "'read fly'"}, ACE_UNKNOWN_SCOPE},
    {{.scope = "'rea'"}, ACE_UNKNOWN_SCOPE},
    {{.scope = "'READ'"}, ACE_UNKNOWN_SCOPE},
    {{.scope = "'read '"}, ACE_UNKNOWN_SCOPE},
    {{.scope = "#65'read'00"}, ACE_UNKNOWN_SCOPE},
    {{.scope = "''"}, ACE_UNKNOWN_SCOPE},
    {{.scope = "<'read'>"}, ACE_UNKNOWN_SCOPE},
    {{.scope = OMIT}, ACE_UNKNOWN_SCOPE},

    {{.cnf = OSC_WITH("1: 1, 3: 5, 4: 10"), .more = "38: 2"}, ACE_OK},
    {{.cnf = OSC_WITH("3: -10")}, ACE_OK},
    {{.cnf = OSC_WITH("1: 2")}, ACE_BAD_CNF},
    {{.cnf = OSC_WITH("3: -11")}, ACE_BAD_CNF},
    {{.cnf = OSC_WITH("4: -999")}, ACE_BAD_CNF},
    {{.cnf = OSC_WITH("4: 4294967306")}, ACE_BAD_CNF}, /* 10 in 32 bits */
    {{.cnf = OSC_WITH("4: 'x'")}, ACE_BAD_CNF},
    {{.cnf = OSC_WITH("5: 'x'")}, ACE_BAD_CNF},
    {{.cnf = "{4: {0: <01>}}"}, ACE_BAD_CNF},
    {{.cnf = "{4: {0: <01>, 2: <>}}"}, ACE_BAD_CNF},
    {{.cnf = "{4: {2: <" SECRET ">}}"}, ACE_BAD_CNF},
    {{.cnf = "{3: <01>}"}, ACE_BAD_CNF},
    {{.cnf = "{1: {1: 4, -1: <" SECRET ">}}"}, ACE_BAD_CNF},
    {{.cnf = "7"}, ACE_BAD_CNF},
    {{.cnf = OMIT}, ACE_BAD_CNF},
    {{.more = "38: 1"}, ACE_BAD_CNF},

    {{.id1 = "<>"}, ACE_OK},
    {{.id1 = "<00010203040506>"}, ACE_OK},
    {{.id1 = "<0001020304050607>"}, ACE_BAD_PARAMETERS},
    {{.id1 = OMIT}, ACE_BAD_PARAMETERS},
    {{.nonce1 = "<>"}, ACE_BAD_PARAMETERS},
};

START_TEST(judges_the_claims)
{
    assert_status(judge(new_rs(), cases[_i].token).status, cases[_i].status);
}
END_TEST

/* RFC 8747 section 3.1: the claim is a map. */
START_TEST(refuses_a_confirmation_wrapped_in_a_string)
{
    recipe wrapped = {.cnf = format("<%s>", spell(encode(OSC_WITH(""))))};
    assert_status(judge(new_rs(), wrapped).status, ACE_BAD_CNF);
}
END_TEST

START_TEST(the_configuration_can_excuse_aud_and_exp)
{
    test_rs *rs = new_rs();
    rs->keys[0].exclusive = true;
    rs->config.allow_no_expiry = true;
    assert_status(judge(rs, (recipe){.aud = OMIT, .exp = OMIT}).status, ACE_OK);
    assert_status(judge(rs, (recipe){.aud = "'lamp'"}).status, ACE_WRONG_AUDIENCE);
    assert_status(judge(rs, (recipe){.exp = "1"}).status, ACE_EXPIRED);
}
END_TEST

static const char *filler(uint32_t size)
{
    return format("<%s>", repeat("aa", size));
}

START_TEST(takes_parts_up_to_their_limits)
{
    test_rs *rs = new_rs();
    for (uint32_t over = 0; over < 2; over++) {
        recipe nonce = {.nonce1 = filler(ACE_MAX_NONCE + over)};
        recipe salt = {.cnf = format(OSC_WITH("5: %s"), filler(ACE_MAX_NONCE + over))};
        recipe context = {.cnf = format(OSC_WITH("6: %s"), filler(ACE_MAX_ID_CONTEXT + over))};
        assert_status(rs_post(rs, make_post(nonce)).event.status,
                      over ? ACE_BAD_PARAMETERS : ACE_OK);
        assert_status(rs_post(rs, make_post(salt)).event.status, over ? ACE_BAD_CNF : ACE_OK);
        assert_status(rs_post(rs, make_post(context)).event.status, over ? ACE_BAD_CNF : ACE_OK);
    }
    recipe scope_of_512 = {.scope = format("'%swrite write admin'", repeat("read ", 99))};
    assert_status(judge(rs, scope_of_512).status, ACE_OK);
}
END_TEST

static ace_bytes padded_token(uint32_t padding)
{
    return make_token((recipe){.more = format("99: %s", filler(padding))});
}

START_TEST(takes_a_token_up_to_its_limit)
{
    uint32_t padding = ACE_MAX_TOKEN - (padded_token(300).size - 300);
    ck_assert_uint_ge(padded_token(padding).size, 1024);
    assert_status(judge_post(new_rs(), post_of(padded_token(padding))).status, ACE_OK);
    assert_status(judge_post(new_rs(), post_of(padded_token(padding + 1))).status, ACE_TOO_LARGE);
}
END_TEST

START_TEST(accepts_rfc9203_figure_6)
{
    static const ace_bytes audience = ACE_LITERAL("tempSensorInLivingRoom");
    static const ace_bytes scopes[] = {ACE_LITERAL("firmware_p"), ACE_LITERAL("temperature_p"),
                                       ACE_LITERAL("temperature_g")};
    test_rs *rs = new_rs();
    rs->config.audiences = &audience;
    rs->config.audience_count = 1;
    rs->config.scopes = scopes;
    rs->config.scope_count = COUNT(scopes);
    rs->now = 1360189224;
    ace_verdict verdict = judge(rs, (recipe){.claims = "#" FIGURE_6_CLAIMS});
    assert_status(verdict.status, ACE_OK);
    ck_assert_int_eq(verdict.rights.expires, 1360289224);
    ck_assert_uint_eq(verdict.rights.scopes, 1 + 4);
    assert_bytes(verdict.material.id, hex("01"));
    assert_bytes(verdict.material.master_secret, hex(SECRET));
    ck_assert_int_eq(verdict.material.alg, 10);
    ck_assert(!verdict.material.has_salt && !verdict.material.has_id_context);
}
END_TEST

void add_tests(TCase *tests)
{
    add_table(tests, a_fault_outranks_each_later_one, faults);
    add_table(tests, judges_the_claims, cases);
    tcase_add_test(tests, refuses_a_confirmation_wrapped_in_a_string);
    tcase_add_test(tests, the_configuration_can_excuse_aud_and_exp);
    tcase_add_test(tests, takes_parts_up_to_their_limits);
    tcase_add_test(tests, takes_a_token_up_to_its_limit);
    tcase_add_test(tests, accepts_rfc9203_figure_6);
}

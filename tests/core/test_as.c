/* The authorization server at rule level (RFC 9200 section 5.8, RFC 9203 section 3). */
#include "support_as.h"

static test_as *as;

static void start_as(void)
{
    as = new_as();
}

/* The Access Information for a request that must be granted. */
static ace_bytes granted(const char *request)
{
    ace_issued issued = issue(as, encode(request));
    assert_status(issued.status, ACE_OK);
    return issued.payload;
}

static ace_bytes token_in(ace_bytes information)
{
    return content(field(information, 1));
}

static ace_bytes claims_in(ace_bytes information)
{
    return open_token(token_in(information), TOKEN_KEY);
}

static ace_bytes material_in(ace_bytes information)
{
    return field(field(information, 8), 4);
}

/* `error` is from RFC 9200 Table 3. */
static void assert_error(ace_issued issued, int error)
{
    assert_bytes(issued.payload, cbor("{30: %d}", error));
    ck_assert_uint_eq(ace_status_code(issued.status), ACE_CODE(4, error == 2 ? 1 : 0));
}

START_TEST(issues_a_token_bound_to_the_material_in_the_response)
{
    ace_bytes information = granted("{5: 'sensor', 9: 'read', 24: 'phone', 33: 2, 99: 0}");
    const char *cnf = spell(field(information, 8));
    assert_bytes(information,
                 cbor("{1: <%s>, 2: %d, 8: #%s}", spell(token_in(information)), LIFETIME, cnf));
    assert_bytes(claims_in(information),
                 cbor("{1: 'as.example', 3: 'sensor', 4: %d, 6: %d, 8: #%s, 9: 'read'}",
                      NOW + LIFETIME, NOW, cnf));
    ace_bytes osc = material_in(information);
    assert_bytes(osc, cbor("{0: #%s, 2: #%s, 5: #%s}", spell(field(osc, 0)), spell(field(osc, 2)),
                           spell(field(osc, 5))));
    ck_assert_uint_ge(content(field(osc, 2)).size, 16);
    ck_assert(!contains(token_in(information), content(field(osc, 2))));
}
END_TEST

START_TEST(reports_what_it_issued)
{
    ace_issued issued = issue(as, cbor("{9: 'write fly'}"));
    ck_assert(issued.lifetime == LIFETIME && issued.expires == NOW + LIFETIME);
    ck_assert_uint_eq(issued.scopes, 2);
    assert_bytes(issued.scope, text("write"));
    assert_bytes(issued.token, token_in(issued.payload));
    assert_bytes(issued.key_id, content(field(material_in(issued.payload), 0)));
}
END_TEST

static const struct {
    const char *request;
    int error;
} errors[] = {
    {"#", 1},
    {"[]", 1},
    {"#a0 00", 1},
    {"{9: 'read', 9: 'write'}", 1},
    {"{5: 'lamp'}", 1},
    {"{5: <'sensor'>}", 1},
    {"{4: {1: {1: 4, -1: <" SECRET ">}}}", 1},
    {"{4: " OSC_WITH("") "}", 1},
    {"{4: {3: <ff>}}", 1}, /* a key that this client was never given */
    {"{24: 'tablet'}", 2},
    {"{24: ''}", 2},
    {"{33: 0}", 5},
    {"{33: 1}", 5},
    {"{33: 4294967298}", 5},
    {"{9: 'admin'}", 6},
    {"{9: 'rea reads'}", 6},
    {"{9: ''}", 6},
    {"{9: <'read'>}", 6},
    {"{4: {1: {1: 2, -1: 1, -2: <" LONG_KEY ">, -3: <" LONG_KEY ">}}}", 7},
    {"{4: {1: {1: 1, -1: 6, -2: <" LONG_KEY ">}}}", 7},
    {"{38: 1}", 8},
};

START_TEST(refuses_with_the_right_error)
{
    assert_error(issue(as, encode(errors[_i].request)), errors[_i].error);
}
END_TEST

START_TEST(refuses_by_the_policy)
{
    as->policy.scope_count = 0;
    assert_error(issue(as, cbor("{}")), 6);
    as->policy.audience = text("");
    assert_error(issue(as, cbor("{}")), 1);
    as->policy.is_client = false;
    assert_error(issue(as, cbor("{}")), 4);
}
END_TEST

START_TEST(writes_payloads_for_oauth_errors_only)
{
    assert_bytes(ace_error_write(ACE_INVALID_GRANT, false, room(9)), cbor("{30: 3}"));
    ck_assert_uint_eq(ace_error_write(ACE_NOT_FOUND, false, room(9)).size, 0);
    ck_assert_uint_eq(ace_error_write(ACE_OK, false, room(9)).size, 0);
}
END_TEST

/* The request, and the scope that is granted and named in the response. */
static const char *const narrowings[][2] = {
    {"{9: 'read admin'}", "'read'"},
    {"{9: 'admin write fly read'}", "'read write'"},
    {"{9: 'reads write'}", "'write'"},
    {"{}", "'read write'"},
};

START_TEST(narrows_the_scope_and_says_so)
{
    ace_bytes information = granted(narrowings[_i][0]);
    assert_bytes(field(information, 9), encode(narrowings[_i][1]));
    assert_bytes(field(claims_in(information), 9), encode(narrowings[_i][1]));
}
END_TEST

START_TEST(names_the_profile_on_request)
{
    assert_bytes(field(granted("{38: null}"), 38), cbor("2"));
    assert_bytes(field(granted("{38: 2}"), 38), cbor("2"));
}
END_TEST

START_TEST(copies_the_cnonce)
{
    const char *longest = repeat("ff", ACE_MAX_NONCE);
    assert_bytes(field(claims_in(granted("{39: <e0a156bb3f>}")), 39), cbor("<e0a156bb3f>"));
    assert_bytes(content(field(claims_in(granted(format("{39: <%s>}", longest))), 39)),
                 unhex(longest));
    assert_error(issue(as, cbor("{39: <%s 00>}", longest)), 1);
}
END_TEST

START_TEST(every_grant_has_fresh_material_and_a_fresh_iv)
{
    static const int parts[] = {0, 2, 5};
    ace_bytes first = granted("{}"), second = granted("{}");
    for (size_t i = 0; i < COUNT(parts); i++)
        ck_assert(!same(field(material_in(first), parts[i]), field(material_in(second), parts[i])));
    ck_assert(!same(field(element(token_in(first), 1), 5), field(element(token_in(second), 1), 5)));
}
END_TEST

START_TEST(writes_tag_16_with_an_unprotected_iv)
{
    as->policy.token_kid = text("k");
    ace_bytes token = token_in(granted("{}"));
    assert_bytes(prefix(token, 12), hex("d0 83 43a1010a a2 04 41'k' 05 4d"));
    assert_bytes(field(open_token(token, TOKEN_KEY), 3), cbor("'sensor'"));
}
END_TEST

START_TEST(writes_the_form_of_rfc9770)
{
    as->policy.rfc9770_form = true;
    ace_bytes token = token_in(granted("{}"));
    assert_bytes(prefix(token, 10), hex("d83d d0 83 52 a2 010a 05 4d"));
    assert_bytes(element(token, 1), cbor("{}"));
    assert_bytes(field(open_token(token, TOKEN_KEY), 3), cbor("'sensor'"));
}
END_TEST

START_TEST(follows_the_registration_of_the_rs)
{
    as->policy.token_alg = as->policy.oscore_alg = 31;
    as->policy.token_key.bytes = hex(LONG_KEY);
    as->policy.no_salt = true;
    as->policy.issuer = text("");
    ace_bytes token = token_in(granted("{}"));
    assert_bytes(content(element(token, 0)), cbor("{1: 31}"));
    ace_bytes claims = open_token(token, LONG_KEY), osc = field(field(claims, 8), 4);
    assert_bytes(field(osc, 4), cbor("31"));
    ck_assert_uint_eq(content(field(osc, 2)).size, 32);
    ck_assert(field(osc, 5).size == 0 && field(claims, 1).size == 0);
}
END_TEST

START_TEST(issues_nothing_under_an_unusable_policy)
{
    ace_policy bad[] = {as->policy, as->policy, as->policy, as->policy, as->policy};
    bad[0].lifetime = 0;
    bad[1].token_alg = -999;
    bad[2].oscore_alg = -999;
    bad[3].token_key.bytes = hex("00");
    bad[4].issuer = text(repeat("x", ACE_MAX_TOKEN));
    for (size_t i = 0; i < COUNT(bad); i++) {
        as->policy = bad[i];
        ace_issued issued = issue(as, cbor("{}"));
        ck_assert_uint_eq(ace_status_code(issued.status), ACE_CODE(5, 0));
        ck_assert_uint_eq(issued.payload.size, 0);
    }
}
END_TEST

START_TEST(fails_in_every_buffer_that_is_too_small)
{
    for (uint32_t size = 0, whole = granted("{}").size; size <= whole; size++)
        assert_status(issue_into(as, cbor("{}"), room(size)).status,
                      size == whole ? ACE_OK : ACE_NO_ROOM);
}
END_TEST

START_TEST(finds_the_audience_of_a_wellformed_request)
{
    assert_bytes(ace_as_audience(cbor("{9: 'read', 5: 'lamp'}")), text("lamp"));
    assert_bytes(ace_as_audience(cbor("{}")), text(""));
    assert_bytes(ace_as_audience(cbor("{5: 'lamp', 9: 0}")), text(""));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start_as, NULL);
    tcase_add_test(tests, issues_a_token_bound_to_the_material_in_the_response);
    tcase_add_test(tests, reports_what_it_issued);
    add_table(tests, refuses_with_the_right_error, errors);
    tcase_add_test(tests, refuses_by_the_policy);
    tcase_add_test(tests, writes_payloads_for_oauth_errors_only);
    add_table(tests, narrows_the_scope_and_says_so, narrowings);
    tcase_add_test(tests, names_the_profile_on_request);
    tcase_add_test(tests, copies_the_cnonce);
    tcase_add_test(tests, every_grant_has_fresh_material_and_a_fresh_iv);
    tcase_add_test(tests, writes_tag_16_with_an_unprotected_iv);
    tcase_add_test(tests, writes_the_form_of_rfc9770);
    tcase_add_test(tests, follows_the_registration_of_the_rs);
    tcase_add_test(tests, issues_nothing_under_an_unusable_policy);
    tcase_add_test(tests, fails_in_every_buffer_that_is_too_small);
    tcase_add_test(tests, finds_the_audience_of_a_wellformed_request);
}

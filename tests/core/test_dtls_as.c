/* The authorization server in the DTLS profile (RFC 9202 sections 3.2.1, 3.3.1, 4 and 6). */
#include "support_as.h"
#include "support_keys.h"

enum { COAP_DTLS = 1, COAP_OSCORE = 2 };
enum { INVALID_REQUEST = 1, UNSUPPORTED_POP_KEY = 7, INCOMPATIBLE = 8 };

static const uint32_t curves[] = {ACE_KEY_P256, ACE_KEY_ED25519};

static test_as *as;

static void start_as(void)
{
    as = new_as();
    as->policy.dtls = as->policy.no_oscore = true;
}

/* The client has proved the key that this returns. */
static ace_pop_key use_curve(uint32_t type)
{
    as->policy.rs_key = public_key(type, 2);
    return as->policy.client_key = public_key(type, 1);
}

static const char *request_for(ace_pop_key key)
{
    return format("{4: %s}", cnf_of(key));
}

static ace_issued granted(const char *request)
{
    ace_issued issued = issue(as, encode(request));
    assert_status(issued.status, ACE_OK);
    return issued;
}

static ace_bytes cnf_claim(ace_issued issued)
{
    return field(open_token(content(field(issued.payload, 1)), TOKEN_KEY), 8);
}

static void assert_error(const char *request, int error)
{
    ace_issued issued = issue(as, encode(request));
    ck_assert_uint_eq(ace_status_code(issued.status), ACE_CODE(4, 0));
    assert_bytes(issued.payload, cbor("{30: %d}", error));
}

/* Figures 5 and 6. */
START_TEST(gives_client_and_rs_the_same_new_psk)
{
    ace_issued issued = granted("{5: 'sensor', 9: 'read'}");
    ace_bytes key = content(field(field(cnf_claim(issued), 1), -1));
    const char *cnf = cnf_of(symmetric_key(spell(issued.key_id), spell(key)));
    assert_bytes(cnf_claim(issued), encode(cnf));
    assert_bytes(issued.payload,
                 cbor("{1: <%s>, 2: 3600, 8: %s, 38: 1}", spell(issued.token), cnf));
    ck_assert(issued.dtls && key.size >= 16 && !contains(issued.token, key));
    ace_issued next = granted("{5: 'sensor', 9: 'read'}");
    ck_assert(!same(next.key_id, issued.key_id) && !contains(next.payload, key));
}
END_TEST

START_TEST(never_puts_a_psk_in_a_readable_token)
{
    as->policy.token_alg = ACE_HMAC_256_256;
    as->policy.token_key.bytes = hex(LONG_KEY);
    assert_status(issue(as, cbor("{}")).status, ACE_BAD_SETUP);
}
END_TEST

static const struct {
    bool dtls, oscore;
    const char *request;
    int profile; /* 0 if there is none */
} choices[] = {
    {true, false, "{38: null}", COAP_DTLS},
    {false, true, "{38: null}", COAP_OSCORE},
    {true, true, "{38: null}", COAP_OSCORE},
    {false, false, "{38: null}", 0},
    {false, false, "{}", 0},
    {true, true, "{38: 1}", COAP_DTLS},
    {true, true, "{38: 2}", COAP_OSCORE},
    {false, true, "{38: 1}", 0},
    {true, false, "{38: 2}", 0},
    {true, true, "{38: 0}", 0},
    {true, true, "{38: 3}", 0},
    {true, true, "{38: -1}", 0},
    {true, true, "{38: 4294967297}", 0},
};

START_TEST(picks_a_profile_that_both_share)
{
    as->policy.dtls = choices[_i].dtls;
    as->policy.no_oscore = !choices[_i].oscore;
    int profile = choices[_i].profile;
    if (profile == 0) {
        assert_error(choices[_i].request, INCOMPATIBLE);
        return;
    }
    ace_issued issued = granted(choices[_i].request);
    ace_bytes named = field(issued.payload, 38);
    ck_assert(issued.dtls == (profile == COAP_DTLS));
    ck_assert(field(cnf_claim(issued), issued.dtls ? 1 : 4).size > 0);
    if (named.size > 0 || contains(text(choices[_i].request), text("null")))
        assert_bytes(named, cbor("%d", profile));
}
END_TEST

/* Figures 3 and 4. */
START_TEST(binds_the_proved_key_and_returns_that_of_the_rs)
{
    as->policy.no_oscore = false;
    const char *cnf = cnf_of(use_curve(curves[_i]));
    ace_issued issued = granted(format("{33: 2, 5: 'sensor', 4: %s, 9: 'read'}", cnf));
    assert_bytes(cnf_claim(issued), encode(cnf));
    assert_bytes(issued.payload, cbor("{1: <%s>, 2: 3600, 38: 1, 41: %s}", spell(issued.token),
                                      cnf_of(as->policy.rs_key)));
    ck_assert(issued.dtls && issued.key_id.size == 0);
}
END_TEST

/* The RS may not know the key, so the token has it in full. */
START_TEST(a_kid_may_stand_for_the_proved_key)
{
    use_curve(curves[_i]);
    assert_error("{4: {3: <>}}", UNSUPPORTED_POP_KEY);
    as->policy.client_key.kid = as->policy.rs_key.kid = hex(SECRET);
    ace_issued issued = granted("{4: {3: <" SECRET ">}}");
    assert_bytes(cnf_claim(issued), encode(cnf_of(as->policy.client_key)));
    assert_bytes(field(issued.payload, 41), encode(cnf_of(as->policy.rs_key)));
    assert_error("{4: {3: <" KID ">}}", UNSUPPORTED_POP_KEY);
}
END_TEST

/* Or it could pass for another client's key in an update. */
START_TEST(the_client_does_not_choose_the_kid_in_the_token)
{
    ace_pop_key key = use_curve(curves[_i]);
    key.kid = hex(KID);
    assert_bytes(cnf_claim(granted(request_for(key))), encode(cnf_of(as->policy.client_key)));
}
END_TEST

START_TEST(binds_no_key_but_the_proved_one)
{
    ace_pop_key key = use_curve(curves[_i]), near = key;
    assert_error(request_for(as->policy.rs_key), UNSUPPORTED_POP_KEY);
    assert_error(request_for(public_key(curves[1 - _i], 1)), UNSUPPORTED_POP_KEY);
    if (key.type == ACE_KEY_P256)
        near.y = flipped(key.y, 255);
    else
        near.key = flipped(key.key, 255);
    near.kid = as->policy.client_key.kid = hex(KID);
    assert_error(request_for(near), UNSUPPORTED_POP_KEY);
    as->policy.client_key = (ace_pop_key){0};
    assert_error(request_for(key), UNSUPPORTED_POP_KEY);
}
END_TEST

START_TEST(refuses_a_key_that_the_rs_cannot_use)
{
    const char *request = request_for(use_curve(curves[_i]));
    as->policy.rs_key = public_key(curves[1 - _i], 2);
    assert_error(request, UNSUPPORTED_POP_KEY);
    as->policy.rs_key = (ace_pop_key){0};
    assert_error(request, UNSUPPORTED_POP_KEY);
    assert_error("{4: {1: {1: 3, -1: <" LONG_KEY ">, -2: <010001>}}}", UNSUPPORTED_POP_KEY);
}
END_TEST

START_TEST(binds_no_public_key_under_oscore)
{
    as->policy.no_oscore = false;
    assert_error(format("{4: %s, 38: 2}", cnf_of(use_curve(curves[_i]))), UNSUPPORTED_POP_KEY);
}
END_TEST

START_TEST(a_client_with_a_public_key_may_ask_for_a_psk)
{
    use_curve(ACE_KEY_P256);
    ace_issued issued = granted("{}");
    assert_bytes(field(field(cnf_claim(issued), 1), 1), cbor("4"));
    ck_assert_uint_eq(field(issued.payload, 41).size, 0);
}
END_TEST

START_TEST(a_policy_may_allow_public_keys_only)
{
    as->policy.no_psk = as->policy.key_id_is_psk = true;
    as->policy.key_id = hex(KID);
    assert_error("{}", INCOMPATIBLE);
    assert_error("{4: {3: <" KID ">}}", UNSUPPORTED_POP_KEY);
    ck_assert(granted(request_for(use_curve(ACE_KEY_P256))).dtls);
    as->policy.no_oscore = false;
    assert_error("{38: 1}", INCOMPATIBLE);
    ck_assert(!granted("{}").dtls);
}
END_TEST

START_TEST(the_client_does_not_choose_a_psk)
{
    assert_error(request_for(symmetric_key(KID, PSK)), INVALID_REQUEST);
}
END_TEST

START_TEST(an_update_names_the_kid_and_carries_no_key)
{
    as->policy.no_oscore = false;
    as->policy.key_id = hex(KID);
    as->policy.key_id_is_psk = true;
    const char *request = "{4: {3: <" KID ">}, 9: 'write'}";
    assert_bytes(ace_as_key_id(encode(request)), hex(KID));
    ace_issued issued = granted(request);
    assert_bytes(cnf_claim(issued), cbor("{3: <" KID ">}"));
    assert_bytes(issued.payload, cbor("{1: <%s>, 2: 3600, 38: 1}", spell(issued.token)));
    assert_bytes(issued.key_id, hex(KID));
    assert_bytes(field(claims_issued(as, request), 38), cbor("1"));
}
END_TEST

START_TEST(an_unknown_kid_is_unsupported_pop_key)
{
    assert_error("{4: {3: <" KID ">}}", UNSUPPORTED_POP_KEY);
    as->policy.key_id = hex(KID "00");
    as->policy.key_id_is_psk = true;
    assert_error("{4: {3: <" KID ">}}", UNSUPPORTED_POP_KEY);
}
END_TEST

START_TEST(a_kid_stays_in_its_profile)
{
    as->policy.no_oscore = false;
    as->policy.key_id = hex(KID);
    assert_error("{4: {3: <" KID ">}, 38: 1}", UNSUPPORTED_POP_KEY);
    ck_assert(!granted("{4: {3: <" KID ">}}").dtls);
    as->policy.key_id_is_psk = true;
    assert_error("{4: {3: <" KID ">}, 38: 2}", INVALID_REQUEST);
}
END_TEST

START_TEST(narrows_the_scope_and_copies_the_cnonce)
{
    as->policy.use_exi = true;
    as->policy.sequence = 7;
    const char *cnf = cnf_of(use_curve(ACE_KEY_P256));
    assert_bytes(claims_issued(as, format("{4: %s, 9: 'read admin', 39: <" NONCE1 ">}", cnf)),
                 cbor("{1: 'as.example', 3: 'sensor', 6: %d, 7: <'sensor' 00000007>, 8: %s, "
                      "9: 'read', 38: 1, 39: <" NONCE1 ">, 40: 3600}",
                      NOW, cnf));
}
END_TEST

START_TEST(grants_nothing_without_room_for_the_whole_response)
{
    ace_bytes request = encode(request_for(use_curve(ACE_KEY_P256)));
    uint32_t needed = issue(as, request).payload.size;
    for (uint32_t size = 0; size < needed; size++)
        assert_status(issue_into(as, request, room(size)).status, ACE_NO_ROOM);
    assert_status(issue_into(as, request, room(needed)).status, ACE_OK);
}
END_TEST

static ace_bytes ask_in_session(uint32_t method, const char *options, const char *payload)
{
    return as_record_answer(as, request(method, options, encode(payload)));
}

START_TEST(answers_in_the_session_with_a_max_age_of_the_lifetime)
{
    ace_bytes created = ask_in_session(ACE_POST, TOKEN_PATH THEN_ACE_CBOR, "{}");
    assert_bytes(created, response(ACE_CODE(2, 1), ACE_CBOR "22 0e10", parse(created).payload));
    assert_bytes(field(parse(created).payload, 38), cbor("1"));
    ace_message refusal = parse(ask_in_session(ACE_POST, TOKEN_PATH THEN_ACE_CBOR, "{38: 2}"));
    ck_assert_uint_eq(refusal.code, ACE_CODE(4, 0));
    assert_bytes(refusal.payload, cbor("{30: %d}", INCOMPATIBLE));
}
END_TEST

START_TEST(a_session_serves_only_posts_to_the_token_endpoint)
{
    ck_assert_uint_eq(parse(ask_in_session(ACE_GET, TOKEN_PATH, "{}")).code, ACE_CODE(4, 5));
    ck_assert_uint_eq(parse(ask_in_session(ACE_POST, "", "{}")).code, ACE_CODE(4, 4));
    ck_assert_uint_eq(parse(ask_in_session(ACE_POST, TOKEN_PATH "10", "{}")).code, ACE_CODE(4, 15));
    sealed inner = seal_request(as->client, request(ACE_POST, TOKEN_PATH, cbor("{}")));
    ck_assert_uint_eq(parse(as_record_answer(as, inner.datagram)).code, ACE_CODE(4, 2));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start_as, NULL);
    tcase_add_test(tests, gives_client_and_rs_the_same_new_psk);
    tcase_add_test(tests, never_puts_a_psk_in_a_readable_token);
    add_table(tests, picks_a_profile_that_both_share, choices);
    add_table(tests, binds_the_proved_key_and_returns_that_of_the_rs, curves);
    add_table(tests, a_kid_may_stand_for_the_proved_key, curves);
    add_table(tests, the_client_does_not_choose_the_kid_in_the_token, curves);
    add_table(tests, binds_no_key_but_the_proved_one, curves);
    add_table(tests, refuses_a_key_that_the_rs_cannot_use, curves);
    add_table(tests, binds_no_public_key_under_oscore, curves);
    tcase_add_test(tests, a_client_with_a_public_key_may_ask_for_a_psk);
    tcase_add_test(tests, a_policy_may_allow_public_keys_only);
    tcase_add_test(tests, the_client_does_not_choose_a_psk);
    tcase_add_test(tests, an_update_names_the_kid_and_carries_no_key);
    tcase_add_test(tests, an_unknown_kid_is_unsupported_pop_key);
    tcase_add_test(tests, a_kid_stays_in_its_profile);
    tcase_add_test(tests, narrows_the_scope_and_copies_the_cnonce);
    tcase_add_test(tests, grants_nothing_without_room_for_the_whole_response);
    tcase_add_test(tests, answers_in_the_session_with_a_max_age_of_the_lifetime);
    tcase_add_test(tests, a_session_serves_only_posts_to_the_token_endpoint);
}

/* Rules in spec/requirements that no other suite checks. */
#include "support_session.h"

static ace_keying keying_for(const char *cnf)
{
    ace_client_config config = {0};
    ace_grant grant = ace_client_read_grant(config, cbor("{1: <00>, 2: 1, 8: %s}", cnf));
    ace_agreement agreed =
        ace_client_agree(config, grant.material, hex(NONCE1), hex(ID1),
                         cbor("{42: <" NONCE2 ">, 44: <" ID2 ">}"), room(ACE_MAX_MASTER_SALT).data);
    assert_status(grant.status, ACE_OK);
    assert_status(agreed.status, ACE_OK);
    return agreed.keying;
}

/* RFC 9203 section 4.3. */
START_TEST(the_client_takes_algorithm_and_id_context_from_the_as_or_the_defaults)
{
    ace_keying given = keying_for(OSC_WITH("1: 1, 3: 5, 4: 31, 6: <cc>"));
    ck_assert(given.alg == 31 && given.has_id_context);
    assert_bytes(given.id_context, hex("cc"));
    ace_keying defaults = keying_for(OSC_WITH(""));
    ck_assert(defaults.alg == 10 && !defaults.has_id_context);
}
END_TEST

static const char *const foreign_parameters[] = {"1: 2", "3: 7", "3: 10", "4: 5", "4: -7"};

START_TEST(the_client_puts_no_default_in_place_of_what_it_lacks)
{
    ace_bytes grant = cbor("{1: <00>, 2: 1, 8: " OSC_WITH("%s") "}", foreign_parameters[_i]);
    assert_status(ace_client_read_grant((ace_client_config){0}, grant).status, ACE_BAD_CNF);
}
END_TEST

/* RFC 9203 section 3.2.1. */
START_TEST(the_as_names_only_an_aead_algorithm_for_oscore)
{
    test_as *as = new_as();
    for (int32_t alg = -50; alg <= 50; alg++) {
        as->policy.oscore_alg = alg;
        ck_assert((issue(as, cbor("{}")).status == ACE_OK) == (alg == 10 || alg == 31));
    }
}
END_TEST

/* RFC 9203 section 4.1. */
START_TEST(the_post_is_ace_cbor_with_the_token_a_64_bit_nonce_and_an_id)
{
    world *w = new_world();
    ace_bytes post = run_until(w, ACE_STEP_POST).datagram, map = parse(post).payload;
    ace_bytes token = content(field(map, 1)), nonce = content(field(map, 40));
    ace_bytes expected = cbor("{1: <%s>, 40: <%s>, 43: <%s>}", spell(token), spell(nonce),
                              spell(content(field(map, 43))));
    assert_bytes(post, request(ACE_POST, AUTHZ_INFO THEN_ACE_CBOR, expected));
    assert_bytes(field(open_token(token, TOKEN_KEY), 3), cbor("'sensor'"));
    ck_assert_uint_eq(nonce.size, 8);
}
END_TEST

/* RFC 9203 sections 4.1 and 7. Both start from the same state, as a device does at each boot. */
START_TEST(a_restored_client_draws_a_new_nonce)
{
    world *w = new_world();
    run_until(w, ACE_STEP_POST);
    ace_bytes saved = save(w), posts[2];
    for (size_t i = 0; i < COUNT(posts); i++) {
        assert_status(load(w, saved), ACE_OK);
        posts[i] = parse(run_until(w, ACE_STEP_POST).datagram).payload;
    }
    assert_bytes(field(posts[0], 1), field(posts[1], 1));
    ck_assert(!same(field(posts[0], 40), field(posts[1], 40)));
}
END_TEST

/* RFC 9200 section 6.5. */
START_TEST(the_client_takes_no_grant_that_answers_an_earlier_request)
{
    world *w = new_world();
    ace_bytes earlier = deliver(w, run_until(w, ACE_STEP_TOKEN));
    ace_bytes own = deliver(w, send_next(w));
    ck_assert_uint_eq(receive(w, earlier).progress, ACE_KEEP_WAITING);
    assert_goes_on(receive(w, own));
    assert_served(w, "HTTPR");
}
END_TEST

/* RFC 9200 sections 5 and 6.2. */
START_TEST(nothing_of_a_token_request_or_its_grant_is_readable)
{
    world *w = new_world();
    due asking = run_until(w, ACE_STEP_TOKEN);
    ck_assert(contains(asking.outgoing.plain.payload, text("sensor")));
    ace_bytes grant = deliver(w, asking);
    assert_goes_on(receive(w, grant));
    ace_bytes token = content(field(parse(send_next(w).datagram).payload, 1));
    ace_bytes secret = content(field(field(field(open_token(token, TOKEN_KEY), 8), 4), 2));
    ck_assert(!contains(asking.datagram, text("sensor")) && secret.size == 16);
    ck_assert(!contains(grant, secret) && !contains(grant, token));
}
END_TEST

/* RFC 9200 sections 6.1 and 6.9. */
START_TEST(a_group_gets_no_symmetric_key)
{
    test_as *as = new_as();
    as->policy.dtls = as->policy.key_id_is_psk = true;
    as->policy.key_id = hex("01");
    const char *requests[] = {"{38: 1}", "{38: 2}", "{4: {3: <01>}}"};
    for (size_t i = 0; i < COUNT(requests); i++) {
        as->policy.group = false;
        assert_status(issue(as, encode(requests[i])).status, ACE_OK);
        as->policy.group = true;
        assert_status(issue(as, encode(requests[i])).status, ACE_INCOMPATIBLE_PROFILES);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_group_gets_no_symmetric_key);
    tcase_add_test(tests, the_client_takes_algorithm_and_id_context_from_the_as_or_the_defaults);
    add_table(tests, the_client_puts_no_default_in_place_of_what_it_lacks, foreign_parameters);
    tcase_add_test(tests, the_as_names_only_an_aead_algorithm_for_oscore);
    tcase_add_test(tests, the_post_is_ace_cbor_with_the_token_a_64_bit_nonce_and_an_id);
    tcase_add_test(tests, a_restored_client_draws_a_new_nonce);
    tcase_add_test(tests, the_client_takes_no_grant_that_answers_an_earlier_request);
    tcase_add_test(tests, nothing_of_a_token_request_or_its_grant_is_readable);
}

/* The authorization server at packet level. */
#include "support_as.h"

static test_as *as;

static void start_as(void)
{
    as = new_as();
}

static ace_bytes token_request(const char *payload)
{
    return request(ACE_POST, TOKEN_PATH THEN_ACE_CBOR, encode(payload));
}

/* The response, which must be protected, in the clear. */
static ace_bytes exchange(ace_bytes plain)
{
    sealed sent = seal_request(as->client, plain);
    return in_clear(
        verify_response(as->client, sent.binding, as_answer(as, sent.datagram).datagram));
}

START_TEST(grants_with_2_01_and_a_max_age_of_the_lifetime)
{
    as->policy.lifetime = 0x1234;
    ace_bytes created = exchange(token_request("{5: 'sensor'}"));
    ace_bytes payload = parse(created).payload;
    assert_bytes(created, response(ACE_CODE(2, 1), ACE_CBOR "22 1234", payload));
    assert_bytes(field(payload, 2), hex("19 1234"));
}
END_TEST

START_TEST(protects_its_errors)
{
    assert_bytes(exchange(token_request("{9: 'admin'}")),
                 response(ACE_CODE(4, 0), ACE_CBOR, cbor("{30: 6}")));
    assert_bytes(exchange(token_request("{24: 'tablet'}")),
                 response(ACE_CODE(4, 1), ACE_CBOR, cbor("{30: 2}")));
}
END_TEST

static const struct {
    uint32_t method;
    const char *options;
    uint32_t code;
} refusals[] = {
    {ACE_GET, TOKEN_PATH, ACE_CODE(4, 5)},
    {ACE_POST, TOKEN_PATH "10", ACE_CODE(4, 15)},
    {ACE_POST, TOKEN_PATH THEN_ACE_CBOR "50", ACE_CODE(4, 6)},
    {ACE_POST, TOKEN_PATH "01'x'", ACE_CODE(4, 4)},
    {ACE_POST, "", ACE_CODE(4, 4)},
};

START_TEST(serves_only_posts_to_the_token_endpoint)
{
    assert_bytes(exchange(request(refusals[_i].method, refusals[_i].options, cbor("{}"))),
                 response(refusals[_i].code, "", text("")));
}
END_TEST

START_TEST(an_unprotected_request_is_invalid_client)
{
    assert_bytes(as_answer(as, token_request("{5: 'sensor', 24: 'phone'}")).datagram,
                 response(ACE_CODE(4, 1), ACE_CBOR "20", cbor("{30: 2}")));
}
END_TEST

START_TEST(refuses_strangers_forgeries_and_replays)
{
    ace_bytes stranger =
        seal_request(derive(keying_between("", "a5")), token_request("{}")).datagram;
    ace_bytes good = seal_request(as->client, token_request("{}")).datagram;
    assert_bytes(as_answer(as, stranger).datagram, bare_refusal(4, 1));
    assert_bytes(as_answer(as, flipped(good, 8 * good.size - 1)).datagram, bare_refusal(4, 0));
    ck_assert_uint_eq(as_answer(as, good).event.action, ACE_DO_SERVE);
    assert_bytes(as_answer(as, good).datagram, bare_refusal(4, 1));
}
END_TEST

START_TEST(names_the_sender_of_a_wellformed_request_only)
{
    ace_sender sender = ace_as_sender(request(ACE_POST, "94 0900 abcd", text("x")));
    ck_assert(sender.found);
    assert_bytes(sender.id, hex("abcd"));
    ck_assert(!ace_as_sender(request(ACE_POST, "92 0100", text("x"))).found);
    ck_assert(!ace_as_sender(token_request("{}")).found);
    ck_assert(!ace_as_sender(text("")).found);
}
END_TEST

START_TEST(is_discoverable)
{
    ace_bytes discovery = request(ACE_GET, "bb'.well-known' 04'core'", text(""));
    ace_message links = parse(as_answer(as, discovery).datagram);
    ck_assert(links.code == ACE_CODE(2, 5) && contains(links.payload, text("</token>")));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start_as, NULL);
    tcase_add_test(tests, grants_with_2_01_and_a_max_age_of_the_lifetime);
    tcase_add_test(tests, protects_its_errors);
    add_table(tests, serves_only_posts_to_the_token_endpoint, refusals);
    tcase_add_test(tests, an_unprotected_request_is_invalid_client);
    tcase_add_test(tests, refuses_strangers_forgeries_and_replays);
    tcase_add_test(tests, names_the_sender_of_a_wellformed_request_only);
    tcase_add_test(tests, is_discoverable);
}

/* OSCORE's contexts, options and refusals (RFC 8613). */
#include "support_packet.h"

static ace_oscore *client, *server;

static void connect_peers(void)
{
    client = derive(keying_between("c1", "5e"));
    server = derive(keying_between("5e", "c1"));
}

static ace_bytes get(void)
{
    return request(ACE_GET, "b1'a'", text(""));
}

static ace_bytes content(void)
{
    return response(ACE_CONTENT, "", text("value"));
}

START_TEST(refuses_unusable_keying_and_keeps_the_context)
{
    ace_keying bad[] = {keying_between("01", "01"),
                        keying_between("", ""),
                        keying_between("0001020304050607", "01"),
                        keying_between("01", "0001020304050607"),
                        keying_between("01", "02"),
                        keying_between("01", "02")};
    bad[4].alg = -999;
    bad[5].has_id_context = true;
    bad[5].id_context = text(repeat("x", ACE_MAX_ID_CONTEXT + 1));
    for (size_t i = 0; i < COUNT(bad); i++)
        assert_status(ace_oscore_derive(client, bad[i]), ACE_BAD_SETUP);
    assert_status(verify_request(server, seal_request(client, get()).datagram).status, ACE_OK);
}
END_TEST

static const int32_t algorithms[] = {10, 31};

START_TEST(works_with_the_longest_ids_and_number)
{
    ace_keying keying = keying_between("ffffffffffffff", "00000000000000");
    keying.alg = algorithms[_i];
    keying.has_id_context = true;
    keying.id_context = hex("%s", repeat("ff", ACE_MAX_ID_CONTEXT));
    client = derive(keying);
    server = derive(mirrored(keying));
    client->sequence = ACE_SEQUENCE_END - 1;
    sealed sent = seal_request(client, get());
    assert_bytes(oscore_option(sent.datagram), hex("1d ffffffffff %02x %s ffffffffffffff",
                                                   ACE_MAX_ID_CONTEXT, spell(keying.id_context)));
    ace_verified got = verify_request(server, sent.datagram);
    assert_bytes(in_clear(got), get());
    ace_bytes reply = seal_response(server, got.binding, content());
    assert_bytes(in_clear(verify_response(client, sent.binding, reply)), content());
}
END_TEST

START_TEST(a_discarded_context_has_no_keys_and_does_nothing)
{
    static const uint8_t zeros[ACE_MAX_KEY];
    ace_bytes datagram = seal_request(client, get()).datagram;
    ace_oscore_discard(server);
    ck_assert_mem_eq(server->sender_key, zeros, sizeof zeros);
    ck_assert_mem_eq(server->recipient_key, zeros, sizeof zeros);
    assert_status(verify_request(server, datagram).status, ACE_NO_CONTEXT);
    assert_status(ace_oscore_protect_request(server, parse(get()), room(99)).status,
                  ACE_NO_CONTEXT);
}
END_TEST

/* Section 4.1: Uri-Host, Uri-Port and Proxy-Scheme stay outside; an unknown option goes in. */
START_TEST(splits_inner_and_outer_options)
{
    const char *options = "11'm' 21'h' 42 1633 41'p' 11 00 31'q' d4 0b'coap' e1 0000'u'";
    sealed sent = seal_request(client, request(ACE_PUT, options, text("private")));
    ace_message outer = parse(sent.datagram);
    ck_assert_uint_eq(outer.code, ACE_POST);
    assert_bytes(outer.options, hex("31'h' 42 1633 23 0900c1 d4 11'coap'"));
    ck_assert(!contains(sent.datagram, text("private")));
    assert_bytes(in_clear(verify_request(server, sent.datagram)),
                 request(ACE_PUT, "11'm' a1'p' 11 00 31'q' e1 0018'u'", text("private")));
}
END_TEST

/* Sections 4.1.3.5 and 4.2. */
START_TEST(carries_observe_on_both_sides)
{
    sealed sent = seal_request(client, request(ACE_GET, "60", text("")));
    ck_assert_uint_eq(parse(sent.datagram).code, ACE_FETCH);
    assert_bytes(parse(sent.datagram).options, hex("60 33 0900c1"));
    ace_verified got = verify_request(server, sent.datagram);
    assert_bytes(got.message.options, hex("60"));
    ace_bytes note = seal_response(server, got.binding, response(ACE_CONTENT, "61 07", text("")));
    ck_assert_uint_eq(parse(note).code, ACE_CONTENT);
    ck_assert_int_eq(ace_option_uint(parse(note).options, 6), 7);
    assert_bytes(verify_response(client, sent.binding, note).message.options, hex("60"));
}
END_TEST

START_TEST(protects_only_what_it_can)
{
    ace_bytes bad[] = {request(ACE_GET, "90", text("")), request(ACE_GET, "d1 16'u'", text("")),
                       content(), hex("40 00 0000")};
    for (size_t i = 0; i < COUNT(bad); i++)
        assert_status(ace_oscore_protect_request(client, parse(bad[i]), room(99)).status,
                      ACE_BAD_MESSAGE);
}
END_TEST

/* The good option is 09 00 c1. */
static const struct {
    const char *option;
    ace_status status;
} options[] = {
    {"93 0900c1", ACE_OK},
    {"", ACE_BAD_OSCORE},
    {"90", ACE_BAD_OSCORE},
    {"91 00", ACE_BAD_OSCORE},
    {"93 2900c1", ACE_BAD_OSCORE}, /* reserved flags */
    {"93 4900c1", ACE_BAD_OSCORE},
    {"93 8900c1", ACE_BAD_OSCORE},
    {"98 0e000000000000c1", ACE_BAD_OSCORE}, /* reserved sizes of the Partial IV */
    {"99 0f00000000000000c1", ACE_BAD_OSCORE},
    {"93 0b00c1", ACE_BAD_OSCORE}, /* parts that run past the end */
    {"92 1900", ACE_BAD_OSCORE},
    {"94 190002c1", ACE_BAD_OSCORE},
    {"94 1900ffc1", ACE_BAD_OSCORE},
    {"92 08c1", ACE_BAD_OSCORE}, /* no Partial IV, no kid */
    {"92 0100", ACE_BAD_OSCORE},
    {"93 0100c1", ACE_BAD_OSCORE},
    {"92 0900", ACE_NO_CONTEXT}, /* someone else */
    {"93 09005e", ACE_NO_CONTEXT},
    {"94 090000c1", ACE_NO_CONTEXT},
    {"9b 0900 0000000000000000c1", ACE_NO_CONTEXT},
    {"95 190001aac1", ACE_NO_CONTEXT},
    {"93 0901c1", ACE_BAD_TAG}, /* another Partial IV */
    {"94 0a0000c1", ACE_BAD_TAG},
};

START_TEST(judges_the_option)
{
    ace_bytes ciphertext = parse(seal_request(client, get()).datagram).payload;
    assert_status(verify_request(server, request(ACE_POST, options[_i].option, ciphertext)).status,
                  options[_i].status);
}
END_TEST

START_TEST(refuses_any_changed_or_shortened_ciphertext_and_stays_usable)
{
    ace_bytes good = seal_request(client, get()).datagram;
    uint32_t start = good.size - parse(good).payload.size;
    for (uint32_t bit = 8 * start; bit < 8 * good.size; bit++)
        assert_status(verify_request(server, flipped(good, bit)).status, ACE_BAD_TAG);
    for (uint32_t size = start + 1; size < good.size; size++)
        assert_status(verify_request(server, prefix(good, size)).status, ACE_BAD_TAG);
    assert_status(verify_request(server, prefix(good, start - 1)).status, ACE_BAD_OSCORE);
    assert_status(verify_request(server, good).status, ACE_OK);
}
END_TEST

START_TEST(binds_a_response_to_its_request)
{
    sealed first = seal_request(client, get());
    sealed second = seal_request(client, get());
    ace_binding binding = verify_request(server, first.datagram).binding;
    for (int with_partial_iv = 0; with_partial_iv < 2; with_partial_iv++) {
        ace_bytes reply = seal_response(server, binding, content());
        assert_status(verify_response(client, second.binding, reply).status, ACE_BAD_TAG);
        assert_status(verify_response(client, first.binding, reply).status, ACE_OK);
    }
    ck_assert_uint_ne(verify_response(client, first.binding, first.datagram).status, ACE_OK);
    assert_status(verify_response(client, first.binding, content()).status, ACE_BAD_OSCORE);
}
END_TEST

START_TEST(fails_in_every_buffer_that_is_too_small)
{
    ace_bytes good = seal_request(client, get()).datagram;
    for (uint32_t size = 0; size < good.size; size++) {
        ace_protected sent = ace_oscore_protect_request(client, parse(get()), room(size));
        assert_status(sent.status, ACE_NO_ROOM);
        ck_assert_uint_eq(sent.size, 0);
    }
    for (uint32_t size = 0; size < 3; size++)
        ck_assert_uint_ne(ace_oscore_verify_request(server, parse(good), room(size)).status,
                          ACE_OK);
    assert_status(ace_oscore_verify_request(server, parse(good), room(3)).status, ACE_OK);
}
END_TEST

static const struct {
    uint64_t number;
    const char *option;
} numbers[] = {{0, "09 00 c1"},
               {255, "09 ff c1"},
               {256, "0a 0100 c1"},
               {65536, "0b 010000 c1"},
               {UINT32_MAX, "0c ffffffff c1"},
               {UINT64_C(1) << 32, "0d 0100000000 c1"}};

START_TEST(writes_the_shortest_partial_iv)
{
    client->sequence = numbers[_i].number;
    assert_bytes(oscore_option(seal_request(client, get()).datagram), unhex(numbers[_i].option));
    ck_assert_uint_eq(client->sequence, numbers[_i].number + 1);
}
END_TEST

START_TEST(stops_when_the_numbers_are_used_up)
{
    client->sequence = server->sequence = ACE_SEQUENCE_END - 1;
    ace_binding binding = verify_request(server, seal_request(client, get()).datagram).binding;
    assert_bytes(oscore_option(seal_response(server, binding, content())), text(""));
    assert_bytes(oscore_option(seal_response(server, binding, content())), hex("05 ffffffffff"));
    for (int again = 0; again < 2; again++) {
        assert_status(ace_oscore_protect_request(client, parse(get()), room(99)).status,
                      ACE_EXHAUSTED);
        assert_status(
            ace_oscore_protect_response(server, binding, parse(content()), room(99)).status,
            ACE_EXHAUSTED);
    }
}
END_TEST

START_TEST(uses_a_requests_nonce_for_one_response_at_most)
{
    ace_bytes first = seal_request(client, get()).datagram;
    ace_binding older = verify_request(server, first).binding;
    assert_bytes(oscore_option(seal_response(server, older, content())), text(""));
    assert_status(verify_request(server, first).status, ACE_REPLAY);
    assert_bytes(oscore_option(seal_response(server, older, content())), hex("01 00"));
    ace_binding latest = verify_request(server, seal_request(client, get()).datagram).binding;
    assert_bytes(oscore_option(seal_response(server, older, content())), hex("01 01"));
    assert_bytes(oscore_option(seal_response(server, latest, content())), text(""));
    assert_bytes(oscore_option(seal_response(server, latest, content())), hex("01 02"));
}
END_TEST

/* Section 7.5. */
START_TEST(a_restored_context_accepts_no_replay_and_reuses_no_nonce)
{
    ace_bytes first = seal_request(client, get()).datagram;
    ace_binding binding = verify_request(server, first).binding;
    seal_response(server, binding, content());
    seal_response(server, binding, content());
    ace_oscore *restored = derive(keying_between("5e", "c1"));
    restored->sequence = server->sequence;
    restored->window = server->window;
    assert_status(verify_request(restored, first).status, ACE_REPLAY);
    assert_bytes(oscore_option(seal_response(restored, binding, content())), hex("01 01"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, connect_peers, NULL);
    tcase_add_test(tests, refuses_unusable_keying_and_keeps_the_context);
    add_table(tests, works_with_the_longest_ids_and_number, algorithms);
    tcase_add_test(tests, a_discarded_context_has_no_keys_and_does_nothing);
    tcase_add_test(tests, splits_inner_and_outer_options);
    tcase_add_test(tests, carries_observe_on_both_sides);
    tcase_add_test(tests, protects_only_what_it_can);
    add_table(tests, judges_the_option, options);
    tcase_add_test(tests, refuses_any_changed_or_shortened_ciphertext_and_stays_usable);
    tcase_add_test(tests, binds_a_response_to_its_request);
    tcase_add_test(tests, fails_in_every_buffer_that_is_too_small);
    add_table(tests, writes_the_shortest_partial_iv, numbers);
    tcase_add_test(tests, stops_when_the_numbers_are_used_up);
    tcase_add_test(tests, uses_a_requests_nonce_for_one_response_at_most);
    tcase_add_test(tests, a_restored_context_accepts_no_replay_and_reuses_no_nonce);
}

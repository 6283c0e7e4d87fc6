/* Rules of RFC 8613 that its own test vectors do not reach. */
#include "support_packet.h"

static ace_oscore *client, *server;

static ace_keying with_id_context(ace_keying keying, const char *id_context)
{
    keying.has_id_context = true;
    keying.id_context = unhex(id_context);
    return keying;
}

static void connect_peers(void)
{
    client = derive(with_id_context(keying_between("c1", "5e"), "aa"));
    server = derive(with_id_context(keying_between("5e", "c1"), "aa"));
}

static ace_bytes get(const char *options)
{
    return request(ACE_GET, options, text(""));
}

/* Section 3.1. */
START_TEST(each_end_keeps_its_id_when_the_roles_change)
{
    assert_status(verify_request(server, seal_request(client, get("")).datagram).status, ACE_OK);
    sealed sent = seal_request(server, get(""));
    assert_bytes(oscore_option(sent.datagram), hex("19 00 01aa 5e"));
    ace_verified got = verify_request(client, sent.datagram);
    ace_bytes reply = seal_response(client, got.binding, bare(ACE_CONTENT));
    assert_bytes(in_clear(verify_response(server, sent.binding, reply)), bare(ACE_CONTENT));
}
END_TEST

/* Section 4.1: Max-Age; Block2, Block1, Size2 and Size1; No-Response. */
static const char *const inner_options[] = {"d1 01 3c", "d1 0a 06 41 0e 11 40 d1 13 40",
                                            "d1 f5 1a"};

START_TEST(options_of_both_classes_go_inside_only)
{
    ace_bytes datagram = seal_request(client, get(inner_options[_i])).datagram;
    assert_bytes(parse(datagram).options, hex("95 190001aac1"));
    assert_bytes(in_clear(verify_request(server, datagram)), get(inner_options[_i]));
}
END_TEST

/* Section 4.1.3.6. */
START_TEST(an_outer_no_response_is_dropped)
{
    ace_message outer = parse(seal_request(client, get("")).datagram);
    const char *options = format("%s d1 ec 1a", spell(outer.options));
    ace_bytes datagram = request(ACE_POST, options, outer.payload);
    ck_assert_int_eq(ace_option_uint(parse(datagram).options, 258), 26);
    assert_bytes(in_clear(verify_request(server, datagram)), get(""));
}
END_TEST

/* Section 4.1.3.5.1. */
START_TEST(a_cancellation_has_observe_1_on_both_sides_and_its_own_partial_iv)
{
    assert_bytes(parse(seal_request(client, get("60")).datagram).options, hex("60 35 190001aac1"));
    ace_bytes datagram = seal_request(client, get("61 01")).datagram;
    assert_bytes(parse(datagram).options, hex("61 01 35 190101aac1"));
    assert_bytes(in_clear(verify_request(server, datagram)), get("61 01"));
}
END_TEST

/* Section 5. The kid context is not protected, so the ciphertext fits either option. */
START_TEST(a_request_must_name_the_servers_id_context)
{
    ace_bytes ciphertext = parse(seal_request(client, get("")).datagram).payload;
    assert_status(verify_request(server, request(ACE_POST, "95 190001abc1", ciphertext)).status,
                  ACE_NO_CONTEXT);
    assert_status(verify_request(server, request(ACE_POST, "95 190001aac1", ciphertext)).status,
                  ACE_OK);
}
END_TEST

START_TEST(a_response_has_no_kid_context)
{
    ace_binding binding = verify_request(server, seal_request(client, get("")).datagram).binding;
    assert_bytes(oscore_option(seal_response(server, binding, bare(ACE_CONTENT))), text(""));
    assert_bytes(oscore_option(seal_response(server, binding, bare(ACE_CONTENT))), hex("01 00"));
}
END_TEST

/* Sections 5.2 and 6.1. The ciphertexts of an empty GET were made with Python's cryptography. */
static const struct {
    uint64_t sequence;
    const char *option, *ciphertext;
} long_partial_ivs[] = {
    {0xFFFF, "1a ffff 01aa c1", "85c80df8d05842abf0"},
    {0x10000, "1b 010000 01aa c1", "ee6c27ebf6e3f646b7"},
    {0x123456, "1b 123456 01aa c1", "20d92f9181fba7a9bc"},
    {0xFFFFFF, "1b ffffff 01aa c1", "edeedd3c09f50046ff"},
    {0x1000000, "1c 01000000 01aa c1", "159beee33452a321b1"},
    {0x12345678, "1c 12345678 01aa c1", "e2c3a76afba27ba976"},
    {0xFFFFFFFF, "1c ffffffff 01aa c1", "78e6260efd7b154a92"},
    {0x100000000, "1d 0100000000 01aa c1", "02b48f9a1362da5eb3"},
    {0x123456789A, "1d 123456789a 01aa c1", "38579be1ff6980dca8"},
    {0xFFFFFFFFFF, "1d ffffffffff 01aa c1", "a44f0982bc481a9162"},
};

START_TEST(each_byte_of_a_long_partial_iv_is_in_the_nonce)
{
    client->sequence = long_partial_ivs[_i].sequence;
    ace_bytes datagram = seal_request(client, get("")).datagram;
    assert_bytes(oscore_option(datagram), unhex(long_partial_ivs[_i].option));
    assert_bytes(parse(datagram).payload, unhex(long_partial_ivs[_i].ciphertext));
    assert_status(verify_request(server, datagram).status, ACE_OK);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, connect_peers, NULL);
    tcase_add_test(tests, each_end_keeps_its_id_when_the_roles_change);
    add_table(tests, options_of_both_classes_go_inside_only, inner_options);
    tcase_add_test(tests, an_outer_no_response_is_dropped);
    tcase_add_test(tests, a_cancellation_has_observe_1_on_both_sides_and_its_own_partial_iv);
    tcase_add_test(tests, a_request_must_name_the_servers_id_context);
    tcase_add_test(tests, a_response_has_no_kid_context);
    add_table(tests, each_byte_of_a_long_partial_iv_is_in_the_nonce, long_partial_ivs);
}

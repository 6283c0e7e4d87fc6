/* RFC 8613 Appendix C. */
#include "support_packet.h"

#define TARGET "39'localhost' 83'tv1'"
#define HELLO "64455d1f00003974 ff 'Hello World!'"

enum { C1, C2, C3, C1_WITH_LONG_KEYS };

static ace_keying client_keying(int which)
{
    ace_keying keying = keying_between(which == C2 ? "00" : "", "01");
    if (which == C2)
        keying.master_salt = (ace_bytes){0};
    if (which == C3)
        keying.id_context = hex("37cbf3210017a2d3");
    keying.has_id_context = which == C3;
    if (which == C1_WITH_LONG_KEYS)
        keying.alg = 31;
    return keying;
}

/* The RFC has no example for AES-CCM-16-128-256. The last row is C.1 and C.4 with that algorithm,
 * computed by sections 3.2 and 5 with Python's `cryptography` package. */
static const struct {
    const char *client_key, *server_key, *common_iv, *plain, *protected;
} vectors[] = {
    [C1] = {"f0910ed7295e6ad4b54fc793154302ff", "ffb14e093c94c9cac9471648b4f98710",
            "4622d4dd6d944168eefb54987c", "44015d1f00003974" TARGET,
            "44025d1f00003974 39'localhost' 620914 ff 612f1092f1776f1c1668b3825e"},
    [C2] = {"321b26943253c7ffb6003b0b64d74041", "e57b5635815177cd679ab4bcec9d7dda",
            "be35ae297d2dace910c52e99f9", "440171c30000b932" TARGET,
            "440271c30000b932 39'localhost' 63091400 ff 4ed339a5a379b0b8bc731fffb0"},
    [C3] = {"af2a1300a5e95788b356336eeecd2b92", "e39a0c7c77b43f03b4b39ab9a268699f",
            "2ca58fb85ff1b81c0b7181b85e", "44012f8eef9bbf7a" TARGET,
            "44022f8eef9bbf7a 39'localhost' 6b19140837cbf3210017a2d3"
            "ff 72cd7273fd331ac45cffbe55c3"},
    [C1_WITH_LONG_KEYS] = {"8f32549272cb333861efa3ab34ae3fa13c52f72175979c08fa744da0df320147",
                           "5cb5b836f066286e1d2a5486232285cef370bb835af43c404f9c03a952d7d81f",
                           "bf5e4b36df72fa8c282b90ead6", "44015d1f00003974" TARGET,
                           "44025d1f00003974 39'localhost' 620914"
                           "ff 21eade3dc73769f6f2a3224ed4f3fd6b192d493d06"},
};

static void assert_starts(const uint8_t *actual, const char *digits)
{
    ace_bytes expected = unhex(digits);
    ck_assert_mem_eq(actual, expected.data, expected.size);
}

START_TEST(derives_c1_to_c3)
{
    const ace_oscore *client = derive(client_keying(_i));
    const ace_oscore *server = derive(mirrored(client_keying(_i)));
    assert_starts(client->sender_key, vectors[_i].client_key);
    assert_starts(client->recipient_key, vectors[_i].server_key);
    assert_starts(client->common_iv, vectors[_i].common_iv);
    assert_starts(server->sender_key, vectors[_i].server_key);
    assert_starts(server->recipient_key, vectors[_i].client_key);
    assert_starts(server->common_iv, vectors[_i].common_iv);
}
END_TEST

static sealed send_number_20(ace_oscore *client, int which)
{
    client->sequence = 20;
    return seal_request(client, unhex(vectors[which].plain));
}

START_TEST(protects_c4_to_c6)
{
    sealed sent = send_number_20(derive(client_keying(_i)), _i);
    assert_bytes(sent.datagram, unhex(vectors[_i].protected));
}
END_TEST

START_TEST(verifies_c4_to_c6)
{
    ace_oscore *server = derive(mirrored(client_keying(_i)));
    ace_bytes header = prefix(unhex(vectors[_i].plain), 8);
    assert_bytes(in_clear(verify_request(server, unhex(vectors[_i].protected))),
                 hex("%s b3'tv1'", spell(header)));
}
END_TEST

static const char *const responses[] = {
    "64445d1f00003974 90 ff dbaad1e9a7e7b2a813d3c31524378303cdafae119106",
    "64445d1f00003974 920100 ff 4d4c13669384b67354b2b6175ff4b8658c666a6cf88e"};

START_TEST(protects_c7_then_c8)
{
    ace_oscore *server = derive(mirrored(client_keying(C1)));
    ace_binding binding = verify_request(server, unhex(vectors[C1].protected)).binding;
    assert_bytes(seal_response(server, binding, hex(HELLO)), unhex(responses[0]));
    assert_bytes(seal_response(server, binding, hex(HELLO)), unhex(responses[1]));
}
END_TEST

START_TEST(verifies_c7_and_c8)
{
    ace_oscore *client = derive(client_keying(C1));
    ace_binding binding = send_number_20(client, C1).binding;
    assert_bytes(in_clear(verify_response(client, binding, unhex(responses[_i]))), hex(HELLO));
}
END_TEST

void add_tests(TCase *tests)
{
    add_table(tests, derives_c1_to_c3, vectors);
    add_table(tests, protects_c4_to_c6, vectors);
    add_table(tests, verifies_c4_to_c6, vectors);
    tcase_add_test(tests, protects_c7_then_c8);
    add_table(tests, verifies_c7_and_c8, responses);
}

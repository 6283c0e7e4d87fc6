/* The client at rule level, and the Master Salt (RFC 9203 sections 3 and 4). */
#include <acecore/client.h>
#include <acecore/json_salt.h>

#include "support_token.h"

#define CNF "8: " OSC_WITH("")

static const ace_client_config defaults = {0};

static ace_bytes asked(ace_client_config config, ace_bytes hints)
{
    ace_buffer out = room(200);
    ace_result result = ace_client_write_request(config, hints, out);
    assert_status(result.status, ACE_OK);
    return written(out, result.size);
}

START_TEST(asks_for_what_the_hints_name_unless_configured)
{
    ace_client_config config = {.id = text("phone"), .audience = text("rs"), .scope = text("s")};
    assert_bytes(asked(defaults, hex(FIGURE_3_HINTS)),
                 cbor("{5: 'coaps://rs.example.com', 9: 'rTempC', 39: <e0a156bb3f>}"));
    assert_bytes(asked(config, hex(FIGURE_3_HINTS)),
                 cbor("{5: 'rs', 9: 's', 24: 'phone', 39: <e0a156bb3f>}"));
    assert_bytes(asked(defaults, cbor("{9: <00>}")), cbor("{9: <00>}"));
    assert_bytes(asked(defaults, text("")), cbor("{}"));
    assert_status(ace_client_write_request(defaults, cbor("{5: 0}"), room(99)).status,
                  ACE_BAD_RESPONSE);
}
END_TEST

START_TEST(reads_rfc9203_figure_4)
{
    ace_grant grant = ace_client_read_grant(defaults, cbor("{1: <8343>, 38: 2, 2: 3600, " CNF "}"));
    assert_status(grant.status, ACE_OK);
    assert_bytes(grant.token, hex("8343"));
    assert_bytes(grant.material.id, hex("01"));
    assert_bytes(grant.material.master_secret, hex(SECRET));
    ck_assert(grant.lifetime == 3600 && grant.material.alg == 10 && grant.scope.size == 0);
}
END_TEST

static const struct {
    const char *payload;
    ace_status status;
} grants[] = {
    {"{1: <00>, 2: 1, 34: 2, 99: 0, " CNF "}", ACE_OK},
    {"{2: 1, " CNF "}", ACE_BAD_RESPONSE},
    {"{1: <00>, 2: 1, 34: 1, " CNF "}", ACE_BAD_RESPONSE}, /* a bearer token */
    {"{1: <00>, 2: 1, 38: 1, " CNF "}", ACE_INCOMPATIBLE_PROFILES},
    {"{1: <00>, 2: 1}", ACE_BAD_CNF},
    {"{1: <00>, 2: 1, 8: {4: {0: <01>}}}", ACE_BAD_CNF},
    {"{1: <00>, 2: 1, 8: " OSC_WITH("7: 0") "}", ACE_BAD_CNF},
    {"{1: <00>, " CNF "}", ACE_NO_EXPIRY},
    {"{1: <00>, 2: 0, " CNF "}", ACE_NO_EXPIRY},
};

START_TEST(judges_access_information)
{
    assert_status(ace_client_read_grant(defaults, encode(grants[_i].payload)).status,
                  grants[_i].status);
}
END_TEST

START_TEST(the_default_lifetime_only_stands_in_for_expires_in)
{
    ace_client_config config = {.default_lifetime = 60};
    ck_assert_uint_eq(ace_client_read_grant(config, cbor("{1: <00>, " CNF "}")).lifetime, 60);
    ck_assert_uint_eq(ace_client_read_grant(config, cbor("{1: <00>, 2: 5, " CNF "}")).lifetime, 5);
    assert_status(ace_client_read_grant(config, cbor("{1: <00>, 2: 0, " CNF "}")).status,
                  ACE_NO_EXPIRY);
}
END_TEST

START_TEST(names_each_error_of_rfc9200_table_3)
{
    static const char *const names[] = {
        "as_refused",    "invalid_request",     "invalid_client",
        "invalid_grant", "unauthorized_client", "unsupported_grant_type",
        "invalid_scope", "unsupported_pop_key", "incompatible_ace_profiles",
        "as_refused"};
    for (size_t i = 0; i < COUNT(names); i++)
        ck_assert_str_eq(ace_status_name(ace_error_read(cbor("{30: %zu}", i))), names[i]);
    assert_status(ace_error_read(cbor("{30: 4294967297}")), ACE_AS_REFUSED);
    assert_status(ace_error_read(text("")), ACE_AS_REFUSED);
}
END_TEST

START_TEST(posts_rfc9203_figure_11)
{
    ace_bytes expected = cbor("{1: <8343>, 40: <" NONCE1 ">, 43: <" ID1 ">}");
    ace_buffer out = room(expected.size);
    assert_bytes(written(out, ace_client_write_post(hex("8343"), hex(NONCE1), hex(ID1), out).size),
                 expected);
    assert_status(
        ace_client_write_post(hex("8343"), hex(NONCE1), hex(ID1), room(out.size - 1)).status,
        ACE_NO_ROOM);
}
END_TEST

#define FIGURE_12 "{42: <" NONCE2 ">, 44: <" ID2 ">}"

static ace_agreement agree(ace_client_config config, const char *cnf, ace_bytes nonce1,
                           const char *answer)
{
    ace_grant grant = ace_client_read_grant(config, cbor("{1: <00>, 2: 1, 8: %s}", cnf));
    assert_status(grant.status, ACE_OK);
    return ace_client_agree(config, grant.material, nonce1, hex(ID1), encode(answer),
                            room(ACE_MAX_MASTER_SALT).data);
}

START_TEST(agrees_on_rfc9203_figure_13)
{
    ace_agreement a = agree(defaults, OSC_WITH("5: <" SECRET ">"), hex(NONCE1), FIGURE_12);
    assert_status(a.status, ACE_OK);
    assert_bytes(a.keying.master_salt, hex(FIGURE_13_SALT));
    assert_bytes(a.keying.master_secret.bytes, hex(SECRET));
    assert_bytes(a.keying.sender_id, hex(ID2));
    assert_bytes(a.keying.recipient_id, hex(ID1));
}
END_TEST

START_TEST(an_absent_salt_is_empty_or_left_out)
{
    ace_client_config omit = {.omit_absent_salt = true};
    assert_bytes(agree(defaults, OSC_WITH(""), hex(NONCE1), FIGURE_12).keying.master_salt,
                 hex("40 48" NONCE1 "48" NONCE2));
    assert_bytes(agree(omit, OSC_WITH(""), hex(NONCE1), FIGURE_12).keying.master_salt,
                 hex("48" NONCE1 "48" NONCE2));
}
END_TEST

static const uint32_t part_sizes[] = {1, 23, 24, ACE_MAX_NONCE};

START_TEST(each_part_of_the_salt_is_a_cbor_byte_string)
{
    const char *part = repeat("ab", part_sizes[_i]);
    ace_agreement a = agree(defaults, format(OSC_WITH("5: <%s>"), part), unhex(part),
                            format("{42: <%s>, 44: <>}", part));
    assert_bytes(a.keying.master_salt, unhex(repeat(spell(cbor("<%s>", part)), 3)));
}
END_TEST

START_TEST(stops_at_an_unusable_answer)
{
    const char *answers[] = {"{42: <" NONCE2 ">, 44: <" ID1 ">}",
                             "{42: <" NONCE2 ">, 44: <0001020304050607>}",
                             "{42: <" NONCE2 ">}",
                             "{44: <" ID2 ">}",
                             "{42: <>, 44: <" ID2 ">}",
                             format("{42: <%s>, 44: <>}", repeat("00", ACE_MAX_NONCE + 1)),
                             "#"};
    for (size_t i = 0; i < COUNT(answers); i++)
        assert_status(agree(defaults, OSC_WITH(""), hex(NONCE1), answers[i]).status,
                      ACE_BAD_PARAMETERS);
}
END_TEST

/* Figure 14, and the other two lengths of base64's last group. */
static const char *const json_salts[][4] = {
    {SECRET, NONCE1, NONCE2, "EPmvg4No41PniIjhQmvZTm8IAYonj3+qtVoIJaiZHNcArAE="},
    {"", "", "", "AAAA"},
    {"", "", "ff", "AAAB/w=="},
};

START_TEST(writes_the_json_salt_of_rfc9203_figure_14)
{
    const char *const *row = json_salts[_i];
    ace_bytes expected = text(row[3]);
    for (uint32_t size = 0; size <= expected.size; size++) {
        ace_buffer out = room(size);
        ace_result salt = ace_master_salt_json(unhex(row[0]), unhex(row[1]), unhex(row[2]), out);
        assert_status(salt.status, size == expected.size ? ACE_OK : ACE_NO_ROOM);
        if (salt.status == ACE_OK)
            assert_bytes(written(out, salt.size), expected);
    }
}
END_TEST

START_TEST(a_part_of_the_json_salt_has_at_most_255_bytes)
{
    ace_bytes most = text(repeat("x", 255)), over = text(repeat("x", 256));
    ck_assert_uint_eq(ace_master_salt_json(most, most, most, room(2000)).size, 1024);
    assert_status(ace_master_salt_json(over, most, most, room(2000)).status, ACE_TOO_LARGE);
    assert_status(ace_master_salt_json(most, over, most, room(2000)).status, ACE_TOO_LARGE);
    assert_status(ace_master_salt_json(most, most, over, room(2000)).status, ACE_TOO_LARGE);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, asks_for_what_the_hints_name_unless_configured);
    tcase_add_test(tests, reads_rfc9203_figure_4);
    add_table(tests, judges_access_information, grants);
    tcase_add_test(tests, the_default_lifetime_only_stands_in_for_expires_in);
    tcase_add_test(tests, names_each_error_of_rfc9200_table_3);
    tcase_add_test(tests, posts_rfc9203_figure_11);
    tcase_add_test(tests, agrees_on_rfc9203_figure_13);
    tcase_add_test(tests, an_absent_salt_is_empty_or_left_out);
    add_table(tests, each_part_of_the_salt_is_a_cbor_byte_string, part_sizes);
    tcase_add_test(tests, stops_at_an_unusable_answer);
    add_table(tests, writes_the_json_salt_of_rfc9203_figure_14, json_salts);
    tcase_add_test(tests, a_part_of_the_json_salt_has_at_most_255_bytes);
}

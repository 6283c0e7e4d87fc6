/* The client at rule level, in the DTLS profile (RFC 9202 sections 3.2, 3.3 and 4). */
#include <acecore/client.h>

#include "support_keys.h"

#define FIGURE_6_CNF "{1: {1: 4, 2: <" KID ">, -1: <" PSK ">}}"

static const uint32_t curves[] = {ACE_KEY_P256, ACE_KEY_ED25519};

static ace_client_config config;

static void start_client(void)
{
    config = (ace_client_config){.dtls = true, .audience = text("sensor")};
}

static ace_bytes asked(void)
{
    ace_buffer out = room(ACE_MAX_MESSAGE);
    ace_result result = ace_client_write_request(config, text(""), out);
    assert_status(result.status, ACE_OK);
    return written(out, result.size);
}

static ace_grant grant_with(const char *parameters)
{
    return ace_client_read_grant(config, cbor("{1: <d08343a1>, 2: 86400, %s}", parameters));
}

START_TEST(writes_figure_9_and_needs_that_much_room)
{
    ace_buffer out = room(hex(FIGURE_9).size);
    assert_bytes(written(out, ace_client_write_identity(hex(KID), out).size), hex(FIGURE_9));
    for (uint32_t size = 0; size < out.size; size++)
        assert_status(ace_client_write_identity(hex(KID), room(size)).status, ACE_NO_ROOM);
}
END_TEST

START_TEST(writes_a_kid_of_zero_bytes_in_full)
{
    for (uint32_t size = 1; size <= ACE_MAX_MATERIAL_ID; size++) {
        const char *kid = repeat("00", size);
        ace_buffer out = room(99);
        assert_bytes(written(out, ace_client_write_identity(unhex(kid), out).size),
                     identity_of(kid));
    }
}
END_TEST

START_TEST(asks_for_a_psk_as_in_figure_5)
{
    assert_bytes(asked(), cbor("{5: 'sensor'}"));
    config.name_profile = true;
    assert_bytes(asked(), cbor("{5: 'sensor', 38: 1}"));
    config.dtls = false;
    assert_bytes(asked(), cbor("{5: 'sensor', 38: 2}"));
}
END_TEST

START_TEST(asks_with_its_public_key_as_in_figure_3)
{
    config.key = public_key(curves[_i], 1);
    assert_bytes(asked(), cbor("{4: %s, 5: 'sensor'}", cnf_of(config.key)));
    config.key.kid = hex(SECRET);
    assert_bytes(asked(), cbor("{4: %s, 5: 'sensor'}", cnf_of(config.key)));
    config.dtls = false;
    assert_bytes(asked(), cbor("{5: 'sensor'}"));
}
END_TEST

START_TEST(asks_by_reference_and_never_sends_a_secret)
{
    config.key = (ace_pop_key){.type = ACE_KEY_REFERENCE, .kid = hex(KID)};
    assert_bytes(asked(), cbor("{4: {3: <" KID ">}, 5: 'sensor'}"));
    config.key = symmetric_key(KID, PSK);
    assert_status(ace_client_write_request(config, text(""), room(ACE_MAX_MESSAGE)).status,
                  ACE_BAD_SETUP);
}
END_TEST

START_TEST(reads_figure_6)
{
    ace_grant grant = grant_with("34: 2, 38: 1, 8: " FIGURE_6_CNF);
    assert_status(grant.status, ACE_OK);
    assert_bytes(grant.token, hex("d08343a1"));
    assert_key(grant.key, symmetric_key(KID, PSK));
    ck_assert_uint_eq(grant.lifetime, 86400);
}
END_TEST

START_TEST(needs_the_psk_itself)
{
    const char *others[] = {"",
                            "8: {3: <" KID ">}",
                            "8: {1: {1: 4, 2: <" KID ">}}",
                            "8: " OSC_WITH(""),
                            "41: " FIGURE_6_CNF,
                            format("8: %s", cnf_of(public_key(ACE_KEY_P256, 1))),
                            format("41: %s", cnf_of(public_key(ACE_KEY_P256, 2)))};
    for (size_t i = 0; i < COUNT(others); i++)
        assert_status(grant_with(others[i]).status, ACE_BAD_CNF);
}
END_TEST

START_TEST(takes_no_grant_of_the_other_profile)
{
    assert_status(grant_with("38: 2, 8: " FIGURE_6_CNF).status, ACE_INCOMPATIBLE_PROFILES);
    config.dtls = false;
    assert_status(grant_with("38: 1, 8: " OSC_WITH("")).status, ACE_INCOMPATIBLE_PROFILES);
    assert_status(grant_with("8: " FIGURE_6_CNF).status, ACE_BAD_CNF);
}
END_TEST

START_TEST(reads_figure_4)
{
    config.key = public_key(curves[_i], 1);
    ace_pop_key rs_key = public_key(curves[_i], 2);
    ace_grant grant = grant_with(format("41: %s", cnf_of(rs_key)));
    assert_status(grant.status, ACE_OK);
    assert_key(grant.key, rs_key);
}
END_TEST

START_TEST(with_a_public_key_it_needs_that_of_the_rs)
{
    config.key = public_key(curves[_i], 1);
    const char *others[] = {"", "41: {}", "41: {3: <" KID ">}", "41: " FIGURE_6_CNF,
                            "8: " FIGURE_6_CNF};
    for (size_t i = 0; i < COUNT(others); i++)
        assert_status(grant_with(others[i]).status, ACE_BAD_CNF);
}
END_TEST

/* Section 3.2.2: the client must use the key in cnf. */
START_TEST(takes_no_token_for_a_key_that_it_does_not_have)
{
    config.key = public_key(curves[_i], 1);
    config.key.kid = hex(KID);
    const char *rest = format("41: %s, 8: ", cnf_of(public_key(curves[_i], 2)));
    assert_status(grant_with(format("%s%s", rest, cnf_of(config.key))).status, ACE_OK);
    assert_status(grant_with(format("%s{3: <" KID ">}", rest)).status, ACE_OK);
    assert_status(grant_with(format("%s{3: <02>}", rest)).status, ACE_BAD_CNF);
    assert_status(grant_with(format("%s%s", rest, cnf_of(public_key(curves[_i], 3)))).status,
                  ACE_BAD_CNF);
}
END_TEST

START_TEST(an_update_names_the_kid_and_brings_no_key)
{
    ace_buffer out = room(ACE_MAX_MESSAGE);
    ace_result result = ace_client_write_update(config, cbor("{9: 'write'}"), hex(KID), out);
    assert_bytes(written(out, result.size), cbor("{4: {3: <" KID ">}, 5: 'sensor', 9: 'write'}"));
    assert_status(ace_client_read_update(config, cbor("{1: <d0>, 2: 60, 38: 1}")).status, ACE_OK);
    assert_status(
        ace_client_read_update(config, cbor("{1: <d0>, 2: 60, 8: " FIGURE_6_CNF "}")).status,
        ACE_BAD_CNF);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start_client, NULL);
    tcase_add_test(tests, writes_figure_9_and_needs_that_much_room);
    tcase_add_test(tests, writes_a_kid_of_zero_bytes_in_full);
    tcase_add_test(tests, asks_for_a_psk_as_in_figure_5);
    add_table(tests, asks_with_its_public_key_as_in_figure_3, curves);
    tcase_add_test(tests, asks_by_reference_and_never_sends_a_secret);
    tcase_add_test(tests, reads_figure_6);
    tcase_add_test(tests, needs_the_psk_itself);
    tcase_add_test(tests, takes_no_grant_of_the_other_profile);
    add_table(tests, reads_figure_4, curves);
    add_table(tests, with_a_public_key_it_needs_that_of_the_rs, curves);
    add_table(tests, takes_no_token_for_a_key_that_it_does_not_have, curves);
    tcase_add_test(tests, an_update_names_the_kid_and_brings_no_key);
}

/* A COSE_Key whose y is only a sign (RFC 9053 section 7.1.1), in every role. Each test runs once
 * for each sign. */
#include <acecore/client.h>

#include "support_as.h"
#include "support_dtls.h"

static const bool signs[] = {false, true};

static ace_pop_key key_with_sign(bool odd)
{
    ace_pop_key key = public_key(ACE_KEY_P256, 1);
    for (unsigned number = 2; key.y.data[31] % 2 != odd; number++)
        key = public_key(ACE_KEY_P256, number);
    return key;
}

static const char *compressed_cnf(ace_pop_key key, bool odd)
{
    return format("{1: {1: 2, -1: 1, -2: <%s>, -3: %s}}", spell(key.key), odd ? "#f5" : "#f4");
}

static ace_pop_key compressed(ace_pop_key key, bool odd)
{
    key.y = hex("%02x", odd);
    return key;
}

static void assert_compressed(ace_pop_key actual, ace_pop_key whole, bool odd)
{
    ck_assert_uint_eq(actual.type, ACE_KEY_P256);
    assert_bytes(actual.key, whole.key);
    assert_bytes(actual.y, hex("%02x", odd));
}

START_TEST(the_rs_takes_the_point_of_that_sign_and_no_other)
{
    test_rs *rs = with_dtls(new_rs());
    ace_pop_key key = key_with_sign(signs[_i]), mirrored = key, beside = key;
    recipe token = {.cnf = compressed_cnf(key, signs[_i])};
    ck_assert_str_eq(rights_of(rs, open_channel(rs, token, key)), "GET");
    mirrored.y = key_with_sign(!signs[_i]).y;
    beside.key = flipped(key.key, 0);
    ck_assert(!knows(rs, mirrored) && !knows(rs, beside));
    ck_assert(knows(rs, compressed(key, signs[_i])) && !knows(rs, compressed(key, !signs[_i])));
}
END_TEST

START_TEST(a_token_in_either_form_updates_one_in_the_other)
{
    test_rs *rs = with_dtls(new_rs());
    ace_pop_key key = key_with_sign(signs[_i]);
    recipe short_form = {.cnf = compressed_cnf(key, signs[_i])};
    recipe mirrored = {.cnf = compressed_cnf(key, !signs[_i])};
    ace_dtls_session channel = open_channel(rs, bound_to(key), key);
    assert_status(upload(rs, reissued(mirrored, "'write'", 1)), ACE_OK);
    ck_assert_str_eq(rights_of(rs, channel), "GET");
    assert_status(upload(rs, reissued(short_form, "'write'", 2)), ACE_OK);
    ck_assert_str_eq(rights_of(rs, channel), "PUT");
    assert_status(upload(rs, reissued(bound_to(key), "'read'", 3)), ACE_OK);
    ck_assert_str_eq(rights_of(rs, channel), "GET");
}
END_TEST

START_TEST(one_byte_of_y_on_the_wire_is_no_sign)
{
    ace_pop_key key = compressed(key_with_sign(signs[_i]), signs[_i]);
    assert_status(upload(with_dtls(new_rs()), bound_to(key)), ACE_BAD_CNF);
}
END_TEST

START_TEST(the_as_binds_the_whole_point_that_the_client_proved)
{
    test_as *as = new_as();
    ace_pop_key key = key_with_sign(signs[_i]);
    as->policy.dtls = as->policy.no_oscore = true;
    as->policy.rs_key = as->policy.client_key = key;
    ace_issued issued = issue(as, cbor("{4: %s}", compressed_cnf(key, signs[_i])));
    assert_status(issued.status, ACE_OK);
    assert_bytes(field(open_token(content(field(issued.payload, 1)), TOKEN_KEY), 8),
                 encode(cnf_of(key)));
    assert_status(issue(as, cbor("{4: %s}", compressed_cnf(key, !signs[_i]))).status,
                  ACE_UNSUPPORTED_POP_KEY);
}
END_TEST

static ace_grant grant_with(ace_pop_key own, const char *parameters)
{
    ace_client_config config = {.dtls = true, .key = own, .server = text("rs")};
    return ace_client_read_grant(config, cbor("{1: <d0>, 2: 60, %s}", parameters));
}

START_TEST(the_client_reads_the_keys_of_servers_and_anchors)
{
    ace_pop_key key = key_with_sign(signs[_i]), own = public_key(ACE_KEY_P256, 99);
    const char *cnf = compressed_cnf(key, signs[_i]);
    assert_compressed(grant_with(own, format("41: %s", cnf)).key, key, signs[_i]);
    assert_compressed(grant_with(own, format("53: ['rs'], 52: [%s]", cnf)).key, key, signs[_i]);
    ace_grant vouched = grant_with(own, format("54: [%s]", cnf));
    assert_status(vouched.status, ACE_OK);
    assert_compressed(ace_client_anchor(vouched.anchors, 0).key, key, signs[_i]);
}
END_TEST

START_TEST(the_client_knows_its_own_key_in_either_form)
{
    ace_pop_key own = key_with_sign(signs[_i]);
    const char *rs = cnf_of(public_key(ACE_KEY_P256, 99));
    assert_status(
        grant_with(own, format("8: %s, 41: %s", compressed_cnf(own, signs[_i]), rs)).status,
        ACE_OK);
    assert_status(
        grant_with(own, format("8: %s, 41: %s", compressed_cnf(own, !signs[_i]), rs)).status,
        ACE_BAD_CNF);
    ace_client_config config = {.dtls = true, .key = compressed(own, signs[_i])};
    assert_status(grant_with(config.key, format("8: %s, 41: %s", cnf_of(own), rs)).status, ACE_OK);
    ace_buffer out = room(ACE_MAX_MESSAGE);
    assert_bytes(written(out, ace_client_write_request(config, text(""), out).size),
                 cbor("{4: %s}", compressed_cnf(own, signs[_i])));
}
END_TEST

void add_tests(TCase *tests)
{
    add_table(tests, the_rs_takes_the_point_of_that_sign_and_no_other, signs);
    add_table(tests, a_token_in_either_form_updates_one_in_the_other, signs);
    add_table(tests, one_byte_of_y_on_the_wire_is_no_sign, signs);
    add_table(tests, the_as_binds_the_whole_point_that_the_client_proved, signs);
    add_table(tests, the_client_reads_the_keys_of_servers_and_anchors, signs);
    add_table(tests, the_client_knows_its_own_key_in_either_form, signs);
}

/* A kid of up to ACE_MAX_KID bytes, in each role and for each kind of key. */
#include "support_session.h"

static const uint32_t sizes[] = {16, 17, 32, 200, ACE_MAX_KID};

static test_rs *rs;

static void start_rs(void)
{
    rs = with_dtls(new_rs());
}

/* Two of one size differ only in their last byte. */
static const char *kid_of(uint32_t size, unsigned last)
{
    return format("%s%02x", repeat("6b", size - 1), last);
}

static recipe material_named(const char *id)
{
    return (recipe){.cnf = format("{4: {0: <%s>, 2: <" SECRET ">}}", id)};
}

START_TEST(an_update_names_its_own_input_material)
{
    const char *id = kid_of(sizes[_i], 1), *other_id = kid_of(sizes[_i], 2);
    admission a = enrol(rs, material_named(id)), other = enrol(rs, material_named(other_id));
    assert_status(update(rs, a, reissued(bound_to_kid(other_id), "'write'", 1)), ACE_BAD_UPDATE);
    assert_status(update(rs, a, reissued(bound_to_kid(id), "'write'", 1)), ACE_OK);
    assert_status(authorize(rs, a, ACE_PUT, "/temp"), ACE_OK);
    assert_status(authorize(rs, other, ACE_PUT, "/temp"), ACE_WRONG_METHOD);
}
END_TEST

START_TEST(a_handshake_and_an_update_find_the_psk)
{
    ace_pop_key key = symmetric_key(kid_of(sizes[_i], 1), PSK);
    ace_dtls_session own = open_channel(rs, bound_to(key), key);
    ace_pop_key other_key = symmetric_key(kid_of(sizes[_i], 2), SECRET);
    ace_dtls_session other = open_channel(rs, bound_to(other_key), other_key);
    assert_status(upload(rs, reissued(bound_to_kid(spell(key.kid)), "'write'", 1)), ACE_OK);
    ck_assert_str_eq(rights_of(rs, own), "PUT");
    ck_assert_str_eq(rights_of(rs, other), "GET");
    assert_bytes(select_psk(rs, identity_of(spell(key.kid))).psk, key.key);
    assert_status(select_psk(rs, identity_of(kid_of(sizes[_i], 3))).status, ACE_NO_TOKEN);
    assert_status(select_psk(rs, identity_of(kid_of(sizes[_i] - 1, 0x6b))).status, ACE_NO_TOKEN);
}
END_TEST

START_TEST(an_update_finds_the_public_key)
{
    for (uint32_t type = ACE_KEY_P256; type <= ACE_KEY_ED25519; type++) {
        ace_pop_key key = public_key(type, 1);
        key.kid = unhex(kid_of(sizes[_i], type));
        ace_dtls_session own = open_channel(rs, bound_to(key), key);
        assert_status(upload(rs, reissued(bound_to_kid(spell(key.kid)), "'write'", 1)), ACE_OK);
        ck_assert_str_eq(rights_of(rs, own), "PUT");
    }
}
END_TEST

START_TEST(a_derived_key_has_one)
{
    rs->keys[0].derivation.bytes = hex(DERIVATION_KEY);
    const char *kid = kid_of(sizes[_i], 1);
    ace_bytes token = make_token(bound_to(symmetric_key(kid, "")));
    assert_status(upload_token(rs, token), ACE_OK);
    assert_bytes(select_psk(rs, identity_of(kid)).psk, derived_psk(token));
}
END_TEST

START_TEST(an_encrypted_cose_key_has_one)
{
    const char *kid = kid_of(sizes[_i], 1);
    ace_bytes key = make_token((recipe){.claims = format("{1: 4, 2: <%s>, -1: <" PSK ">}", kid)});
    assert_status(upload(rs, (recipe){.cnf = format("{2: #%s}", spell(key))}), ACE_OK);
    assert_bytes(select_psk(rs, identity_of(kid)).psk, hex(PSK));
}
END_TEST

START_TEST(one_byte_more_is_refused)
{
    const char *kid = kid_of(ACE_MAX_KID + 1, 1);
    ace_pop_key key = public_key(ACE_KEY_P256, 1);
    key.kid = unhex(kid);
    assert_status(judge(rs, material_named(kid)).status, ACE_BAD_CNF);
    assert_status(upload(rs, bound_to(symmetric_key(kid, PSK))), ACE_BAD_CNF);
    assert_status(upload(rs, bound_to(key)), ACE_BAD_CNF);
}
END_TEST

START_TEST(the_client_names_it_in_the_handshake)
{
    world *w = new_dtls_world(ACE_KEY_SYMMETRIC);
    ace_pop_key key = symmetric_key(kid_of(sizes[_i], 1), PSK);
    due asking = run_until(w, ACE_STEP_TOKEN);
    ace_bytes grant =
        cbor("{1: <%s>, 2: 600, 8: %s}", spell(make_token(bound_to(key))), cnf_of(key));
    assert_goes_on(impersonate(w, asking, response(ACE_CREATED, ACE_CBOR, grant)));
    assert_served(w, "HTPRs");
    assert_bytes(handshake_of(w).identity, identity_of(spell(key.kid)));
}
END_TEST

START_TEST(the_as_updates_the_key_that_the_client_names)
{
    test_as *as = new_as();
    as->policy.key_id = unhex(kid_of(sizes[_i], 1));
    ace_buffer out = room(ACE_MAX_MESSAGE);
    ace_result asked = ace_client_write_update((ace_client_config){.audience = text("sensor")},
                                               text(""), as->policy.key_id, out);
    assert_status(asked.status, ACE_OK);
    ace_issued issued = issue(as, written(out, asked.size));
    assert_status(issued.status, ACE_OK);
    ck_assert(
        contains(open_token(issued.token, TOKEN_KEY), cbor("{3: <%s>}", spell(as->policy.key_id))));
}
END_TEST

START_TEST(both_public_keys_of_a_flow_have_one)
{
    world *w = new_dtls_world(ACE_KEY_P256);
    w->as->policy.client_key.kid = w->config.key.kid = unhex(kid_of(sizes[_i], 1));
    w->as->policy.rs_key.kid = unhex(kid_of(sizes[_i], 2));
    assert_served(w, "HTPRs");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start_rs, NULL);
    add_table(tests, an_update_names_its_own_input_material, sizes);
    add_table(tests, a_handshake_and_an_update_find_the_psk, sizes);
    add_table(tests, an_update_finds_the_public_key, sizes);
    add_table(tests, a_derived_key_has_one, sizes);
    add_table(tests, an_encrypted_cose_key_has_one, sizes);
    tcase_add_test(tests, one_byte_more_is_refused);
    add_table(tests, the_client_names_it_in_the_handshake, sizes);
    add_table(tests, the_as_updates_the_key_that_the_client_names, sizes);
    add_table(tests, both_public_keys_of_a_flow_have_one, sizes);
}

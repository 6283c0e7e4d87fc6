/* New tokens for a running DTLS session (RFC 9202 sections 3.4 and 4). Each test runs for a PSK and
 * for a public key on each curve. */
#include "support_dtls.h"

static const uint32_t types[] = {ACE_KEY_SYMMETRIC, ACE_KEY_P256, ACE_KEY_ED25519};

static test_rs *rs;
static ace_pop_key key;
static ace_dtls_session channel;

static ace_pop_key key_of(uint32_t type, const char *kid, unsigned number)
{
    ace_pop_key made = type == ACE_KEY_SYMMETRIC ? symmetric_key("", format(PSK "%04x", number))
                                                 : public_key(type, number);
    made.kid = unhex(kid);
    return made;
}

/* The session may read, under a token issued at NOW. */
static void open_session(uint32_t type)
{
    rs = with_dtls(new_rs());
    rs->config.key_count = 2;
    key = key_of(type, KID, 1);
    channel = open_channel(rs, reissued(bound_to(key), "'read'", 0), key);
}

static void assert_upload(recipe r, ace_status status, const char *rights)
{
    assert_status(upload(rs, r), status);
    ck_assert_str_eq(rights_of(rs, channel), rights);
}

START_TEST(the_same_key_replaces_the_rights_of_every_session)
{
    open_session(types[_i]);
    ace_dtls_session second = shake_hands(rs, key);
    assert_upload(reissued(bound_to(key), "'write'", 1), ACE_OK, "PUT");
    ck_assert_str_eq(rights_of(rs, second), "PUT");
}
END_TEST

START_TEST(so_does_its_kid)
{
    open_session(types[_i]);
    assert_upload(reissued(bound_to_kid(KID), "'write'", 1), ACE_OK, "PUT");
    ck_assert_str_eq(rights_of(rs, shake_hands(rs, key)), "PUT");
}
END_TEST

START_TEST(the_key_keeps_its_kid_when_an_update_has_none)
{
    open_session(types[_i]);
    assert_upload(reissued(bound_to(key_of(types[_i], "", 1)), "'write'", 1), ACE_OK, "PUT");
    assert_upload(reissued(bound_to_kid(KID), "'read'", 2), ACE_OK, "GET");
}
END_TEST

START_TEST(figure_7_names_only_a_symmetric_key)
{
    open_session(types[_i]);
    bool symmetric = types[_i] == ACE_KEY_SYMMETRIC;
    assert_upload(reissued(bound_to(symmetric_key(KID, "")), "'write'", 1),
                  symmetric ? ACE_OK : ACE_BAD_CNF, symmetric ? "PUT" : "GET");
}
END_TEST

START_TEST(an_older_token_never_replaces_a_newer)
{
    open_session(types[_i]);
    assert_upload(reissued(bound_to_kid(KID), "'write'", 2), ACE_OK, "PUT");
    assert_upload(reissued(bound_to_kid(KID), "'read'", 1), ACE_SUPERSEDED, "PUT");
    recipe first = reissued(bound_to(key), "'read'", 0);
    assert_upload(first, ACE_SUPERSEDED, "PUT");
    assert_status(select_psk(rs, make_token(first)).status, ACE_SUPERSEDED);
    assert_upload(bound_to(key), ACE_SUPERSEDED, "PUT");
    assert_upload(reissued(bound_to(key_of(types[_i], "02", 1)), "'read'", 1), ACE_SUPERSEDED,
                  "PUT");
}
END_TEST

START_TEST(within_one_second_the_cti_gives_the_order)
{
    open_session(types[_i]);
    recipe older = reissued(bound_to(key), "'read'", 1), newer = reissued(older, "'write'", 1);
    older.cti = "<'sensor' 000000ff>";
    newer.cti = "<'sensor' 00000100>";
    assert_upload(newer, ACE_OK, "PUT");
    assert_upload(older, ACE_SUPERSEDED, "PUT");
}
END_TEST

START_TEST(a_token_for_another_key_leaves_the_session_alone)
{
    open_session(types[_i]);
    const char *kids[] = {"02", KID};
    for (size_t i = 0; i < COUNT(kids); i++) {
        ace_pop_key other = key_of(types[_i], kids[i], 2 + i);
        assert_upload(reissued(bound_to(other), "'write'", 1), ACE_OK, "GET");
        ck_assert_str_eq(rights_of(rs, shake_hands(rs, other)), "PUT");
        ck_assert_str_eq(rights_of(rs, channel), "GET");
    }
}
END_TEST

START_TEST(another_authority_leaves_the_session_alone)
{
    open_session(types[_i]);
    assert_upload(from_other(reissued(bound_to_kid(KID), "'write'", 1)), ACE_BAD_CNF, "GET");
    assert_upload(from_other(reissued(bound_to(key), "'write'", 1)), ACE_OK, "GET");
}
END_TEST

START_TEST(each_authority_updates_its_own_use_of_a_kid)
{
    open_session(types[_i]);
    ace_pop_key twin = key_of(types[_i], KID, 2);
    ace_dtls_session other = open_channel(rs, from_other(bound_to(twin)), twin);
    assert_upload(reissued(bound_to_kid(KID), "'write'", 1), ACE_OK, "PUT");
    ck_assert_str_eq(rights_of(rs, other), "GET");
    assert_upload(from_other(reissued(bound_to_kid(KID), "'read write'", 2)), ACE_OK, "PUT");
    ck_assert_str_eq(rights_of(rs, other), "GET PUT");
}
END_TEST

START_TEST(a_refused_update_changes_nothing)
{
    open_session(types[_i]);
    assert_upload(reissued(bound_to_kid("02"), "'write'", 1), ACE_BAD_CNF, "GET");
    assert_upload(reissued(bound_to_kid(""), "'write'", 1), ACE_BAD_CNF, "GET");
    assert_upload(reissued(bound_to_kid(KID), "'fly'", 9), ACE_UNKNOWN_SCOPE, "GET");
    recipe late = reissued(bound_to(key), "'write'", 9);
    late.exp = "1";
    assert_upload(late, ACE_EXPIRED, "GET");
    assert_upload(reissued(bound_to_kid(KID), "'write'", 1), ACE_OK, "PUT");
}
END_TEST

START_TEST(the_session_ends_with_its_latest_token)
{
    const int lifetimes[] = {10, 2 * LIFETIME};
    for (size_t i = 0; i < COUNT(lifetimes); i++) {
        open_session(types[_i]);
        recipe next = reissued(bound_to_kid(KID), "'read'", 1);
        next.exp = format("%d", NOW + lifetimes[i]);
        assert_upload(next, ACE_OK, "GET");
        ck_assert_int_le(ace_rs_deadline(&rs->server.rs), NOW + lifetimes[i]);
        rs->now += lifetimes[i] - 1;
        ace_rs_sweep(&rs->server, rs->now);
        ck_assert(is_open(rs, channel));
        rs->now++;
        ck_assert(!is_open(rs, channel));
    }
}
END_TEST

START_TEST(a_kid_does_not_bring_back_an_expired_key)
{
    open_session(types[_i]);
    rs->now += LIFETIME;
    recipe next = reissued(bound_to_kid(KID), "'read'", 1);
    next.exp = format("%d", NOW + 2 * LIFETIME);
    assert_upload(next, ACE_BAD_CNF, "");
}
END_TEST

void add_tests(TCase *tests)
{
    add_table(tests, the_same_key_replaces_the_rights_of_every_session, types);
    add_table(tests, so_does_its_kid, types);
    add_table(tests, the_key_keeps_its_kid_when_an_update_has_none, types);
    add_table(tests, figure_7_names_only_a_symmetric_key, types);
    add_table(tests, an_older_token_never_replaces_a_newer, types);
    add_table(tests, within_one_second_the_cti_gives_the_order, types);
    add_table(tests, a_token_for_another_key_leaves_the_session_alone, types);
    add_table(tests, another_authority_leaves_the_session_alone, types);
    add_table(tests, each_authority_updates_its_own_use_of_a_kid, types);
    add_table(tests, a_refused_update_changes_nothing, types);
    add_table(tests, the_session_ends_with_its_latest_token, types);
    add_table(tests, a_kid_does_not_bring_back_an_expired_key, types);
}

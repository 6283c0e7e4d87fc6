/* Which key a handshake gets, and how long the resource server keeps it (RFC 9202 sections 3.2.2,
 * 3.3.2 and 5). */
#include "support_dtls.h"

static test_rs *rs;
static ace_pop_key psk;

static const uint32_t curves[] = {ACE_KEY_P256, ACE_KEY_ED25519};

static void start_rs(void)
{
    rs = with_dtls(new_rs());
    psk = symmetric_key(KID, PSK);
}

static void assert_selects(ace_bytes identity, const char *key)
{
    ace_dtls_result selected = select_psk(rs, identity);
    assert_status(selected.status, ACE_OK);
    assert_bytes(selected.psk, unhex(key));
}

static void assert_selects_nothing(ace_bytes identity)
{
    ace_dtls_result selected = select_psk(rs, identity);
    ck_assert(selected.status != ACE_OK && selected.psk.size == 0);
    ck_assert(!is_open(rs, selected.channel));
}

static ace_pop_key numbered_psk(unsigned number)
{
    return symmetric_key(format("%04x", number), format(PSK "%04x", number));
}

START_TEST(figure_9_selects_the_key_of_figure_6)
{
    assert_selects_nothing(hex(FIGURE_9));
    assert_status(upload(rs, bound_to(psk)), ACE_OK);
    assert_selects(hex(FIGURE_9), PSK);
    ace_dtls_session channel = select_psk(rs, hex(FIGURE_9)).channel;
    ck_assert_str_eq(rights_of(rs, channel), "");
    ck_assert(ace_rs_dtls_confirm(&rs->server.rs, rs->now, channel));
    ck_assert_str_eq(rights_of(rs, channel), "GET");
}
END_TEST

static const char *const other_encodings[] = {
    "a1 08 a1 01 a2 02 48" KID "01 04", "bf 08 bf 01 bf 01 04 02 48" KID "ff ff ff",
    "a1 1808 a1 01 a2 01 1804 02 5808" KID, "a1 08 a1 01 a3 01 04 02 48" KID "03 0a"};

START_TEST(an_identity_is_read_as_cbor)
{
    upload(rs, bound_to(psk));
    assert_selects(unhex(other_encodings[_i]), PSK);
}
END_TEST

static const char *const useless_identities[] = {"",
                                                 KID,
                                                 "48" KID,
                                                 "'Client_identity'",
                                                 "a0",
                                                 "a1 08 a0",
                                                 FIGURE_9 "00",
                                                 "a1 08 a1 01 a1 01 04",
                                                 "a1 08 a1 01 a2 01 04 02 40",
                                                 "a1 08 a1 01 a1 02 48" KID,
                                                 "a1 08 a1 01 a2 01 02 02 48" KID,
                                                 "a1 08 a1 01 a2 01 04 02 68" KID,
                                                 "a1 08 a1 01 a2 01 04 02 49" KID "00",
                                                 "a1 08 a1 01 a2 01 04 20 4a" PSK};

START_TEST(any_other_identity_selects_nothing)
{
    open_channel(rs, bound_to(psk), psk);
    upload(rs, bound_to(symmetric_key("", SECRET)));
    assert_selects_nothing(unhex(useless_identities[_i]));
}
END_TEST

START_TEST(no_prefix_or_neighbour_of_figure_9_selects_a_key)
{
    upload(rs, bound_to(psk));
    ace_bytes identity = hex(FIGURE_9);
    for (uint32_t size = 0; size < identity.size; size++)
        assert_selects_nothing(prefix(identity, size));
    for (uint32_t bit = 0; bit < 8 * identity.size; bit++)
        assert_selects_nothing(flipped(identity, bit));
}
END_TEST

START_TEST(an_identity_cannot_bring_its_own_key)
{
    upload(rs, bound_to(psk));
    ace_dtls_result selected = select_psk(rs, cbor("{8: %s}", cnf_of(symmetric_key(KID, SECRET))));
    ck_assert(!same(selected.psk, hex(SECRET)) && !remembers(rs, hex(SECRET)));
}
END_TEST

START_TEST(zero_bytes_count_in_kids_and_keys)
{
    const char *kids[] = {"00", "0000", "000001", "0100", repeat("00", ACE_MAX_MATERIAL_ID)};
    for (size_t i = 0; i < COUNT(kids); i++)
        assert_status(upload(rs, bound_to(symmetric_key(kids[i], repeat("00", 16 + i)))), ACE_OK);
    for (size_t i = 0; i < COUNT(kids); i++)
        assert_selects(identity_of(kids[i]), repeat("00", 16 + i));
    assert_selects_nothing(identity_of("01"));
}
END_TEST

START_TEST(the_token_may_be_the_identity)
{
    recipe r = bound_to(psk);
    r.more = "99: <000000>";
    r.unprotected = "{5: <" IV ">, 99: <0000>}";
    assert_selects(make_token(r), PSK);
    assert_selects(hex(FIGURE_9), PSK);
    ace_dtls_session first = shake_hands(rs, psk);
    ace_dtls_session second = select_psk(rs, make_token(r)).channel;
    ck_assert_str_eq(rights_of(rs, first), "GET");
    ck_assert_str_eq(rights_of(rs, second), "GET");
}
END_TEST

START_TEST(a_token_as_identity_needs_no_kid)
{
    assert_selects(make_token(bound_to(symmetric_key("", PSK))), PSK);
}
END_TEST

static const struct {
    recipe token;
    ace_status status;
} bad_tokens[] = {
    {{.tags = "d864"}, ACE_NOT_A_TOKEN},
    {{.key = OTHER_KEY, .exp = "1"}, ACE_BAD_PROTECTION},
    {{.exp = "'soon'", .iss = "'other'"}, ACE_BAD_CLAIMS},
    {{.iss = "'other'", .exp = "1"}, ACE_WRONG_ISSUER},
    {{.exp = "1700000000", .aud = "'lamp'"}, ACE_EXPIRED},
    {{.nbf = "1700000001"}, ACE_NOT_YET_VALID},
    {{.exp = OMIT}, ACE_NO_EXPIRY},
    {{.aud = "'lamp'", .scope = "'fly'"}, ACE_WRONG_AUDIENCE},
    {{.scope = "'fly'", .more = "38: 2"}, ACE_UNKNOWN_SCOPE},
    {{.more = "38: 2"}, ACE_BAD_CNF},
};

START_TEST(both_ways_in_run_every_check_in_order)
{
    recipe r = bad_tokens[_i].token;
    r.cnf = cnf_of(psk);
    assert_status(upload(rs, r), bad_tokens[_i].status);
    assert_status(select_psk(rs, make_token(r)).status, bad_tokens[_i].status);
    assert_selects_nothing(make_token(r));
    ck_assert(!knows(rs, psk) && !remembers(rs, psk.key));
}
END_TEST

START_TEST(two_authorities_may_use_one_kid)
{
    rs->config.key_count = 2;
    ace_pop_key twin = symmetric_key(KID, SECRET);
    ace_dtls_session first = open_channel(rs, bound_to(psk), psk);
    ace_dtls_session second =
        open_channel(rs, reissued(from_other(bound_to(twin)), "'write'", 9), twin);
    ck_assert_str_eq(rights_of(rs, first), "GET");
    ck_assert_str_eq(rights_of(rs, second), "PUT");
    ck_assert_str_eq(rights_of(rs, open_channel(rs, bound_to(psk), psk)), "GET");
    assert_selects(make_token(reissued(from_other(bound_to(twin)), "'write'", 9)), SECRET);
}
END_TEST

START_TEST(a_public_key_needs_its_own_token)
{
    ace_pop_key key = public_key(curves[_i], 1);
    assert_status(select_public(rs, key).status, ACE_NO_TOKEN);
    ck_assert_str_eq(rights_of(rs, open_channel(rs, bound_to(key), key)), "GET");
    for (uint32_t bit = 0; bit < 8 * (key.key.size + key.y.size); bit++) {
        ace_pop_key near = key;
        if (bit < 256)
            near.key = flipped(key.key, bit);
        else
            near.y = flipped(key.y, bit - 256);
        ck_assert(!knows(rs, near));
    }
    ck_assert(!knows(rs, public_key(curves[1 - _i], 1)));
    key.key = prefix(key.key, 31);
    ck_assert(!knows(rs, key));
}
END_TEST

START_TEST(a_token_for_a_public_key_need_not_be_encrypted)
{
    recipe signed_token = {.alg = ACE_ES256, .key = LONG_KEY};
    trust(rs, signed_token);
    signed_token.cnf = cnf_of(public_key(curves[_i], 1));
    open_channel(rs, signed_token, public_key(curves[_i], 1));
}
END_TEST

START_TEST(a_public_key_never_serves_as_a_psk)
{
    ace_pop_key key = public_key(curves[_i], 1);
    key.kid = hex(KID);
    open_channel(rs, bound_to(key), key);
    assert_selects_nothing(hex(FIGURE_9));
    assert_selects_nothing(cbor("{8: %s}", cnf_of(key)));
    assert_selects_nothing(make_token(bound_to(key)));
}
END_TEST

START_TEST(a_psk_never_serves_as_a_public_key)
{
    ace_pop_key key = public_key(curves[_i], 1);
    ace_pop_key alike = symmetric_key(KID, format("%s%s", spell(key.key), spell(key.y)));
    ace_dtls_session channel = open_channel(rs, bound_to(alike), alike);
    ck_assert(!knows(rs, key));
    assert_status(upload(rs, reissued(bound_to(key), "'write'", 1)), ACE_OK);
    ck_assert_str_eq(rights_of(rs, channel), "GET");
}
END_TEST

#define X "<" LONG_KEY ">"
static const char *const unusable_public_keys[] = {"{1: 2, -1: 1, -2: " X "}",
                                                   "{1: 2, -1: 1, -2: " X ", -3: <" SECRET ">}",
                                                   "{1: 2, -1: 1, -2: <" LONG_KEY "00>, -3: " X "}",
                                                   "{1: 2, -1: 2, -2: " X ", -3: " X "}",
                                                   "{1: 2, -1: 6, -2: " X ", -3: " X "}",
                                                   "{1: 2, -2: " X ", -3: " X "}",
                                                   "{1: 1, -1: 4, -2: " X "}",
                                                   "{1: 1, -1: 1, -2: " X "}",
                                                   "{1: 1, -1: 6, -2: <" SECRET ">}",
                                                   "{1: 1, -1: 6, 2: <01>}",
                                                   "{1: 3, -1: " X ", -2: <010001>}"};

START_TEST(refuses_a_public_key_that_it_cannot_use)
{
    recipe r = {.cnf = format("{1: %s}", unusable_public_keys[_i])};
    assert_status(upload(rs, r), ACE_BAD_CNF);
}
END_TEST

START_TEST(the_key_and_its_sessions_end_with_the_token)
{
    ace_dtls_session channel = open_channel(rs, bound_to(psk), psk);
    rs->now += LIFETIME - 1;
    ck_assert(is_open(rs, channel) && knows(rs, psk));
    rs->now++;
    ck_assert(!is_open(rs, channel) && !knows(rs, psk));
    ck_assert(!ace_rs_dtls_confirm(&rs->server.rs, rs->now, channel));
    ck_assert_str_eq(rights_of(rs, channel), "");
}
END_TEST

/* With the second row, the next token is for the same key. */
START_TEST(the_next_token_in_the_slot_revives_no_session)
{
    ace_dtls_session ended = open_channel(rs, bound_to(psk), psk);
    rs->now += LIFETIME;
    ace_pop_key key = _i ? psk : numbered_psk(1);
    recipe next = bound_to(key);
    next.exp = format("%d", NOW + 2 * LIFETIME);
    ck_assert_uint_eq(open_channel(rs, next, key).slot, ended.slot);
    ck_assert(!is_open(rs, ended));
    ck_assert_str_eq(rights_of(rs, ended), "");
}
END_TEST

START_TEST(a_token_waits_only_so_long_for_its_handshake)
{
    rs->config.pending_lifetime = 20;
    upload(rs, bound_to(psk));
    ck_assert_int_eq(ace_rs_deadline(&rs->server.rs), NOW + 20);
    rs->now += 19;
    ck_assert(knows(rs, psk));
    rs->now++;
    ck_assert(!knows(rs, psk));
}
END_TEST

START_TEST(each_accepted_post_leaves_time_for_a_handshake)
{
    rs->config.pending_lifetime = 20;
    upload(rs, bound_to(psk));
    rs->now += 19;
    assert_status(upload(rs, bound_to(psk)), ACE_OK);
    rs->now += 19;
    ace_rs_sweep(&rs->server, rs->now);
    ck_assert(knows(rs, psk));
}
END_TEST

START_TEST(a_repost_does_not_break_a_handshake_under_way)
{
    ace_dtls_session channel = select_psk(rs, make_token(bound_to(psk))).channel;
    assert_status(upload(rs, bound_to(psk)), ACE_OK);
    assert_status(upload(rs, reissued(bound_to_kid(KID), "'write'", 1)), ACE_OK);
    assert_status(upload(rs, bound_to(psk)), ACE_SUPERSEDED);
    ck_assert(ace_rs_dtls_confirm(&rs->server.rs, rs->now, channel));
    ck_assert_str_eq(rights_of(rs, channel), "PUT");
}
END_TEST

START_TEST(a_handshake_whose_key_was_pushed_out_gets_nothing)
{
    ace_dtls_session channel = select_psk(rs, make_token(bound_to(psk))).channel;
    for (unsigned i = 0; i < rs->server.rs.capacity; i++)
        upload(rs, bound_to(numbered_psk(i)));
    ck_assert(!ace_rs_dtls_confirm(&rs->server.rs, rs->now, channel));
    shake_hands(rs, numbered_psk(rs->server.rs.capacity - 1));
    ck_assert_str_eq(rights_of(rs, channel), "");
}
END_TEST

START_TEST(a_key_without_a_kid_does_not_inherit_that_of_its_slot)
{
    ace_rs_drop(&rs->server.rs, open_channel(rs, bound_to(psk), psk).slot);
    assert_status(upload(rs, bound_to(symmetric_key("", SECRET))), ACE_OK);
    assert_selects_nothing(hex(FIGURE_9));
}
END_TEST

START_TEST(only_a_finished_handshake_pushes_out_a_client)
{
    ace_dtls_session working[3];
    for (unsigned i = 0; i < COUNT(working); i++)
        working[i] = open_channel(rs, bound_to(numbered_psk(i)), numbered_psk(i));
    for (unsigned i = 10; i < 30; i++)
        assert_status(select_psk(rs, make_token(bound_to(numbered_psk(i)))).status, ACE_OK);
    ck_assert(is_open(rs, working[0]) && is_open(rs, working[1]) && is_open(rs, working[2]));
    ace_rs_dtls_confirm(&rs->server.rs, rs->now, working[0]);
    shake_hands(rs, numbered_psk(29));
    ck_assert(is_open(rs, working[0]) && !is_open(rs, working[1]) && is_open(rs, working[2]));
}
END_TEST

START_TEST(a_flood_of_one_token_pushes_out_no_other)
{
    upload(rs, bound_to(psk));
    for (unsigned i = 0; i < 20; i++)
        assert_status(upload(rs, bound_to(numbered_psk(1))), ACE_OK);
    ck_assert(knows(rs, psk));
}
END_TEST

START_TEST(wipes_a_key_once_its_token_has_gone)
{
    recipe brief = bound_to(symmetric_key("01", SECRET));
    brief.exp = format("%d", NOW + 5);
    upload(rs, brief);
    open_channel(rs, bound_to(psk), psk);
    ck_assert(remembers(rs, hex(SECRET)));
    rs->now = ace_rs_deadline(&rs->server.rs);
    ace_rs_expire(&rs->server.rs, rs->now);
    ace_rs_dtls_wipe(&rs->server.rs, rs->server.keys);
    ck_assert(!remembers(rs, hex(SECRET)) && knows(rs, psk));
}
END_TEST

START_TEST(a_shorter_key_leaves_nothing_of_the_one_it_pushed_out)
{
    ace_pop_key longest = symmetric_key(KID, repeat(SECRET, 4));
    assert_status(upload(rs, bound_to(longest)), ACE_OK);
    ck_assert(knows(rs, longest));
    for (unsigned i = 0; i < rs->server.rs.capacity; i++)
        upload(rs, bound_to(numbered_psk(i)));
    ace_rs_dtls_wipe(&rs->server.rs, rs->server.keys);
    ck_assert(!knows(rs, longest));
    ck_assert(!remembers(rs, hex(SECRET)));
}
END_TEST

/* With the second row, the token is refused. */
START_TEST(leaves_no_key_in_the_work_memory)
{
    recipe r = bound_to(psk);
    r.aud = _i ? "'lamp'" : NULL;
    ace_rs_work *work = reserve(sizeof *work);
    ace_rs_dtls_admit(&rs->server.rs, rs->server.keys, rs->now, make_token(r), work);
    ck_assert(!contains((ace_bytes){(const uint8_t *)work, sizeof *work}, psk.key));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start_rs, NULL);
    tcase_add_test(tests, figure_9_selects_the_key_of_figure_6);
    add_table(tests, an_identity_is_read_as_cbor, other_encodings);
    add_table(tests, any_other_identity_selects_nothing, useless_identities);
    tcase_add_test(tests, no_prefix_or_neighbour_of_figure_9_selects_a_key);
    tcase_add_test(tests, an_identity_cannot_bring_its_own_key);
    tcase_add_test(tests, zero_bytes_count_in_kids_and_keys);
    tcase_add_test(tests, the_token_may_be_the_identity);
    tcase_add_test(tests, a_token_as_identity_needs_no_kid);
    add_table(tests, both_ways_in_run_every_check_in_order, bad_tokens);
    tcase_add_test(tests, two_authorities_may_use_one_kid);
    add_table(tests, a_public_key_needs_its_own_token, curves);
    add_table(tests, a_token_for_a_public_key_need_not_be_encrypted, curves);
    add_table(tests, a_public_key_never_serves_as_a_psk, curves);
    add_table(tests, a_psk_never_serves_as_a_public_key, curves);
    add_table(tests, refuses_a_public_key_that_it_cannot_use, unusable_public_keys);
    tcase_add_test(tests, the_key_and_its_sessions_end_with_the_token);
    tcase_add_loop_test(tests, the_next_token_in_the_slot_revives_no_session, 0, 2);
    tcase_add_test(tests, a_token_waits_only_so_long_for_its_handshake);
    tcase_add_test(tests, each_accepted_post_leaves_time_for_a_handshake);
    tcase_add_test(tests, a_repost_does_not_break_a_handshake_under_way);
    tcase_add_test(tests, a_handshake_whose_key_was_pushed_out_gets_nothing);
    tcase_add_test(tests, a_key_without_a_kid_does_not_inherit_that_of_its_slot);
    tcase_add_test(tests, only_a_finished_handshake_pushes_out_a_client);
    tcase_add_test(tests, a_flood_of_one_token_pushes_out_no_other);
    tcase_add_test(tests, wipes_a_key_once_its_token_has_gone);
    tcase_add_test(tests, a_shorter_key_leaves_nothing_of_the_one_it_pushed_out);
    tcase_add_loop_test(tests, leaves_no_key_in_the_work_memory, 0, 2);
}

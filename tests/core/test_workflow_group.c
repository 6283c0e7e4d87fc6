/* Group audiences, trust anchors, and what a public key may be used for (sections 3.4 and 3.5 of
 * the workflow draft). */
#include "support_revocation.h"
#include "support_workflow.h"

#define CERTIFICATE "3003020101"

static const char *p256(unsigned number)
{
    return cnf_of(public_key(ACE_KEY_P256, number));
}

static ace_bytes public_request(const char *more)
{
    return cbor("{4: %s, %s}", cnf_of(own_key()), more);
}

static ace_grant read_for(const char *server, const char *parameters)
{
    ace_client_config config = {.dtls = true, .key = own_key(), .server = text(server)};
    return ace_client_read_grant(config, cbor("{1: <70>, 2: 60, %s}", parameters));
}

static const char *figure_8(void)
{
    return format("53: ['rs1', 'rs2'], 52: [%s, %s]", p256(11), p256(12));
}

static test_rs *new_member(void)
{
    static const ace_bytes audiences[] = {ACE_LITERAL("sensor"), ACE_LITERAL("building")};
    test_rs *rs = with_dtls(new_rs());
    rs->config.audiences = audiences;
    rs->config.audience_count = COUNT(audiences);
    trust(rs, (recipe){.alg = ACE_ES256, .key = LONG_KEY});
    return rs;
}

START_TEST(a_groups_response_pairs_each_name_with_its_key)
{
    ace_issued issued = issue(with_group(new_as()), public_request("9: 'read', 48: 0"));
    assert_status(issued.status, ACE_OK);
    assert_bytes(issued.payload, cbor("{1: <%s>, 2: 3600, 38: 1, 52: [%s, %s], 53: ['rs1', 'rs2']}",
                                      spell(issued.token), p256(11), p256(12)));
    ck_assert(issued.upload.size == 0 && issued.series_id.size == 0);
}
END_TEST

/* Each row signs another token. */
START_TEST(one_signed_token_serves_every_member_and_no_other)
{
    test_as *as = with_group(new_as());
    as->policy.rfc9770_form = true;
    as->now -= _i;
    ace_bytes token = issue(as, public_request("9: 'read'")).token;
    assert_bytes(prefix(token, 3), hex("d83d d2"));
    test_rs *members[] = {new_member(), with_revocation(new_member(), 1)};
    for (size_t i = 0; i < COUNT(members); i++) {
        assert_status(upload_token(members[i], token), ACE_OK);
        ck_assert_str_eq(rights_of(members[i], shake_hands(members[i], own_key())), "GET");
    }
    test_rs *outsider = new_member();
    outsider->config.audience_count = 1;
    assert_status(upload_token(outsider, token), ACE_WRONG_AUDIENCE);
}
END_TEST

static const char *const for_secrets[] = {"{}", "{38: 1}", "{38: 2}", "{4: {3: <1d>}}",
                                          ("{48: 0, 50: <" FIGURE_7_TO_RS ">}")};

START_TEST(a_group_never_gets_a_symmetric_key)
{
    for (int psk = 0; psk < 2; psk++) {
        test_as *as = with_workflow(new_as());
        as->policy.key_id = hex("1d");
        as->policy.key_id_is_psk = psk;
        assert_status(issue(as, encode(for_secrets[_i])).status, ACE_OK);
        assert_status(issue(with_group(as), encode(for_secrets[_i])).status,
                      ACE_INCOMPATIBLE_PROFILES);
    }
}
END_TEST

START_TEST(a_signed_token_never_holds_a_secret)
{
    test_as *as = with_group(new_as());
    as->policy.group = false;
    assert_status(issue(as, encode(_i ? "{38: 1}" : "{}")).status, ACE_BAD_SETUP);
}
END_TEST

/* A member could forge the first; nobody counts exi tokens for several servers at once. */
START_TEST(a_groups_token_is_signed_and_has_no_exi)
{
    test_as *as = with_group(new_as());
    as->policy.sequence = 1;
    assert_status(issue(as, public_request("")).status, ACE_OK);
    as->policy.token_alg = _i == 0 ? ACE_AES_CCM_16_128_256 : ACE_ES256;
    as->policy.reference = _i == 1;
    as->policy.use_exi = _i == 2;
    assert_status(issue(as, public_request("")).status, ACE_BAD_SETUP);
}
END_TEST

START_TEST(a_groups_token_continues_no_series)
{
    test_as *as = with_group(new_as());
    as->policy.series_id = hex("5e");
    assert_status(issue(as, public_request("55: <5e>")).status, ACE_INVALID_REQUEST);
}
END_TEST

START_TEST(the_as_lists_keys_only_with_names_and_for_a_group)
{
    test_as *as = with_group(new_as());
    if (_i == 0)
        as->policy.member_names = text("");
    else
        as->policy.group = false;
    ace_issued issued = issue(as, public_request(""));
    assert_status(issued.status, ACE_OK);
    ck_assert_uint_eq(field(issued.payload, RS_CNF2).size + field(issued.payload, AUDIENCE2).size,
                      0);
}
END_TEST

START_TEST(the_as_gives_anchors_only_with_a_public_key)
{
    const ace_party anchors[] = {{.key = public_key(ACE_KEY_P256, 9)},
                                 {.certificate = hex(CERTIFICATE)}};
    test_as *as = with_workflow(new_as());
    as->policy.anchors = keys_of(anchors, COUNT(anchors));
    assert_bytes(field(issue(as, public_request("")).payload, ANCHOR_CNF),
                 cbor("[%s, {24: <" CERTIFICATE ">}]", p256(9)));
    for (int profile = 1; profile <= 2; profile++) {
        ace_issued issued = issue(as, cbor("{38: %d}", profile));
        ck_assert(issued.status == ACE_OK && field(issued.payload, ANCHOR_CNF).size == 0);
    }
}
END_TEST

START_TEST(writes_no_empty_list_no_secret_and_nothing_cut_short)
{
    const ace_party secret = {.key = symmetric_key(KID, PSK)};
    const ace_party member = {.name = text("rs1"), .key = public_key(ACE_KEY_ED25519, 1)};
    assert_status(ace_as_write_names(&member, 0, room(99)).status, ACE_BAD_SETUP);
    assert_status(ace_as_write_keys(&member, 0, room(99)).status, ACE_BAD_SETUP);
    ck_assert_uint_ne(ace_as_write_keys(&secret, 1, room(99)).status, ACE_OK);
    for (uint32_t size = keys_of(&member, 1).size; size-- > 0;)
        assert_status(ace_as_write_keys(&member, 1, room(size)).status, ACE_NO_ROOM);
}
END_TEST

START_TEST(the_client_expects_each_member_to_show_its_own_key)
{
    assert_key(read_for("rs1", figure_8()).key, public_key(ACE_KEY_P256, 11));
    assert_key(read_for("rs2", figure_8()).key, public_key(ACE_KEY_P256, 12));
    ck_assert(read_for("rs2", figure_8()).status == ACE_OK && read_for("rs2", figure_8()).shared);
    static const char *const strangers[] = {"rs3", "rs", "rs11", "RS1", ""};
    for (size_t i = 0; i < COUNT(strangers); i++)
        assert_status(read_for(strangers[i], figure_8()).status, ACE_WRONG_AUDIENCE);
}
END_TEST

/* Each %s is a usable key. */
static const char *const broken_lists[] = {
    "52: [%s]",
    "53: ['rs1'], 52: [%s, {}]",
    "53: ['rs1', 'rs2'], 52: [%s]",
    "53: [], 52: [], 41: %s",
    "53: [], 41: %s",
    "53: [<'rs1'>], 52: [%s]",
    "53: 'rs1', 52: [%s]",
    "53: ['rs1'], 52: %s",
    "53: ['rs1', 'rs2'], 52: [%s, 7]",
    "54: [], 41: %s",
    "54: %s",
    "54: [%s, <30>]",
};

START_TEST(the_client_refuses_lists_that_do_not_fit)
{
    assert_status(read_for("rs1", format(broken_lists[_i], p256(11))).status, ACE_BAD_RESPONSE);
}
END_TEST

/* Bit 0 of the row: DTLS. Bit 1: anchors in place of members' keys. */
START_TEST(the_client_refuses_public_keys_beside_a_secret)
{
    ace_client_config config = {.dtls = _i & 1, .server = text("rs1")};
    const char *cnf = _i & 1 ? cnf_of(symmetric_key(KID, PSK)) : OSC_WITH("");
    const char *keys = _i & 2 ? format("54: [%s]", p256(9)) : figure_8();
    assert_status(ace_client_read_grant(config, cbor("{1: <70>, 2: 60, 8: %s}", cnf)).status,
                  ACE_OK);
    assert_status(
        ace_client_read_grant(config, cbor("{1: <70>, 2: 60, 8: %s, %s}", cnf, keys)).status,
        ACE_BAD_RESPONSE);
}
END_TEST

START_TEST(the_client_never_shares_a_secret)
{
    ace_client_config config = {.dtls = _i, .server = text("rs1")};
    const char *cnf = _i ? cnf_of(symmetric_key(KID, PSK)) : OSC_WITH("");
    ace_grant grant =
        ace_client_read_grant(config, cbor("{1: <70>, 2: 60, 8: %s, 53: ['rs1', 'rs2']}", cnf));
    ck_assert(grant.status != ACE_OK || !grant.shared);
}
END_TEST

START_TEST(anchors_vouch_for_any_named_server_unless_members_are_listed)
{
    const char *anchors = format("54: [%s]", p256(9));
    ace_grant open = read_for("added later", anchors);
    ck_assert(open.status == ACE_OK && open.shared && open.key.type == ACE_KEY_NONE);
    assert_status(read_for("", anchors).status, ACE_BAD_CNF);
    const char *listed = format("%s, 53: ['rs1']", anchors);
    assert_status(read_for("rs1", listed).status, ACE_OK);
    assert_status(read_for("added later", listed).status, ACE_WRONG_AUDIENCE);
    assert_status(read_for("rs1", "53: ['rs1']").status, ACE_BAD_CNF);
}
END_TEST

START_TEST(a_servers_own_key_comes_before_anchors)
{
    ace_grant grant = read_for("rs1", format("54: [%s], 41: %s", p256(9), p256(2)));
    ck_assert(grant.status == ACE_OK && !grant.shared);
    assert_key(grant.key, public_key(ACE_KEY_P256, 2));
}
END_TEST

START_TEST(reads_each_anchor_whatever_its_place)
{
    const char *kinds[] = {p256(9), "{24: <" CERTIFICATE ">}", "{24: [<" CERTIFICATE ">, <31>]}",
                           cnf_of(symmetric_key(KID, PSK)), "{99: 0}"};
    const char *list = "";
    for (uint32_t i = 0; i < COUNT(kinds); i++)
        list = format("%s%s, ", list, kinds[(i + _i) % COUNT(kinds)]);
    ace_grant grant = read_for("rs1", format("54: [%s]", list));
    assert_status(grant.status, ACE_OK);
    for (uint32_t i = 0; i < COUNT(kinds); i++) {
        uint32_t kind = (i + _i) % COUNT(kinds);
        ace_anchor anchor = ace_client_anchor(grant.anchors, i);
        ck_assert(anchor.found);
        assert_key(anchor.key, kind == 0 ? public_key(ACE_KEY_P256, 9) : (ace_pop_key){0});
        assert_bytes(anchor.certificate, kind == 1 || kind == 2 ? hex(CERTIFICATE) : text(""));
    }
    ck_assert(!ace_client_anchor(grant.anchors, COUNT(kinds)).found);
    ck_assert(!ace_client_anchor(grant.anchors, UINT32_MAX).found);
    ck_assert(!ace_client_anchor(text(""), 0).found);
}
END_TEST

/* alg is label 3, and key_ops label 4. */
static const struct {
    const char *parameters;
    uint32_t type;
    bool usable;
} uses[] = {
    {"3: -7", ACE_KEY_P256, true},          {"4: [2]", ACE_KEY_P256, true},
    {"4: [1, 'x', 2]", ACE_KEY_P256, true}, {"3: -8, 4: [2]", ACE_KEY_ED25519, true},
    {"3: -8", ACE_KEY_P256, false},         {"3: -7", ACE_KEY_ED25519, false},
    {"3: -25", ACE_KEY_P256, false},        {"3: 'ES256'", ACE_KEY_P256, false},
    {"4: [1]", ACE_KEY_P256, false},        {"4: [7, 8]", ACE_KEY_ED25519, false},
    {"4: []", ACE_KEY_P256, false},         {"3: -7, 4: [-3]", ACE_KEY_P256, false},
};

static const char *restricted(int row)
{
    const char *after_map_heads = cnf_of(public_key(uses[row].type, 1)) + sizeof "{1: {" - 1;
    return format("{1: {%s, %s", uses[row].parameters, after_map_heads);
}

START_TEST(the_client_uses_a_key_only_as_its_alg_and_key_ops_allow)
{
    const char *key = restricted(_i);
    ace_status expected = uses[_i].usable ? ACE_OK : ACE_BAD_CNF;
    assert_status(read_for("rs1", format("41: %s", key)).status, expected);
    assert_status(read_for("rs1", format("53: ['rs1'], 52: [%s]", key)).status, expected);
    ck_assert_uint_eq(ace_client_anchor(cbor("[%s]", key), 0).key.type,
                      uses[_i].usable ? uses[_i].type : ACE_KEY_NONE);
}
END_TEST

START_TEST(the_rs_takes_a_key_only_as_its_alg_and_key_ops_allow)
{
    test_rs *rs = with_dtls(new_rs());
    answer a = rs_answer(rs, upload_request((recipe){.cnf = restricted(_i)}));
    ck_assert_uint_eq(parse(a.datagram).code, uses[_i].usable ? ACE_CODE(2, 1) : ACE_CODE(4, 0));
    ck_assert(knows(rs, public_key(uses[_i].type, 1)) == uses[_i].usable);
}
END_TEST

START_TEST(the_as_binds_a_key_only_as_its_alg_and_key_ops_allow)
{
    test_as *as = with_workflow(new_as());
    as->policy.client_key = as->policy.rs_key = public_key(uses[_i].type, 1);
    ace_status status = issue(as, cbor("{4: %s}", restricted(_i))).status;
    ck_assert((status == ACE_OK) == uses[_i].usable);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_groups_response_pairs_each_name_with_its_key);
    tcase_add_loop_test(tests, one_signed_token_serves_every_member_and_no_other, 0, 8);
    add_table(tests, a_group_never_gets_a_symmetric_key, for_secrets);
    tcase_add_loop_test(tests, a_signed_token_never_holds_a_secret, 0, 2);
    tcase_add_loop_test(tests, a_groups_token_is_signed_and_has_no_exi, 0, 3);
    tcase_add_test(tests, a_groups_token_continues_no_series);
    tcase_add_loop_test(tests, the_as_lists_keys_only_with_names_and_for_a_group, 0, 2);
    tcase_add_test(tests, the_as_gives_anchors_only_with_a_public_key);
    tcase_add_test(tests, writes_no_empty_list_no_secret_and_nothing_cut_short);
    tcase_add_test(tests, the_client_expects_each_member_to_show_its_own_key);
    add_table(tests, the_client_refuses_lists_that_do_not_fit, broken_lists);
    tcase_add_loop_test(tests, the_client_refuses_public_keys_beside_a_secret, 0, 4);
    tcase_add_loop_test(tests, the_client_never_shares_a_secret, 0, 2);
    tcase_add_test(tests, anchors_vouch_for_any_named_server_unless_members_are_listed);
    tcase_add_test(tests, a_servers_own_key_comes_before_anchors);
    tcase_add_loop_test(tests, reads_each_anchor_whatever_its_place, 0, 5);
    add_table(tests, the_client_uses_a_key_only_as_its_alg_and_key_ops_allow, uses);
    add_table(tests, the_rs_takes_a_key_only_as_its_alg_and_key_ops_allow, uses);
    add_table(tests, the_as_binds_a_key_only_as_its_alg_and_key_ops_allow, uses);
}

/* AIF scopes (RFC 9237) in all three roles. */
#include <string.h>

#include "support_session.h"

/* The authorization of the RFC's Table 1. */
#define TABLE_1 "[['/s/temp', 1], ['/a/led', 5], ['/dtls', 2]]"

/* Table 2: POST, Dynamic-GET and Dynamic-DELETE. */
#define TABLE_2 "[['/a/make-coffee', #1b0000000900000002]]"

static const ace_permission device[] = {
    {ACE_LITERAL("/s/temp"), ACE_GET},
    {ACE_LITERAL("/a/led"), ACE_PUT},
    {ACE_LITERAL("/dtls"), ACE_POST},
    {ACE_LITERAL("/a/led"), ACE_GET},
    /* Those above are Table 1's. */
    {ACE_LITERAL("/s/temp"), ACE_PUT},
    {ACE_LITERAL("/a/led"), ACE_IPATCH},
    {ACE_LITERAL("/a/make-coffee"), ACE_POST},
    {ACE_LITERAL("/a/make-coffee"), ACE_GET},
};

static const char *aif(const char *notation)
{
    return format("<%s>", spell(encode(notation)));
}

static test_rs *new_device(void)
{
    test_rs *rs = new_rs();
    rs->config.permissions = device;
    rs->config.permission_count = COUNT(device);
    return rs;
}

static test_as *as_granting_table_1(void)
{
    test_as *as = new_as();
    as->policy.permissions = device;
    as->policy.permission_count = 4;
    return as;
}

static const struct {
    const char *scope;
    uint32_t method;
    const char *path;
    ace_status status;
} accesses[] = {
    {TABLE_1, ACE_GET, "/s/temp", ACE_OK},
    {TABLE_1, ACE_PUT, "/s/temp", ACE_WRONG_METHOD},
    {TABLE_1, ACE_GET, "/a/led", ACE_OK},
    {TABLE_1, ACE_PUT, "/a/led", ACE_OK},
    {TABLE_1, ACE_IPATCH, "/a/led", ACE_WRONG_METHOD},
    {TABLE_1, ACE_POST, "/dtls", ACE_OK},
    {TABLE_1, ACE_GET, "/a/make-coffee", ACE_FORBIDDEN},
    {TABLE_1, ACE_GET, "/s", ACE_FORBIDDEN},
    {TABLE_1, ACE_GET, "/temp", ACE_FORBIDDEN}, /* a text scope has the same bit */
    {TABLE_2, ACE_POST, "/a/make-coffee", ACE_OK},
    {TABLE_2, ACE_GET, "/a/make-coffee", ACE_WRONG_METHOD},
    {"[['/a/led', 64]]", ACE_IPATCH, "/a/led", ACE_OK},
    {"[['/a/led', 127]]", ACE_DELETE, "/a/led", ACE_WRONG_METHOD},
    {"[['/a/led', 1], ['/a/led', 4]]", ACE_GET, "/a/led", ACE_OK},
    {"[['/a/led', 1], ['/a/led', 4]]", ACE_PUT, "/a/led", ACE_OK},
    {"#9f 9f 66'/a/led' 1801 ff ff", ACE_GET, "/a/led", ACE_OK},
    {"[['/a/led', 0]]", ACE_GET, "/a/led", ACE_FORBIDDEN},
    {"[]", ACE_GET, "/a/led", ACE_FORBIDDEN},
};

START_TEST(the_rs_decides_on_access)
{
    test_rs *rs = new_device();
    admission a = enrol(rs, (recipe){.scope = aif(accesses[_i].scope)});
    assert_status(authorize(rs, a, accesses[_i].method, accesses[_i].path), accesses[_i].status);
}
END_TEST

static const char *const malformed[] = {
    "#",
    "1",
    "'/dtls'",
    "{'/dtls': 2}",
    "['/dtls', 2]",
    "[[]]",
    "[['/dtls']]",
    "[['/dtls', 2, 0]]",
    "[[2, '/dtls']]",
    "[[<'/dtls'>, 2]]",
    "[['/dtls', -3]]",
    "[['/dtls', #f94000]]",
    "[['/dtls', 130]]",
    "[['/dtls', #1b0000008000000002]]",
    "[['/dtls', #1bffffffffffffffff]]",
    "[['/dtls', 2], null]",
    "#81 82 65'/dtls' 02 00",
    "#82 82 65'/dtls' 02",
    "#9bffffffffffffffff 82 65'/dtls' 02",
};

START_TEST(neither_server_takes_a_malformed_scope)
{
    const char *scope = aif(malformed[_i]);
    assert_bytes(rs_post(new_device(), make_post((recipe){.scope = scope})).datagram,
                 bare_refusal(4, 0));
    assert_status(issue(as_granting_table_1(), cbor("{9: %s}", scope)).status, ACE_INVALID_SCOPE);
}
END_TEST

static const char *const unknown[] = {"/dtl", "/dtls/", "dtls", "", "/dtls?x", "/temp"};

START_TEST(the_rs_refuses_an_unknown_path)
{
    recipe r = {.scope = aif(format("[['/a/led', 1], ['%s', 2]]", unknown[_i]))};
    assert_status(judge(new_device(), r).status, ACE_UNKNOWN_SCOPE);
}
END_TEST

START_TEST(the_rs_takes_entries_and_permissions_up_to_their_limits)
{
    test_rs *rs = new_rs();
    ace_permission *many = reserve(ACE_MAX_SCOPES * sizeof *many);
    for (uint32_t i = 0; i < ACE_MAX_SCOPES; i++)
        many[i] = (ace_permission){text(format("/%u", i)), ACE_GET};
    rs->config.permissions = many;
    rs->config.permission_count = ACE_MAX_SCOPES;
    const char *most = repeat("['/63', 1], ", ACE_MAX_SCOPES);
    admission a = enrol(rs, (recipe){.scope = aif(format("[%s]", most))});
    assert_status(authorize(rs, a, ACE_GET, "/63"), ACE_OK);
    assert_status(authorize(rs, a, ACE_GET, "/31"), ACE_FORBIDDEN);
    assert_status(judge(rs, (recipe){.scope = aif(format("[%s['/0', 1]]", most))}).status,
                  ACE_UNKNOWN_SCOPE);
}
END_TEST

/* Section 2.1. */
START_TEST(a_query_names_another_resource)
{
    test_rs *rs = new_rs();
    ace_oscore *client = join(rs, (recipe){.scope = aif("[['/temp', 1]]")});
    ck_assert_uint_eq(ask(rs, client, ACE_GET, TEMP), ACE_CODE(2, 5));
    ck_assert_uint_eq(ask(rs, client, ACE_GET, TEMP "41'q'"), ACE_CODE(4, 3));
}
END_TEST

/* The row says whether the scope is AIF. A text scope covers any query. */
START_TEST(the_rule_level_is_told_of_a_query)
{
    test_rs *rs = with_dtls(new_rs());
    ace_pop_key key = symmetric_key(KID, PSK);
    recipe r = bound_to(key);
    r.scope = _i ? aif("[['/temp', 1]]") : "'read'";
    ace_dtls_session session = open_channel(rs, r, key);
    uint32_t slot = enrol(rs, (recipe){.scope = r.scope}).offer.slot;
    const ace_rs *rules = &rs->server.rs;
    for (int query = 0; query < 2; query++) {
        ace_status due = _i && query ? ACE_FORBIDDEN : ACE_OK;
        assert_status(ace_rs_authorize(rules, rs->now, slot, ACE_GET, text("/temp"), query), due);
        assert_status(ace_rs_dtls_authorize(rules, rs->now, session, ACE_GET, text("/temp"), query),
                      due);
    }
}
END_TEST

START_TEST(an_update_may_change_the_kind_of_scope)
{
    test_rs *rs = new_device();
    admission a = enrol(rs, holder(1));
    assert_status(update(rs, a, update_of(1, aif("[['/s/temp', 1]]"), 1)), ACE_OK);
    assert_status(authorize(rs, a, ACE_GET, "/temp"), ACE_FORBIDDEN);
    assert_status(update(rs, a, update_of(1, "'read'", 2)), ACE_OK);
    assert_status(authorize(rs, a, ACE_GET, "/s/temp"), ACE_FORBIDDEN);
    assert_status(authorize(rs, a, ACE_GET, "/temp"), ACE_OK);
}
END_TEST

START_TEST(hints_name_the_one_permission_needed)
{
    test_rs *rs = new_device();
    rs->config.aif_hints = true;
    assert_bytes(content(field(hints_for(rs, ACE_PUT, "/a/led"), 9)), cbor("[['/a/led', 4]]"));
    assert_bytes(field(hints_for(rs, ACE_DELETE, "/a/led"), 9), text(""));
}
END_TEST

/* What is asked for, and what is granted. */
static const char *const grants[][2] = {
    {TABLE_1, TABLE_1},
    {"[['/a/led', 127]]", "[['/a/led', 5]]"},
    {"[['/a/led', 1], ['/a/led', 4]]", "[['/a/led', 5]]"},
    {"[['/nothing', 1], ['/s/temp', 4], ['/a/led', 1]]", "[['/a/led', 1]]"},
    {"[['/dtls', #1b0000000900000002]]", "[['/dtls', 2]]"},
};

START_TEST(the_as_grants_what_is_both_asked_and_allowed)
{
    ace_issued issued = issue(as_granting_table_1(), cbor("{9: %s}", aif(grants[_i][0])));
    ace_bytes granted = encode(aif(grants[_i][1]));
    ck_assert(issued.status == ACE_OK && issued.aif);
    assert_bytes(field(open_token(issued.token, TOKEN_KEY), 9), granted);
    assert_bytes(field(issued.payload, 9), _i == 0 ? text("") : granted);
}
END_TEST

START_TEST(the_as_refuses_when_nothing_is_left)
{
    test_as *as = as_granting_table_1();
    assert_status(issue(as, cbor("{9: %s}", aif(TABLE_2))).status, ACE_INVALID_SCOPE);
    assert_status(issue(as, cbor("{9: %s}", aif("[]"))).status, ACE_INVALID_SCOPE);
    assert_status(issue(new_as(), cbor("{9: %s}", aif(TABLE_1))).status, ACE_INVALID_SCOPE);
}
END_TEST

START_TEST(the_default_is_aif_only_with_no_text_scopes)
{
    test_as *as = as_granting_table_1();
    assert_bytes(field(claims_issued(as, "{}"), 9), cbor("'read write'"));
    as->policy.scope_count = 0;
    assert_bytes(content(field(claims_issued(as, "{}"), 9)), cbor(TABLE_1));
}
END_TEST

static world *aif_world(void)
{
    world *w = new_world();
    w->as->policy.permissions = w->rs->config.permissions;
    w->as->policy.permission_count = w->rs->config.permission_count;
    return w;
}

START_TEST(the_client_adds_each_hinted_permission_to_its_own)
{
    world *w = aif_world();
    w->rs->config.aif_hints = true;
    assert_served(w, "HTPR");
    assert_next_served(w, ACE_PUT, "RTUR");
    assert_status(load(w, save(w)), ACE_OK);
    begin(w, ACE_DELETE, CONFIG_KEY, "");
    assert_served(w, "RTUR");
    assert_next_served(w, ACE_GET, "R");
    assert_next_served(w, ACE_PUT, "R");
}
END_TEST

START_TEST(the_client_asks_for_its_configured_aif_scope)
{
    world *w = aif_world();
    w->config.scope = cbor("[['/temp', 5]]");
    w->config.aif = true;
    assert_served(w, "HTPR");
    assert_next_served(w, ACE_PUT, "R");
}
END_TEST

START_TEST(a_malformed_hint_costs_the_client_no_right)
{
    world *w = aif_world();
    w->rs->config.aif_hints = true;
    assert_served(w, "HTPR");
    begin(w, ACE_PUT, TEMP, "");
    assert_goes_on(impersonate(
        w, send_next(w), response(ACE_CODE(4, 5), ACE_CBOR, cbor("{9: %s}", aif(malformed[_i])))));
    ace_outcome outcome = finish(w);
    ck_assert(outcome.status == ACE_INVALID_SCOPE || outcome.response.code == ACE_CODE(4, 5));
    assert_next_served(w, ACE_GET, "R");
}
END_TEST

/* A path in a scope, a resource's path, and whether the one names the other. */
static const struct {
    const char *part, *path;
    bool names;
} spellings[] = {
    {"/k%C3%BCche", "/küche", true},
    {"/k%c3%bcche", "/küche", true},
    {"/küche", "/küche", true},
    {"/%61%2e", "/a.", true},
    {"/a%20b", "/a b", true},
    {"/a b", "/a b", true},
    {"/100%25", "/100%", true},
    {"/100%", "/100%", true},
    {"/%2", "/%2", true},
    {"/%2g%%41", "/%2g%A", true},
    {"/a%2520b", "/a%20b", true},
    {"/a%3Fb%23", "/a?b#", true},
    {"", "/", true},
    {"/a%20b", "/a%20b", false},
    {"/a%2520b", "/a b", false},
    {"/a+b", "/a b", false},
    {"/a%2Fb", "/a/b", false},
    {"%2Fa", "/a", false},
    {"/a?b", "/a?b", false},
    {"/a#b", "/a#b", false},
    {"/a%00", "/a", false},
    {"/k%C3", "/küche", false},
    {"/b/../a", "/a", false},
    {"/%41", "/a", false},
};

static const char *get_on(const char *part)
{
    return aif(format("[['%s', 1]]", part));
}

static ace_permission only;

static test_rs *rs_with(const char *path)
{
    test_rs *rs = new_rs();
    only = (ace_permission){text(path), ACE_GET};
    rs->config.permissions = &only;
    rs->config.permission_count = 1;
    rs->config.aif_hints = true;
    return rs;
}

static ace_issued issue_on(const char *path, bool plain, const char *asked)
{
    test_as *as = new_as();
    only = (ace_permission){text(path), ACE_GET};
    as->policy.permissions = &only;
    as->policy.permission_count = 1;
    as->policy.plain_paths = plain;
    as->policy.scope_count = 0;
    return issue(as, asked ? cbor("{9: %s}", get_on(asked)) : cbor("{}"));
}

START_TEST(both_servers_read_a_path_as_a_uri_part)
{
    const char *part = spellings[_i].part, *path = spellings[_i].path;
    assert_status(issue_on(path, true, part).status,
                  spellings[_i].names ? ACE_OK : ACE_INVALID_SCOPE);
    test_rs *rs = rs_with(path);
    recipe token = {.scope = get_on(part)};
    if (spellings[_i].names)
        assert_status(authorize(rs, enrol(rs, token), ACE_GET, path), ACE_OK);
    else
        assert_bytes(rs_post(rs, make_post(token)).datagram, bare_refusal(4, 0));
}
END_TEST

static void assert_hinted(const char *path, const char *part)
{
    assert_bytes(field(hints_for(rs_with(path), ACE_GET, path), 9), encode(part));
}

START_TEST(hints_encode_all_but_the_characters_of_a_path)
{
    static const char KEPT[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
                               "-._~!$&'()*+,;=:@/";
    for (int byte = 1; byte < 256; byte++) {
        const char *part =
            strchr(KEPT, byte) ? format("#622f%02x", byte) : format("'/%%%02X'", byte);
        assert_hinted(format("/%c", byte), aif(format("[[%s, 1]]", part)));
    }
}
END_TEST

START_TEST(hints_leave_a_path_as_it_is_if_no_token_could_hold_it_encoded)
{
    const char *blanks = repeat(" ", (ACE_MAX_SCOPE - 8) / 3);
    const char *escapes = repeat("%20", (ACE_MAX_SCOPE - 8) / 3);
    assert_hinted(format("/a%s", blanks), get_on(format("/a%s", escapes)));
    assert_hinted(format("/ab%s", blanks), get_on(format("/ab%s", blanks)));
}
END_TEST

static const struct {
    const char *path;
    bool plain;
    const char *asked, *given;
} answers[] = {
    {"/küche", true, NULL, "/k%C3%BCche"},
    {"/küche", true, "/%6b%c3%bcche", "/k%C3%BCche"},
    {"/küche", true, "/küche", "/küche"},
    {"/a%20b", true, NULL, "/a%2520b"},
    {"/küche", false, NULL, "/küche"},
    {"/küche", false, "/k%C3%BCche", "/k%C3%BCche"},
    {"/k%C3%BCche", false, NULL, "/k%C3%BCche"},
    {"/a%20b", false, "/a%20b", "/a%20b"},
    {"/a%20b", false, "/a%2520b", "/a%2520b"},
    {"/a?b", false, "/a?b", "/a?b"},
    /* Asking for two paths must not turn the one that is granted into the other. */
    {"/a%20b", true, "/a%20b', 1], ['/a%2520b", "/a%2520b"},
};

START_TEST(the_as_encodes_a_path_unless_the_rs_may_compare_bytes)
{
    ace_issued issued = issue_on(answers[_i].path, answers[_i].plain, answers[_i].asked);
    assert_status(issued.status, ACE_OK);
    assert_bytes(field(open_token(issued.token, TOKEN_KEY), 9), encode(get_on(answers[_i].given)));
}
END_TEST

void add_tests(TCase *tests)
{
    add_table(tests, both_servers_read_a_path_as_a_uri_part, spellings);
    tcase_add_test(tests, hints_encode_all_but_the_characters_of_a_path);
    tcase_add_test(tests, hints_leave_a_path_as_it_is_if_no_token_could_hold_it_encoded);
    add_table(tests, the_as_encodes_a_path_unless_the_rs_may_compare_bytes, answers);
    add_table(tests, the_rs_decides_on_access, accesses);
    add_table(tests, neither_server_takes_a_malformed_scope, malformed);
    add_table(tests, the_rs_refuses_an_unknown_path, unknown);
    tcase_add_test(tests, the_rs_takes_entries_and_permissions_up_to_their_limits);
    tcase_add_test(tests, a_query_names_another_resource);
    tcase_add_loop_test(tests, the_rule_level_is_told_of_a_query, 0, 2);
    tcase_add_test(tests, an_update_may_change_the_kind_of_scope);
    tcase_add_test(tests, hints_name_the_one_permission_needed);
    add_table(tests, the_as_grants_what_is_both_asked_and_allowed, grants);
    tcase_add_test(tests, the_as_refuses_when_nothing_is_left);
    tcase_add_test(tests, the_default_is_aif_only_with_no_text_scopes);
    tcase_add_test(tests, the_client_adds_each_hinted_permission_to_its_own);
    tcase_add_test(tests, the_client_asks_for_its_configured_aif_scope);
    add_table(tests, a_malformed_hint_costs_the_client_no_right, malformed);
}

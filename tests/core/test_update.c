/* The update of access rights at the AS and the RS (RFC 9203 sections 3.1, 3.2, 4.1 and 4.2). */
#include <acecore/client.h>

#include "support_as.h"
#include "support_rs.h"

#define KID "{3: <0001>}"

static test_rs *rs;
static test_as *as;

static void start_servers(void)
{
    rs = new_rs();
    as = new_as();
    as->policy.key_id = hex("0001");
}

static void assert_only_reads(ace_oscore *client)
{
    ck_assert(is_served(rs, client, ACE_GET) && !is_served(rs, client, ACE_PUT));
}

START_TEST(the_as_binds_the_token_to_the_kid_and_sends_no_key)
{
    ace_bytes asked = cbor("{4: " KID ", 9: 'write'}");
    assert_bytes(ace_as_key_id(asked), hex("0001"));
    ace_issued issued = issue(as, asked);
    assert_bytes(issued.payload, cbor("{1: <%s>, 2: %d}", spell(issued.token), LIFETIME));
    assert_bytes(issued.key_id, hex("0001"));
    assert_bytes(field(open_token(issued.token, TOKEN_KEY), 8), cbor(KID));
}
END_TEST

static const char *const foreign[] = {"{3: <0002>}",
                                      "{3: <00>}",
                                      "{3: <000100>}",
                                      "{3: <>}",
                                      "{}",
                                      "{3: <0001>, 4: {0: <0001>, 2: <aa>}}",
                                      "{3: <0001>, 1: {1: 4, -1: <aa>}}",
                                      "{3: <0001>, 2: []}"};

START_TEST(the_as_refuses_any_other_key)
{
    assert_bytes(issue(as, cbor("{4: %s}", foreign[_i])).payload, cbor("{30: 1}"));
}
END_TEST

START_TEST(the_as_refuses_a_kid_that_its_records_do_not_show)
{
    as->policy.key_id = text("");
    assert_status(issue(as, cbor("{4: " KID "}")).status, ACE_INVALID_REQUEST);
    assert_status(issue(as, cbor("{4: {3: <>}}")).status, ACE_INVALID_REQUEST);
}
END_TEST

START_TEST(the_as_narrows_an_update_like_any_token)
{
    assert_bytes(field(claims_issued(as, "{4: " KID ", 9: 'admin read'}"), 9), cbor("'read'"));
    assert_status(issue(as, cbor("{4: " KID ", 9: 'admin'}")).status, ACE_INVALID_SCOPE);
}
END_TEST

START_TEST(the_client_writes_and_reads_the_payloads)
{
    ace_client_config config = {0};
    ace_buffer out = room(99);
    ace_result asked =
        ace_client_write_update(config, cbor("{9: 'write', 39: <cc>}"), hex("0001"), out);
    assert_bytes(written(out, asked.size), cbor("{4: " KID ", 9: 'write', 39: <cc>}"));
    ace_grant grant = ace_client_read_update(config, cbor("{1: <aa>, 2: 60}"));
    ck_assert(grant.status == ACE_OK && grant.lifetime == 60);
    assert_bytes(written(out, ace_client_write_post(grant.token, text(""), text(""), out).size),
                 cbor("{1: <aa>}"));
    assert_status(ace_client_read_update(config, cbor("{1: <aa>}")).status, ACE_NO_EXPIRY);
    assert_status(
        ace_client_read_update(config, cbor("{1: <aa>, 2: 60, 8: " OSC_WITH("") "}")).status,
        ACE_BAD_CNF);
}
END_TEST

START_TEST(the_same_context_gets_the_new_rights_in_place_of_the_old)
{
    ace_oscore *client = join(rs, holder(1)), *other = join(rs, holder(2));
    assert_bytes(post_update(rs, client, update_of(1, "'write'", 1)), bare(ACE_CODE(2, 1)));
    ck_assert(is_served(rs, client, ACE_PUT) && !is_served(rs, client, ACE_GET));
    assert_only_reads(other);
}
END_TEST

static const int lifetimes[] = {10, 2 * LIFETIME};

START_TEST(the_context_ends_with_the_new_token)
{
    ace_oscore *client = join(rs, holder(1));
    recipe r = update_of(1, "'read'", 1);
    r.exp = format("%d", NOW + lifetimes[_i]);
    post_update(rs, client, r);
    rs->now += lifetimes[_i] - 1;
    ck_assert(is_served(rs, client, ACE_GET));
    rs->now++;
    ck_assert(!is_served(rs, client, ACE_GET) && !has_keys_of(rs, client));
}
END_TEST

START_TEST(an_update_keeps_the_replay_window_and_ignores_nonce_and_id)
{
    ace_oscore *client = join(rs, holder(1));
    ace_bytes earlier = seal_request(client, request(ACE_GET, TEMP, text(""))).datagram;
    rs_answer(rs, earlier);
    recipe r = update_of(1, "'read write'", 1);
    r.id1 = "<000102030405060708>";
    assert_bytes(exchange(rs, client, request(ACE_POST, AUTHZ_INFO THEN_ACE_CBOR, make_post(r))),
                 bare(ACE_CODE(2, 1)));
    assert_status(rs_answer(rs, earlier).event.status, ACE_REPLAY);
    ck_assert(is_served(rs, client, ACE_PUT));
}
END_TEST

static const struct {
    recipe token;
    ace_status status;
} failures[] = {
    {{.cnf = KID, .tags = "d903e7"}, ACE_NOT_A_TOKEN},
    {{.cnf = KID, .key = LONG_KEY}, ACE_BAD_PROTECTION},
    {{.cnf = KID, .more = "2: 0"}, ACE_BAD_CLAIMS},
    {{.cnf = KID, .iss = "'other'"}, ACE_WRONG_ISSUER},
    {{.cnf = KID, .exp = "1"}, ACE_EXPIRED},
    {{.cnf = KID, .exi = "9"}, ACE_BAD_SEQUENCE},
    {{.cnf = KID, .aud = "'lamp'"}, ACE_WRONG_AUDIENCE},
    {{.cnf = KID, .scope = "'write fly'"}, ACE_UNKNOWN_SCOPE},
    {{.cnf = KID, .more = "38: 1"}, ACE_BAD_CNF},
    {{.cnf = OMIT}, ACE_BAD_CNF},
    {{.cnf = "{4: {0: <0001>, 2: <" SECRET ">}}"}, ACE_BAD_CNF},
    {{.cnf = "{3: <0001>, 4: {0: <0001>, 2: <" SECRET ">}}"}, ACE_BAD_CNF},
    {{.cnf = "{3: <0002>}"}, ACE_BAD_UPDATE},
    {{.cnf = "{3: <01>}"}, ACE_BAD_UPDATE},
    {{.cnf = "{3: <000100>}"}, ACE_BAD_UPDATE},
    {{.cnf = KID, .iss = "'other'", .key = OTHER_KEY}, ACE_BAD_UPDATE},
};

START_TEST(any_failure_gets_4_01_and_changes_nothing)
{
    rs->config.key_count = 2;
    recipe r = failures[_i].token;
    r.scope = r.scope ? r.scope : "'write'";
    assert_status(update(rs, enrol(rs, holder(1)), r), failures[_i].status);
    ace_oscore *client = join(rs, holder(1)), *other = join(rs, holder(2));
    assert_bytes(post_update(rs, client, r), bare(ACE_CODE(4, 1)));
    assert_only_reads(client);
    assert_only_reads(other);
}
END_TEST

START_TEST(an_oversized_or_empty_update_gets_4_01)
{
    ace_oscore *client = join(rs, holder(1));
    recipe large = {.cnf = KID, .more = format("99: <%s>", repeat("aa", ACE_MAX_TOKEN))};
    assert_bytes(post_update(rs, client, large), bare(ACE_CODE(4, 1)));
    ck_assert_uint_eq(ask(rs, client, ACE_POST, AUTHZ_INFO), ACE_CODE(4, 1));
}
END_TEST

START_TEST(an_update_needs_the_protection_of_a_working_context)
{
    recipe wider = update_of(1, "'write'", 1);
    admission a = admit(rs, holder(1));
    assert_status(update(rs, a, wider), ACE_BAD_UPDATE);
    confirm(rs, a);
    assert_bytes(rs_post(rs, make_post(wider)).datagram, bare_refusal(4, 0));
    assert_status(authorize(rs, a, ACE_PUT, "/temp"), ACE_WRONG_METHOD);
    rs->now += LIFETIME;
    wider.exp = format("%d", NOW + 2 * LIFETIME);
    assert_status(update(rs, a, wider), ACE_BAD_UPDATE);
}
END_TEST

/* Seconds after NOW, and the sequence number, of an older and a newer token. */
static const int ages[][4] = {{1, 5, 2, 5}, {1, 5, 1, 6}, {1, 6, 2, 5}};

static recipe aged(const char *scope, int later, int sequence)
{
    recipe r = update_of(1, scope, later);
    r.cti = format("<'sensor' %08x>", sequence);
    return r;
}

START_TEST(an_older_update_never_replaces_a_newer_one)
{
    recipe older = aged("'write'", ages[_i][0], ages[_i][1]);
    recipe newer = aged("'read'", ages[_i][2], ages[_i][3]);
    admission a = enrol(rs, holder(1));
    assert_status(update(rs, a, older), ACE_OK);
    assert_status(update(rs, a, newer), ACE_OK);
    assert_status(update(rs, a, older), ACE_SUPERSEDED);
    assert_status(update(rs, a, newer), ACE_OK);
    assert_status(authorize(rs, a, ACE_PUT, "/temp"), ACE_WRONG_METHOD);
}
END_TEST

START_TEST(the_first_token_does_not_undo_an_update)
{
    recipe first = holder(1);
    first.scope = "'read write'";
    ace_oscore *client = join(rs, first);
    ck_assert(is_served(rs, client, ACE_PUT));
    ace_oscore *spare = join(rs, first);
    post_update(rs, client, update_of(1, "'read'", 1));
    ck_assert(!has_keys_of(rs, spare) && !is_served(rs, spare, ACE_PUT));
    assert_bytes(rs_post(rs, make_post(first)).datagram, bare_refusal(4, 1));
    assert_only_reads(client);
}
END_TEST

START_TEST(an_offer_made_before_an_update_is_not_stored_after_it)
{
    admission a = enrol(rs, holder(1));
    ace_offer offer = ace_rs_offer(&rs->server.rs, NOW, judge(rs, holder(1)),
                                   unset(sizeof(ace_rs_work)), room(99));
    assert_status(update(rs, a, update_of(1, "'write'", 1)), ACE_OK);
    assert_status(ace_rs_store(&rs->server.rs, NOW, offer), ACE_SUPERSEDED);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start_servers, NULL);
    tcase_add_test(tests, the_as_binds_the_token_to_the_kid_and_sends_no_key);
    add_table(tests, the_as_refuses_any_other_key, foreign);
    tcase_add_test(tests, the_as_refuses_a_kid_that_its_records_do_not_show);
    tcase_add_test(tests, the_as_narrows_an_update_like_any_token);
    tcase_add_test(tests, the_client_writes_and_reads_the_payloads);
    tcase_add_test(tests, the_same_context_gets_the_new_rights_in_place_of_the_old);
    add_table(tests, the_context_ends_with_the_new_token, lifetimes);
    tcase_add_test(tests, an_update_keeps_the_replay_window_and_ignores_nonce_and_id);
    add_table(tests, any_failure_gets_4_01_and_changes_nothing, failures);
    tcase_add_test(tests, an_oversized_or_empty_update_gets_4_01);
    tcase_add_test(tests, an_update_needs_the_protection_of_a_working_context);
    add_table(tests, an_older_update_never_replaces_a_newer_one, ages);
    tcase_add_test(tests, the_first_token_does_not_undo_an_update);
    tcase_add_test(tests, an_offer_made_before_an_update_is_not_stored_after_it);
}

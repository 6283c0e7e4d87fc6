/* Introspected tokens at the resource server (RFC 9200 sections 5.9 and 5.10.1.1). */
#include "support_revocation.h"

#define REFERENCE "4d 000102030405060708090a0b0c"
#define OTHER_REFERENCE "4d ff0102030405060708090a0b0c"
#define INACTIVE "a1 0a f4"

static test_rs *rs;

static void start_rs(void)
{
    rs = with_dtls(new_rs());
    rs->config.introspection_rate = 100;
}

/* The AS's answer about a token with these claims. */
static ace_bytes active(recipe r)
{
    r.more = format("%s 10: #f5", r.more ? r.more : "");
    return open_token(make_token(r), TOKEN_KEY);
}

static ace_verdict judge_answer(ace_bytes said)
{
    return ace_rs_judge_answer(&rs->server.rs, rs->now, false, post_of(hex(REFERENCE)), said);
}

typedef struct {
    ace_event event;
    ace_rs_server_work *work;
} waiting;

static waiting begin(ace_bytes datagram)
{
    ace_rs_server_work *work = unset(sizeof *work);
    return (waiting){ace_rs_receive(&rs->server, rs->now, 0, datagram, work, room(DATAGRAM_ROOM)),
                     work};
}

static answer finish(waiting post, ace_bytes said)
{
    ace_buffer out = room(DATAGRAM_ROOM);
    ck_assert_uint_eq(post.event.action, ACE_DO_INTROSPECT);
    ace_event event =
        ace_rs_introspected(&rs->server, rs->now, FRESH_ID, post.event, said, post.work, out);
    return rs_settle(rs, event, post.work, out);
}

static ace_bytes posting(const char *reference)
{
    return request(ACE_POST, AUTHZ_INFO THEN_ACE_CBOR, post_of(unhex(reference)));
}

static answer post_reference(const char *reference, ace_bytes said)
{
    return finish(begin(posting(reference)), said);
}

static ace_oscore *join_by_reference(const char *reference, recipe r)
{
    ace_oscore *client = context_from(post_reference(reference, active(r)).datagram);
    ck_assert(is_served(rs, client, ACE_GET));
    return client;
}

static sealed seal_update(ace_oscore *client)
{
    return seal_request(
        client, request(ACE_POST, AUTHZ_INFO THEN_ACE_CBOR, cbor("{1: <" OTHER_REFERENCE ">}")));
}

static ace_status recheck(const char *reference, ace_bytes said)
{
    ace_status status = ace_rs_recheck(&rs->server.rs, unhex(reference), said);
    ace_rs_sweep(&rs->server, rs->now);
    return status;
}

static bool holds(const char *reference)
{
    return ace_rs_holds(&rs->server.rs, rs->now, unhex(reference));
}

START_TEST(asks_with_the_token_under_key_11)
{
    ace_buffer out = room(32);
    ace_result asked = ace_rs_write_introspection(hex(REFERENCE), out);
    assert_bytes(written(out, asked.size), cbor("{11: <" REFERENCE ">}"));
    assert_status(ace_rs_write_introspection(hex(REFERENCE), room(asked.size - 1)).status,
                  ACE_NO_ROOM);
}
END_TEST

START_TEST(serves_others_while_it_waits_and_responds_separately)
{
    waiting post = begin(posting(REFERENCE));
    assert_bytes(post.event.token, hex(REFERENCE));
    ck_assert(is_served(rs, join(rs, holder(2)), ACE_GET));
    ace_bytes created = finish(post, active(holder(1))).datagram;
    assert_bytes(prefix(created, 6), hex("52 41 %04x c0de", FRESH_ID));
    ace_oscore *client = context_from(created);
    ck_assert(is_served(rs, client, ACE_GET) && !is_served(rs, client, ACE_PUT));
}
END_TEST

START_TEST(asks_only_about_what_is_no_cwt)
{
    assert_status(rs_post(rs, make_post((recipe){.key = OTHER_KEY})).event.status,
                  ACE_BAD_PROTECTION);
    assert_bytes(rs_post(rs, cbor("{1: <>}")).datagram, bare_refusal(4, 0));
    assert_bytes(rs_post(rs, cbor("{2: 1}")).datagram, bare_refusal(4, 0));
    assert_bytes(rs_post(rs, text("")).datagram, bare_refusal(4, 0));
    assert_status(rs_post(rs, hex("%s", repeat("00", ACE_MAX_TOKEN + 1))).event.status,
                  ACE_TOO_LARGE);
    rs->config.introspection_rate = 0;
    assert_bytes(rs_receive(rs, posting(REFERENCE)).datagram, bare_refusal(4, 0));
    assert_status(judge_answer(active(holder(1))).status, ACE_BAD_SETUP);
}
END_TEST

static const struct {
    recipe claims;
    ace_status status;
} checks[] = {
    {{0}, ACE_OK},
    {{.iss = "'other'", .exp = "1"}, ACE_WRONG_ISSUER},
    {{.exp = "1700000000", .aud = "'lamp'"}, ACE_EXPIRED},
    {{.nbf = "1700000001"}, ACE_NOT_YET_VALID},
    {{.exp = OMIT, .exi = "60"}, ACE_BAD_SEQUENCE},
    {{.aud = "'lamp'", .scope = "'fly'"}, ACE_WRONG_AUDIENCE},
    {{.aud = OMIT}, ACE_WRONG_AUDIENCE},
    {{.scope = "'read fly'", .cnf = OMIT}, ACE_UNKNOWN_SCOPE},
    {{.scope = OMIT}, ACE_UNKNOWN_SCOPE},
    {{.cnf = OMIT}, ACE_BAD_CNF},
    {{.cnf = "{3: <01>}"}, ACE_BAD_CNF},
    {{.more = "38: 1,"}, ACE_BAD_CNF},
};

START_TEST(checks_an_answer_as_it_checks_a_token)
{
    assert_status(judge(rs, checks[_i].claims).status, checks[_i].status);
    assert_status(judge_answer(active(checks[_i].claims)).status, checks[_i].status);
}
END_TEST

START_TEST(needs_the_parameters_but_no_expiry)
{
    ace_bytes said = active((recipe){.exp = OMIT});
    assert_status(judge_answer(said).status, ACE_OK);
    ace_bytes post = cbor("{1: <" REFERENCE ">}");
    assert_status(ace_rs_judge_answer(&rs->server.rs, rs->now, false, post, said).status,
                  ACE_BAD_PARAMETERS);
}
END_TEST

static const struct {
    const char *active;
    ace_status status;
} flags[] = {{"10: #f4", ACE_INACTIVE},        {"", ACE_UNREACHABLE},
             {"10: 1", ACE_UNREACHABLE},       {"10: 21", ACE_UNREACHABLE},
             {"10: null", ACE_UNREACHABLE},    {"10: 'true'", ACE_UNREACHABLE},
             {"10: #f90015", ACE_UNREACHABLE}, {"10: #f4, 10: #f5", ACE_UNREACHABLE}};

START_TEST(admits_only_what_is_called_active)
{
    answer refused = post_reference(
        REFERENCE, open_token(make_token((recipe){.more = flags[_i].active}), TOKEN_KEY));
    assert_status(refused.event.status, flags[_i].status);
    ck_assert_uint_eq(parse(refused.datagram).code, ACE_CODE(4, flags[_i].status == ACE_INACTIVE));
    ck_assert(!holds(REFERENCE));
}
END_TEST

START_TEST(refuses_without_an_answer)
{
    answer refused = post_reference(REFERENCE, text(""));
    assert_status(refused.event.status, ACE_UNREACHABLE);
    ck_assert_uint_eq(parse(refused.datagram).code, ACE_CODE(4, 0));
}
END_TEST

START_TEST(an_answer_does_not_restart_an_exi_timer)
{
    recipe r = with_exi(holder(1), 4, 60);
    join_by_reference(REFERENCE, r);
    ck_assert_uint_eq(rs->mark, 5);
    rs->now += 59;
    ace_oscore *client = join_by_reference(REFERENCE, r);
    assert_status(recheck(REFERENCE, active(r)), ACE_OK);
    rs->now++;
    ck_assert(!is_served(rs, client, ACE_GET));
    assert_status(post_reference(REFERENCE, active(r)).event.status, ACE_EXPIRED);
}
END_TEST

START_TEST(an_unwritten_mark_gives_a_separate_5_03)
{
    rs->cannot_write = true;
    answer refused = post_reference(REFERENCE, active(with_exi(holder(1), 4, 60)));
    assert_bytes(prefix(refused.datagram, 4), hex("52 a3 %04x", FRESH_ID));
    ck_assert(!holds(REFERENCE));
}
END_TEST

START_TEST(an_answer_needs_a_fresh_cnonce)
{
    rs->config.cnonce_lifetime = 40;
    ace_bytes said = active(with_cnonce(holder(1), current_cnonce(rs)));
    assert_status(judge_answer(said).status, ACE_OK);
    assert_status(judge_answer(active(holder(1))).status, ACE_STALE_CNONCE);
    waiting post = begin(posting(REFERENCE));
    rs->now += 40;
    assert_status(finish(post, said).event.status, ACE_STALE_CNONCE);
}
END_TEST

START_TEST(updates_a_context_that_is_in_use_meanwhile)
{
    ace_oscore *client = join_by_reference(REFERENCE, holder(1));
    sealed sent = seal_update(client);
    waiting post = begin(sent.datagram);
    ck_assert(!is_served(rs, client, ACE_PUT));
    ace_bytes created = finish(post, active(update_of(1, "'write'", 1))).datagram;
    ck_assert_uint_eq(parse(in_clear(verify_response(client, sent.binding, created))).code,
                      ACE_CREATED);
    ck_assert(is_served(rs, client, ACE_PUT));
    ck_assert(holds(OTHER_REFERENCE) && !holds(REFERENCE));
}
END_TEST

START_TEST(refuses_an_update_for_another_key_or_without_an_answer)
{
    ace_oscore *client = join_by_reference(REFERENCE, holder(1));
    sealed sent = seal_update(client);
    ace_bytes said = _i == 0 ? active(update_of(2, "'write'", 1)) : text("");
    ace_bytes refusal = finish(begin(sent.datagram), said).datagram;
    ck_assert_uint_eq(parse(in_clear(verify_response(client, sent.binding, refusal))).code,
                      ACE_CODE(4, 1));
    ck_assert(is_served(rs, client, ACE_GET) && !is_served(rs, client, ACE_PUT));
}
END_TEST

START_TEST(an_update_does_not_reach_the_next_holder_of_its_slot)
{
    waiting post = begin(seal_update(join_by_reference(REFERENCE, holder(1))).datagram);
    recheck(REFERENCE, hex(INACTIVE));
    ace_oscore *next = join_by_reference(REFERENCE, holder(1));
    assert_status(finish(post, active(update_of(1, "'write'", 1))).event.status, ACE_NO_TOKEN);
    ck_assert(!is_served(rs, next, ACE_PUT));
}
END_TEST

START_TEST(admits_a_reference_in_the_dtls_profile)
{
    ace_pop_key key = _i == 0 ? symmetric_key(KID, PSK) : public_key(ACE_KEY_P256, 1);
    ace_bytes post = request(ACE_POST, AUTHZ_INFO THEN_CWT, hex(REFERENCE));
    assert_status(finish(begin(post), hex(INACTIVE)).event.status, ACE_INACTIVE);
    assert_status(finish(begin(post), active(holder(1))).event.status, ACE_BAD_CNF);
    assert_status(finish(begin(post), active(bound_to(key))).event.status, ACE_OK);
    ace_dtls_session channel = shake_hands(rs, key);
    ck_assert_str_eq(rights_of(rs, channel), "GET");
    recheck(REFERENCE, hex(INACTIVE));
    ck_assert(!is_open(rs, channel) && !knows(rs, key));
}
END_TEST

START_TEST(updates_a_dtls_session)
{
    ace_pop_key key = symmetric_key(KID, PSK);
    ace_dtls_session channel = open_channel(rs, bound_to(key), key);
    waiting post = {.work = unset(sizeof(ace_rs_server_work))};
    post.event = ace_rs_receive_dtls(&rs->server, rs->now, 0, channel,
                                     request(ACE_POST, AUTHZ_INFO THEN_CWT, hex(REFERENCE)),
                                     post.work, room(DATAGRAM_ROOM));
    answer created = finish(post, active(reissued(bound_to_kid(KID), "'write'", 1)));
    ck_assert_uint_eq(parse(created.datagram).code, ACE_CREATED);
    ck_assert_str_eq(rights_of(rs, channel), "PUT");
}
END_TEST

START_TEST(limits_its_rate_but_not_that_of_cwts)
{
    rs->config.introspection_rate = 2;
    for (int second = 0; second < 2; second++, rs->now++) {
        ck_assert_uint_eq(begin(posting(REFERENCE)).event.action, ACE_DO_INTROSPECT);
        ck_assert_uint_eq(begin(posting(REFERENCE)).event.action, ACE_DO_INTROSPECT);
        assert_bytes(rs_receive(rs, posting(REFERENCE)).datagram,
                     response(ACE_CODE(4, 29), "d1 01 01", text("")));
        assert_status(rs_post(rs, make_post(holder(1))).event.status, ACE_OK);
    }
}
END_TEST

static const char *const bad_news[] = {INACTIVE, "", "a0", "ff"};

START_TEST(a_recheck_drops_only_its_token_unless_that_is_active)
{
    ace_oscore *client = join_by_reference(REFERENCE, holder(1));
    ace_oscore *other = join_by_reference(OTHER_REFERENCE, holder(2));
    assert_status(recheck(REFERENCE, active((recipe){.scope = "'read write'"})), ACE_OK);
    ck_assert(holds(REFERENCE) && !is_served(rs, client, ACE_PUT));
    assert_status(recheck(REFERENCE, unhex(bad_news[_i])),
                  _i == 0 ? ACE_INACTIVE : ACE_UNREACHABLE);
    ck_assert(!holds(REFERENCE) && !has_keys_of(rs, client) && !is_served(rs, client, ACE_GET));
    ck_assert(holds(OTHER_REFERENCE) && is_served(rs, other, ACE_GET));
}
END_TEST

START_TEST(a_revocation_outranks_an_answer_on_its_way)
{
    with_revocation(rs, 2);
    ace_oscore *client = join_by_reference(REFERENCE, holder(1));
    waiting post = begin(posting(REFERENCE));
    revoke_token(rs, hex(REFERENCE));
    ck_assert(!is_served(rs, client, ACE_GET));
    assert_status(finish(post, active(holder(1))).event.status, ACE_REVOKED);
}
END_TEST

START_TEST(an_upload_that_the_as_says_nothing_about_is_unreachable)
{
    ace_rs_server_work *work = unset(sizeof *work);
    ace_bytes post = request(ACE_POST, AUTHZ_INFO THEN_CWT, hex(REFERENCE));
    waiting upload = {
        ace_rs_receive_upload(&rs->server, rs->now, 0, post, work, room(DATAGRAM_ROOM)), work};
    assert_status(finish(upload, text("")).event.status, ACE_UNREACHABLE);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start_rs, NULL);
    tcase_add_test(tests, asks_with_the_token_under_key_11);
    tcase_add_test(tests, serves_others_while_it_waits_and_responds_separately);
    tcase_add_test(tests, asks_only_about_what_is_no_cwt);
    add_table(tests, checks_an_answer_as_it_checks_a_token, checks);
    tcase_add_test(tests, needs_the_parameters_but_no_expiry);
    add_table(tests, admits_only_what_is_called_active, flags);
    tcase_add_test(tests, refuses_without_an_answer);
    tcase_add_test(tests, an_answer_does_not_restart_an_exi_timer);
    tcase_add_test(tests, an_unwritten_mark_gives_a_separate_5_03);
    tcase_add_test(tests, an_answer_needs_a_fresh_cnonce);
    tcase_add_test(tests, updates_a_context_that_is_in_use_meanwhile);
    tcase_add_loop_test(tests, refuses_an_update_for_another_key_or_without_an_answer, 0, 2);
    tcase_add_test(tests, an_update_does_not_reach_the_next_holder_of_its_slot);
    tcase_add_loop_test(tests, admits_a_reference_in_the_dtls_profile, 0, 2);
    tcase_add_test(tests, updates_a_dtls_session);
    tcase_add_test(tests, limits_its_rate_but_not_that_of_cwts);
    add_table(tests, a_recheck_drops_only_its_token_unless_that_is_active, bad_news);
    tcase_add_test(tests, a_revocation_outranks_an_answer_on_its_way);
    tcase_add_test(tests, an_upload_that_the_as_says_nothing_about_is_unreachable);
}

/* The workflow draft at the RS: uploads, series (Appendix B.1.1) and problem details. */
#include "support_workflow.h"

#define CREATED bare(ACE_CODE(2, 1))

static test_rs *rs;

static void set_up(void)
{
    rs = with_dtls(new_rs());
}

static ace_bytes post_request(ace_bytes payload)
{
    return request(ACE_POST, AUTHZ_INFO THEN_ACE_CBOR, payload);
}

static ace_oscore *joined_by_upload(recipe r)
{
    answer a = from_as(rs, post_request(make_post(r)));
    assert_status(a.event.status, ACE_OK);
    return context_from(a.datagram);
}

static ace_status update_by_upload(recipe r)
{
    return from_as(rs, post_request(make_update(r))).event.status;
}

static ace_status bare_upload(recipe r)
{
    return from_as(rs, upload_request(r)).event.status;
}

static recipe in_series(recipe r, const char *id)
{
    r.more = format("42: <%s>", id);
    return r;
}

static recipe next_in_series(const char *id)
{
    return in_series(reissued(bound_to_kid(CLIENT_KID), "'write'", 1), id);
}

/* As our AS writes it: with the whole key. */
static recipe later_token(const char *id)
{
    return in_series(reissued(bound_to(own_key()), "'write'", 1), id);
}

static answer marked_upload(recipe r)
{
    return from_as(rs, request(ACE_POST, AUTHZ_INFO THEN_CWT THEN_UPDATED_RIGHTS, make_token(r)));
}

START_TEST(an_uploaded_oscore_token_gives_the_client_a_context)
{
    ace_oscore *client = joined_by_upload(holder(1));
    ck_assert(is_served(rs, client, ACE_GET) && !is_served(rs, client, ACE_PUT));
}
END_TEST

START_TEST(an_uploaded_update_changes_only_the_context_that_it_names)
{
    ace_oscore *first = joined_by_upload(holder(1)), *second = join(rs, holder(2));
    ck_assert(is_served(rs, first, ACE_GET) && is_served(rs, second, ACE_GET));
    assert_bytes(from_as(rs, post_request(make_update(update_of(2, "'write'", 1)))).datagram,
                 CREATED);
    ck_assert(is_served(rs, second, ACE_PUT) && !is_served(rs, second, ACE_GET));
    ck_assert(is_served(rs, first, ACE_GET) && !is_served(rs, first, ACE_PUT));
    assert_status(update_by_upload(update_of(2, "'read'", 0)), ACE_SUPERSEDED);
}
END_TEST

enum { NEVER_HELD, RESTARTED, RAN_OUT, OTHER_ISSUER, LOSSES };

/* Loses the tokens stored so far, or makes the update one that is not for them. */
static recipe after_loss(int loss, recipe update)
{
    if (loss == RESTARTED)
        restart_rs(rs);
    rs->now += loss == RAN_OUT ? LIFETIME : 0;
    update.exp = format("%d", NOW + 2 * LIFETIME);
    rs->config.key_count = 2;
    return loss == OTHER_ISSUER ? from_other(update) : update;
}

START_TEST(an_uploaded_update_starts_no_oscore_series)
{
    ace_oscore *client = joined_by_upload(holder(_i == NEVER_HELD ? 2 : 1));
    ck_assert(is_served(rs, client, ACE_GET));
    recipe update = after_loss(_i, update_of(1, "'write'", 1));
    answer a = from_as(rs, post_request(make_update(update)));
    assert_status(a.event.status, ACE_BAD_UPDATE);
    ck_assert_uint_eq(parse(a.datagram).code, ACE_CODE(4, 1));
    assert_status(from_as(rs, post_request(make_post(update))).event.status, ACE_BAD_CNF);
    ck_assert(!is_served(rs, client, ACE_PUT));
}
END_TEST

/* Bit 0 of the row: a public key. */
START_TEST(an_uploaded_update_starts_no_dtls_series)
{
    ace_pop_key key = _i % 2 ? own_key() : symmetric_key(CLIENT_KID, PSK);
    recipe first = bound_to(key), update = reissued(bound_to_kid(CLIENT_KID), "'write'", 1);
    rs->keys[0].derivation.bytes = hex(DERIVATION_KEY);
    if (_i % 2) {
        first = in_series(first, "5e");
        update = next_in_series("5e");
    }
    if (_i / 2 != NEVER_HELD)
        assert_status(bare_upload(first), ACE_OK);
    assert_status(bare_upload(after_loss(_i / 2, update)), ACE_BAD_CNF);
    ck_assert(knows(rs, key) == (_i / 2 == OTHER_ISSUER));
}
END_TEST

START_TEST(updated_rights_keeps_a_whole_key_from_starting_a_series)
{
    if (_i != NEVER_HELD)
        assert_status(bare_upload(in_series(bound_to(own_key()), "5e")), ACE_OK);
    recipe update = after_loss(_i, later_token("5e"));
    answer a = marked_upload(update);
    assert_status(a.event.status, ACE_BAD_UPDATE);
    ck_assert_uint_eq(parse(a.datagram).code, ACE_CODE(4, 1));
    ck_assert(knows(rs, own_key()) == (_i == OTHER_ISSUER));
    assert_status(bare_upload(update), ACE_OK);
}
END_TEST

START_TEST(updated_rights_needs_the_series_that_the_key_has_now)
{
    ace_dtls_session channel = open_channel(rs, bound_to(own_key()), own_key());
    assert_status(marked_upload(later_token("01")).event.status, ACE_BAD_UPDATE);
    assert_status(bare_upload(in_series(bound_to(own_key()), "01")), ACE_OK);
    assert_status(bare_upload(in_series(bound_to(own_key()), "02")), ACE_OK);
    assert_status(marked_upload(later_token("01")).event.status, ACE_BAD_UPDATE);
    assert_status(marked_upload(later_token("0200")).event.status, ACE_BAD_UPDATE);
    ck_assert_str_eq(rights_of(rs, channel), "GET");
    assert_bytes(marked_upload(later_token("02")).datagram, CREATED);
    ck_assert_str_eq(rights_of(rs, channel), "PUT");
}
END_TEST

START_TEST(updated_rights_derives_no_new_psk)
{
    rs->keys[0].derivation.bytes = hex(DERIVATION_KEY);
    recipe derived = bound_to(symmetric_key(CLIENT_KID, ""));
    assert_status(marked_upload(derived).event.status, ACE_BAD_UPDATE);
    assert_status(bare_upload(derived), ACE_OK);
}
END_TEST

START_TEST(a_first_oscore_token_needs_both_nonce_and_id)
{
    recipe r = holder(1);
    *(_i ? &r.nonce1 : &r.id1) = OMIT;
    assert_status(from_as(rs, post_request(make_post(r))).event.status,
                  _i ? ACE_BAD_CNF : ACE_BAD_PARAMETERS);
}
END_TEST

START_TEST(an_uploaded_dtls_token_waits_for_its_holder_until_it_expires)
{
    ace_pop_key key = _i ? own_key() : symmetric_key(KID, PSK), posted = symmetric_key("01", "02");
    assert_bytes(from_as(rs, upload_request(bound_to(key))).datagram, CREATED);
    assert_status(upload(rs, bound_to(posted)), ACE_OK);
    rs->now += LIFETIME - 1;
    ck_assert(knows(rs, key) && !knows(rs, posted));
    rs->now++;
    ck_assert(!knows(rs, key));
}
END_TEST

START_TEST(an_uploaded_update_reaches_the_running_session)
{
    ace_pop_key key = _i ? own_key() : symmetric_key(CLIENT_KID, PSK);
    recipe update = _i ? next_in_series("5e") : reissued(bound_to_kid(CLIENT_KID), "'write'", 1);
    assert_status(bare_upload(_i ? in_series(bound_to(key), "5e") : bound_to(key)), ACE_OK);
    ace_dtls_session channel = shake_hands(rs, key);
    assert_status(bare_upload(update), ACE_OK);
    ck_assert_str_eq(rights_of(rs, channel), "PUT");
}
END_TEST

START_TEST(an_update_continues_only_the_latest_series_of_its_key)
{
    ace_dtls_session channel = open_channel(rs, bound_to(own_key()), own_key());
    assert_status(bare_upload(next_in_series("01")), ACE_BAD_UPDATE);
    assert_status(bare_upload(in_series(bound_to(own_key()), "01")), ACE_OK);
    assert_status(bare_upload(in_series(bound_to(own_key()), "02")), ACE_OK);
    assert_status(bare_upload(next_in_series("01")), ACE_BAD_UPDATE);
    assert_status(upload(rs, next_in_series("0200")), ACE_BAD_UPDATE);
    ck_assert_str_eq(rights_of(rs, channel), "GET");
    for (int round = 0; round < 2; round++)
        assert_status(upload(rs, next_in_series("02")), ACE_OK);
    ck_assert_str_eq(rights_of(rs, channel), "PUT");
}
END_TEST

START_TEST(a_psk_has_no_series_id)
{
    ace_pop_key key = symmetric_key(CLIENT_KID, PSK);
    assert_status(bare_upload(in_series(bound_to(key), "5e")), ACE_BAD_CNF);
    assert_status(bare_upload(bound_to(key)), ACE_OK);
    assert_status(bare_upload(next_in_series("5e")), ACE_BAD_UPDATE);
}
END_TEST

START_TEST(a_series_id_has_at_most_16_bytes)
{
    assert_status(bare_upload(in_series(bound_to(own_key()), repeat("5e", 17))), ACE_BAD_CNF);
    assert_status(bare_upload(in_series(bound_to(own_key()), repeat("5e", 16))), ACE_OK);
    assert_status(bare_upload(next_in_series(repeat("5e", 16))), ACE_OK);
}
END_TEST

static const struct {
    recipe token;
    ace_status status;
    int error;
} faulty[] = {
    {{.key = OTHER_KEY}, ACE_BAD_PROTECTION, 1},
    {{.iss = "'other'"}, ACE_WRONG_ISSUER, 1},
    {{.exp = "1"}, ACE_EXPIRED, 1},
    {{.aud = "'lamp'"}, ACE_WRONG_AUDIENCE, 1},
    {{.scope = "'launch'"}, ACE_UNKNOWN_SCOPE, 6},
    {{.cnf = "{}"}, ACE_BAD_CNF, 7},
};

START_TEST(an_upload_gets_every_check)
{
    recipe r = faulty[_i].token;
    assert_status(from_as(rs, post_request(make_post(r))).event.status, faulty[_i].status);
    assert_status(update_by_upload(r), faulty[_i].status);
    assert_status(bare_upload(r), faulty[_i].status);
}
END_TEST

START_TEST(refuses_with_problem_details_only_if_configured)
{
    ace_bytes post = post_request(make_post(faulty[_i].token));
    uint32_t code = ace_status_code(faulty[_i].status);
    ck_assert_uint_eq(parse(rs_answer(rs, post).datagram).payload.size, 0);
    rs->config.workflow = true;
    const ace_message replies[] = {parse(rs_answer(rs, post).datagram),
                                   parse(from_as(rs, post).datagram)};
    for (size_t i = 0; i < COUNT(replies); i++) {
        ck_assert_uint_eq(replies[i].code, code);
        assert_bytes(ace_option_find(replies[i].options, 12).value, hex("0101"));
        assert_bytes(replies[i].payload, cbor("{2: {0: %d}}", faulty[_i].error));
    }
}
END_TEST

START_TEST(hints_and_successes_keep_their_format_beside_problem_details)
{
    rs->config.workflow = true;
    const ace_bytes requests[] = {request(ACE_GET, TEMP, text("")),
                                  post_request(make_post(holder(1)))};
    ace_message reply = parse(rs_answer(rs, requests[_i]).datagram);
    assert_bytes(ace_option_find(reply.options, 12).value, hex("13"));
}
END_TEST

START_TEST(strangers_cannot_throttle_the_as)
{
    rs->config.token_rate = 1;
    assert_status(rs_post(rs, make_post(holder(1))).event.status, ACE_OK);
    assert_status(rs_post(rs, make_post(holder(2))).event.status, ACE_TOO_MANY);
    ck_assert(is_served(rs, joined_by_upload(holder(2)), ACE_GET));
}
END_TEST

START_TEST(an_uploaded_exi_token_waits_for_its_mark)
{
    rs = with_dtls(new_clockless_rs(0));
    recipe r = with_exi(bound_to(own_key()), 1, 60);
    rs->cannot_write = true;
    assert_status(bare_upload(r), ACE_NOT_STORED);
    ck_assert(!knows(rs, own_key()));
    rs->cannot_write = false;
    assert_status(bare_upload(r), ACE_OK);
    ck_assert(knows(rs, own_key()) && rs->mark > 0);
}
END_TEST

START_TEST(the_channel_of_the_as_gives_no_access)
{
    ace_oscore *client = join(rs, holder(1));
    ace_bytes get = request(ACE_GET, TEMP, text(""));
    assert_status(from_as(rs, get).event.status, ACE_NO_TOKEN);
    assert_status(from_as(rs, seal_request(client, get).datagram).event.status, ACE_BAD_OPTION);
    ck_assert_uint_eq(rs->served, 0);
}
END_TEST

START_TEST(only_the_as_updates_a_context_from_outside_it)
{
    ace_oscore *client = join(rs, holder(1));
    ck_assert(is_served(rs, client, ACE_GET));
    rs->config.workflow = true;
    ck_assert_uint_ne(rs_post(rs, make_update(update_of(1, "'write'", 1))).event.status, ACE_OK);
    ck_assert(!is_served(rs, client, ACE_PUT));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, NULL);
    tcase_add_test(tests, an_uploaded_oscore_token_gives_the_client_a_context);
    tcase_add_test(tests, an_uploaded_update_changes_only_the_context_that_it_names);
    tcase_add_loop_test(tests, an_uploaded_update_starts_no_oscore_series, 0, LOSSES);
    tcase_add_loop_test(tests, an_uploaded_update_starts_no_dtls_series, 0, 2 * LOSSES);
    tcase_add_loop_test(tests, updated_rights_keeps_a_whole_key_from_starting_a_series, 0, LOSSES);
    tcase_add_test(tests, updated_rights_needs_the_series_that_the_key_has_now);
    tcase_add_test(tests, updated_rights_derives_no_new_psk);
    tcase_add_loop_test(tests, a_first_oscore_token_needs_both_nonce_and_id, 0, 2);
    tcase_add_loop_test(tests, an_uploaded_dtls_token_waits_for_its_holder_until_it_expires, 0, 2);
    tcase_add_loop_test(tests, an_uploaded_update_reaches_the_running_session, 0, 2);
    tcase_add_test(tests, an_update_continues_only_the_latest_series_of_its_key);
    tcase_add_test(tests, a_psk_has_no_series_id);
    tcase_add_test(tests, a_series_id_has_at_most_16_bytes);
    add_table(tests, an_upload_gets_every_check, faulty);
    add_table(tests, refuses_with_problem_details_only_if_configured, faulty);
    tcase_add_loop_test(tests, hints_and_successes_keep_their_format_beside_problem_details, 0, 2);
    tcase_add_test(tests, strangers_cannot_throttle_the_as);
    tcase_add_test(tests, an_uploaded_exi_token_waits_for_its_mark);
    tcase_add_test(tests, the_channel_of_the_as_gives_no_access);
    tcase_add_test(tests, only_the_as_updates_a_context_from_outside_it);
}

/* The client's session under the workflow draft, against our own AS and RS. */
#include <string.h>

#include "support_revocation.h"
#include "support_workflow.h"

/* The steps of a first request and of one that needs a further scope, after an upload and after
 * one that failed. */
static const struct {
    uint32_t key_type;
    bool token_identity;
    const char *first, *first_posted, *widened_posted;
} modes[] = {
    {ACE_KEY_NONE, false, "HTR", "HTPR", "RTUR"},
    {ACE_KEY_SYMMETRIC, false, "HTRs", "HTPRs", "RTUR"},
    {ACE_KEY_SYMMETRIC, true, "HTRs", "HTRs", "RTUR"},
    {ACE_KEY_P256, false, "HTRs", "HTPRs", "RTUR"},
};

/* Each mode, with each token_upload. */
enum { COMBINATIONS = 3 * COUNT(modes) };
#define MODE modes[_i / 3]

static world *w;
static bool cut_off; /* the AS from the RS */
static ace_bytes uploaded_token;

static ace_bytes carry_to_rs(ace_bytes asked, ace_issued issued)
{
    if (cut_off)
        return issued.payload;
    uploaded_token = hex("%s", spell(issued.token));
    const char *options = format(AUTHZ_INFO "%s%s", issued.dtls ? THEN_CWT : THEN_ACE_CBOR,
                                 issued.updated_rights ? THEN_UPDATED_RIGHTS : "");
    ace_message reply = parse(from_as(w->rs, request(ACE_POST, options, issued.upload)).datagram);
    return reply.code == ACE_CODE(2, 1) ? after_upload(asked, issued, reply.payload)
                                        : issued.payload;
}

static void combine(int row)
{
    uint32_t type = modes[row / 3].key_type;
    w = type == ACE_KEY_NONE ? new_world() : new_dtls_world(type);
    with_workflow(w->as)->uploader = carry_to_rs;
    w->as->policy.sequence = 1;
    w->rs->config.workflow = true;
    w->config.upload = ACE_UPLOAD_ONLY + row % 3;
    w->config.token_identity = modes[row / 3].token_identity;
    cut_off = false;
}

static void get_going(int row)
{
    combine(row);
    assert_served(w, modes[row / 3].first);
}

static void assert_reaches(uint32_t method)
{
    begin(w, method, TEMP, "");
    assert_bytes(finish(w).response.payload, text(READING));
}

/* In whichever way the profile names it. */
static ace_bytes latest_series(void)
{
    return hex("%s%s", spell(w->as->policy.series_id), spell(w->as->policy.key_id));
}

START_TEST(reaches_the_rs_without_a_post_of_its_own)
{
    get_going(_i);
    assert_next_served(w, ACE_GET, "R");
    assert_next_served(w, ACE_PUT, "RTR");
    assert_next_served(w, ACE_GET, "R");
}
END_TEST

START_TEST(needs_no_hints_if_it_knows_audience_and_scope)
{
    combine(_i);
    w->config.audience = text("sensor");
    w->config.scope = text("read");
    w->config.token_identity = false;
    assert_served(w, MODE.first + 1);
    pass_time(w, LIFETIME);
    assert_next_served(w, ACE_GET, MODE.first + 1);
}
END_TEST

START_TEST(falls_back_on_hints_for_an_rs_that_wants_a_cnonce)
{
    combine(_i);
    w->config.audience = text("sensor");
    w->config.scope = text("read");
    w->rs->config.clockless = w->as->policy.use_exi = true;
    w->rs->config.cnonce_lifetime = 30;
    assert_reaches(ACE_GET);
    ck_assert_ptr_nonnull(strstr(w->steps, "HTR"));
}
END_TEST

START_TEST(posts_the_token_itself_after_a_failed_upload)
{
    combine(_i);
    cut_off = true;
    assert_served(w, MODE.first_posted);
    assert_next_served(w, ACE_PUT, MODE.widened_posted);
}
END_TEST

START_TEST(posts_the_token_itself_if_the_as_does_not_try)
{
    combine(_i);
    w->as->policy.reachable = false;
    assert_served(w, MODE.first_posted);
}
END_TEST

START_TEST(renews_by_upload_in_the_same_series)
{
    get_going(_i);
    ace_bytes series = latest_series();
    for (int round = 0; round < 3; round++) {
        pass_time(w, ace_session_renewal(w->session) - w->now);
        assert_next_served(w, ACE_GET, "HTR");
    }
    ck_assert_uint_gt(series.size, 0);
    assert_bytes(latest_series(), series);
}
END_TEST

START_TEST(asks_the_as_again_only_if_it_has_no_token_for_a_restarted_rs)
{
    get_going(_i);
    restart_rs(w->rs);
    assert_reaches(ACE_GET);
    ck_assert(!strchr(w->steps, 'T') == (w->config.upload == ACE_UPLOAD_AND_TOKEN));
}
END_TEST

START_TEST(starts_a_new_series_when_either_server_has_lost_the_old)
{
    get_going(_i / 2);
    ace_bytes old = latest_series();
    pass_time(w, ace_session_renewal(w->session) - w->now);
    if (_i % 2)
        restart_rs(w->rs);
    else
        w->as->policy.series_id = w->as->policy.key_id = text("");
    assert_reaches(ACE_GET);
    /* A handshake that shows the first token gives the RS its series back. */
    bool restored = _i % 2 && w->config.token_identity && w->config.upload == ACE_UPLOAD_AND_TOKEN;
    ck_assert(same(old, latest_series()) == restored);
}
END_TEST

START_TEST(keeps_the_hash_that_came_in_place_of_the_token)
{
    combine(_i);
    ck_assert_uint_eq(ace_session_token_hash(w->session, w->config).size, 0);
    assert_served(w, MODE.first);
    ace_bytes hash = w->config.upload == ACE_UPLOAD_AND_HASH ? hash_of(uploaded_token) : text("");
    assert_bytes(ace_session_token_hash(w->session, w->config), hash);
    assert_next_served(w, ACE_PUT, "RTR");
    assert_status(load(w, save(w)), ACE_OK);
    assert_bytes(ace_session_token_hash(w->session, w->config), hash);
}
END_TEST

START_TEST(a_loaded_session_goes_on_without_its_token)
{
    get_going(_i);
    assert_status(load(w, save(w)), ACE_OK);
    assert_served(w, MODE.first + 2);
    assert_next_served(w, ACE_PUT, "RTR");
    w->config.upload = ACE_UPLOAD_OFF;
    assert_status(load(w, save(w)), ACE_OK);
    assert_next_served(w, ACE_PUT, MODE.first + 2);
}
END_TEST

START_TEST(goes_on_when_the_answer_to_an_upload_is_lost)
{
    combine(_i);
    for (uint32_t method = ACE_GET; method <= ACE_PUT; method += ACE_PUT - ACE_GET) {
        begin(w, method, TEMP, "");
        deliver(w, run_until(w, ACE_STEP_TOKEN));
        assert_status(load(w, save(w)), ACE_OK);
        assert_reaches(method);
    }
}
END_TEST

START_TEST(each_request_ends_however_the_servers_fail)
{
    combine(_i);
    uint64_t seed = _i;
    for (int round = 0; round < 60; round++) {
        pass_time(w, draw(&seed, LIFETIME / 2));
        cut_off = draw(&seed, 3) == 0;
        if (draw(&seed, 4) == 0)
            restart_rs(w->rs);
        if (draw(&seed, 4) == 0)
            w->as->policy.series_id = w->as->policy.key_id = text("");
        if (draw(&seed, 4) == 0)
            assert_status(load(w, save(w)), ACE_OK);
        assert_reaches(draw(&seed, 2) ? ACE_GET : ACE_PUT);
    }
}
END_TEST

START_TEST(relays_a_new_nonce_each_time)
{
    combine(0);
    ace_bytes first = content(field(run_until(w, ACE_STEP_TOKEN).outgoing.plain.payload, TO_RS));
    begin(w, ACE_GET, TEMP, "");
    ace_bytes second = content(field(run_until(w, ACE_STEP_TOKEN).outgoing.plain.payload, TO_RS));
    assert_bytes(field(second, 43), encode("<" ID1 ">"));
    ck_assert(content(field(second, 40)).size == 8 && !same(field(first, 40), field(second, 40)));
}
END_TEST

static const char *const unusable[] = {"48: 0", "48: 1", "48: 0, 51: <a0>",
                                       "48: 0, 51: <a2 182a 4101 182c 42" ID1 ">"};

START_TEST(sends_nothing_under_a_response_that_it_refuses)
{
    combine(0);
    ace_bytes payload = cbor("{2: 60, 8: " OSC_WITH("") ", %s}", unusable[_i]);
    ace_outcome outcome =
        impersonate(w, run_until(w, ACE_STEP_TOKEN), response(ACE_CODE(2, 1), ACE_CBOR, payload));
    ck_assert(outcome.progress == ACE_FINISHED && outcome.status != ACE_OK);
    assert_next_served(w, ACE_GET, "HTR");
}
END_TEST

START_TEST(takes_no_from_rs_for_a_request_that_had_no_nonce)
{
    get_going(0);
    begin(w, ACE_PUT, TEMP, "");
    ace_bytes payload = encode("{2: 60, 8: " OSC_WITH("") ", 48: 0, 51: <" FIGURE_7_FROM_RS ">}");
    assert_finished(
        impersonate(w, run_until(w, ACE_STEP_TOKEN), response(ACE_CODE(2, 1), ACE_CBOR, payload)),
        ACE_BAD_RESPONSE);
}
END_TEST

/* The session's memory held bytes of 0x01 before it was set up. */
START_TEST(saves_nothing_that_it_never_wrote)
{
    get_going(_i);
    ck_assert(!contains(save(w), unhex(repeat("01", ACE_NONCE_SIZE))));
}
END_TEST

START_TEST(passes_on_an_error_from_problem_details)
{
    combine(_i);
    w->config.scope = text("admin");
    assert_finished(finish(w), ACE_INVALID_SCOPE);
}
END_TEST

/* A session with a member of the group, which has the public key with this number. */
static world *member_world(const char *name, unsigned key)
{
    static const ace_bytes audiences[] = {ACE_LITERAL("sensor"), ACE_LITERAL("building")};
    world *member = new_dtls_world(ACE_KEY_P256);
    with_group(member->as)->policy.rs_key = public_key(ACE_KEY_P256, key);
    member->rs->config.audiences = audiences;
    member->rs->config.audience_count = COUNT(audiences);
    trust(member->rs, (recipe){.alg = ACE_ES256, .key = LONG_KEY});
    member->config.audience = text("building");
    member->config.server = text(name);
    return member;
}

START_TEST(shares_a_groups_token_with_another_member)
{
    world *first = member_world("rs1", 11), *second = member_world("rs2", 12);
    ck_assert(!ace_session_share(second->session, first->session, second->config));
    assert_served(first, "HTPRs");
    ck_assert(ace_session_share(second->session, first->session, second->config));
    assert_status(load(second, save(second)), ACE_OK);
    assert_served(second, "PRs");
    ck_assert_int_eq(ace_session_renewal(second->session), ace_session_renewal(first->session));
    pass_time(second, LIFETIME);
    assert_next_served(second, ACE_GET, "HTPRs");
}
END_TEST

START_TEST(shares_nothing_with_a_server_outside_the_group)
{
    world *first = member_world("rs1", 11), *stranger = member_world("rs3", 13);
    assert_served(first, "HTPRs");
    ace_bytes before = save(stranger);
    ck_assert(!ace_session_share(stranger->session, first->session, stranger->config));
    assert_bytes(save(stranger), before);
    assert_finished(finish(stranger), ACE_WRONG_AUDIENCE);
}
END_TEST

START_TEST(shares_no_token_of_a_single_rs)
{
    get_going(_i);
    ck_assert(!ace_session_share(new_world()->session, w->session, w->config));
}
END_TEST

START_TEST(gives_the_handshake_the_anchors_for_an_rs_added_later)
{
    const ace_party anchor = {.key = public_key(ACE_KEY_P256, 9)};
    world *first = member_world("rs1", 11), *added = member_world("rs3", 13);
    first->as->policy.member_names = text("");
    first->as->policy.anchors = keys_of(&anchor, 1);
    run_until(first, ACE_STEP_REQUEST);
    ck_assert(ace_session_share(added->session, first->session, added->config));
    run_until(added, ACE_STEP_REQUEST);
    ck_assert_str_eq(added->steps, "PR");
    ace_handshake handshake = handshake_of(added);
    ck_assert(handshake.status == ACE_OK && handshake.key.type == ACE_KEY_NONE);
    assert_key(ace_client_anchor(handshake.anchors, 0).key, anchor.key);
}
END_TEST

void add_tests(TCase *tests)
{
    const TTest *const in_each_mode[] = {
        reaches_the_rs_without_a_post_of_its_own,
        needs_no_hints_if_it_knows_audience_and_scope,
        falls_back_on_hints_for_an_rs_that_wants_a_cnonce,
        posts_the_token_itself_after_a_failed_upload,
        posts_the_token_itself_if_the_as_does_not_try,
        renews_by_upload_in_the_same_series,
        asks_the_as_again_only_if_it_has_no_token_for_a_restarted_rs,
        keeps_the_hash_that_came_in_place_of_the_token,
        a_loaded_session_goes_on_without_its_token,
        goes_on_when_the_answer_to_an_upload_is_lost,
        each_request_ends_however_the_servers_fail,
        passes_on_an_error_from_problem_details,
        saves_nothing_that_it_never_wrote,
        shares_no_token_of_a_single_rs};
    for (size_t i = 0; i < COUNT(in_each_mode); i++)
        tcase_add_loop_test(tests, in_each_mode[i], 0, COMBINATIONS);
    tcase_add_loop_test(tests, starts_a_new_series_when_either_server_has_lost_the_old, 0,
                        2 * COMBINATIONS);
    tcase_add_test(tests, takes_no_from_rs_for_a_request_that_had_no_nonce);
    tcase_add_test(tests, relays_a_new_nonce_each_time);
    add_table(tests, sends_nothing_under_a_response_that_it_refuses, unusable);
    tcase_add_test(tests, shares_a_groups_token_with_another_member);
    tcase_add_test(tests, shares_nothing_with_a_server_outside_the_group);
    tcase_add_test(tests, gives_the_handshake_the_anchors_for_an_rs_added_later);
}

/* Tokens with exi (RFC 9200 section 5.10.3). */
#include "support_session.h"

enum { EXI = 100 };

static test_rs *rs;

static void start_rs(void)
{
    rs = new_clockless_rs(0);
}

/* A token of its own holder. */
static recipe numbered(unsigned sequence)
{
    return with_exi(holder(sequence), sequence, EXI);
}

static void assert_ends_at(admission a, int64_t end)
{
    rs->now = end - 1;
    assert_status(authorize(rs, a, ACE_GET, "/temp"), ACE_OK);
    rs->now = end;
    assert_status(authorize(rs, a, ACE_GET, "/temp"), ACE_NO_TOKEN);
}

START_TEST(the_timer_starts_at_the_first_acceptance)
{
    recipe refused = numbered(1);
    refused.nonce1 = OMIT;
    assert_status(try_admit(rs, refused).status, ACE_BAD_PARAMETERS);
    rs->now = 5000;
    admission a = admit(rs, numbered(1));
    rs->now += 30;
    confirm(rs, a);
    assert_ends_at(a, 5000 + EXI);
    assert_status(try_admit(rs, numbered(1)).status, ACE_EXPIRED);
}
END_TEST

START_TEST(reposts_do_not_restart_the_timer)
{
    admission a = enrol(rs, numbered(1));
    for (rs->now = 1; rs->now < EXI; rs->now += 7)
        a = enrol(rs, numbered(1));
    assert_ends_at(a, EXI);
}
END_TEST

START_TEST(an_eviction_does_not_restart_the_timer)
{
    ace_rs_drop(&rs->server.rs, enrol(rs, numbered(1)).offer.slot);
    rs->now = 50;
    ace_rs_expire(&rs->server.rs, rs->now);
    assert_ends_at(enrol(rs, numbered(1)), EXI);
}
END_TEST

/* The table is too small to keep every timer, so the repost may be refused early. */
START_TEST(a_crowd_does_not_restart_the_timer)
{
    enrol(rs, numbered(1));
    rs->now = 50;
    for (int i = 0; i < _i; i++)
        enrol(rs, numbered(2 + i));
    admission again = try_admit(rs, numbered(1));
    if (again.status == ACE_OK && confirm(rs, again))
        assert_ends_at(again, EXI);
    else
        ck_assert(again.status == ACE_EXPIRED && _i >= (int)rs->server.rs.capacity);
}
END_TEST

START_TEST(an_update_does_not_restart_the_timer_of_either_token)
{
    admission a = enrol(rs, numbered(1));
    recipe renewal = with_exi(update_of(1, "'read'", 1), 2, EXI);
    rs->now = 50;
    assert_status(update(rs, a, renewal), ACE_OK);
    rs->now = 60;
    assert_status(update(rs, a, renewal), ACE_OK);
    assert_ends_at(a, 50 + EXI);
    assert_status(try_admit(rs, numbered(1)).status, ACE_EXPIRED);
}
END_TEST

START_TEST(a_restart_ends_every_number_up_to_the_highest_accepted)
{
    admit(rs, numbered(7));
    admit(rs, numbered(3));
    restart_rs(rs);
    for (unsigned sequence = 0; sequence <= 8; sequence++)
        assert_status(try_admit(rs, numbered(sequence)).status,
                      sequence == 8 ? ACE_OK : ACE_EXPIRED);
}
END_TEST

START_TEST(sequence_number_zero_is_remembered_too)
{
    admit(rs, numbered(0));
    restart_rs(rs);
    assert_status(try_admit(rs, numbered(0)).status, ACE_EXPIRED);
}
END_TEST

START_TEST(an_expiry_ends_the_lower_numbers_only)
{
    ace_oscore *lower = join(rs, numbered(1)), *higher = join(rs, numbered(4));
    join(rs, with_exi(holder(3), 3, 10));
    rs->now = 9;
    ck_assert(is_served(rs, lower, ACE_GET));
    rs->now = 10;
    ck_assert(!is_served(rs, lower, ACE_GET) && is_served(rs, higher, ACE_GET));
    assert_bytes(rs_post(rs, make_post(numbered(2))).datagram, bare_refusal(4, 1));
}
END_TEST

START_TEST(the_earlier_of_exp_and_exi_counts)
{
    rs = new_rs();
    recipe r = numbered(1);
    r.exp = format("%d", NOW + 10);
    assert_ends_at(enrol(rs, r), NOW + 10);
    r = numbered(2);
    r.exp = NULL;
    assert_ends_at(enrol(rs, r), NOW + 10 + EXI);
}
END_TEST

START_TEST(writes_once_for_each_new_highest_number)
{
    recipe refused = numbered(9);
    refused.scope = "'fly'";
    ace_oscore *client = join(rs, numbered(5));
    join(rs, numbered(5));
    join(rs, numbered(4));
    rs_post(rs, make_post(refused));
    ck_assert(is_served(rs, client, ACE_GET));
    ck_assert_uint_eq(rs->writes, 1);
    post_update(rs, client, with_exi(update_of(5, "'write'", 1), 6, EXI));
    ck_assert(is_served(rs, client, ACE_PUT));
    rs->now = EXI;
    ck_assert(!is_served(rs, client, ACE_PUT));
    ck_assert_uint_eq(rs->writes, 2);
}
END_TEST

START_TEST(writes_nothing_for_a_token_with_exp)
{
    rs = new_rs();
    join(rs, (recipe){.cti = numbered(1).cti});
    ck_assert_uint_eq(rs->writes, 0);
}
END_TEST

START_TEST(stores_and_sends_nothing_before_the_write)
{
    ace_bytes post = request(ACE_POST, AUTHZ_INFO THEN_ACE_CBOR, make_post(numbered(1)));
    ace_rs_server_work *work = unset(sizeof *work);
    ace_buffer out = room(DATAGRAM_ROOM);
    ace_event event = ace_rs_receive(&rs->server, 0, FRESH_ID, post, work, out);
    ck_assert(event.action == ACE_DO_PERSIST && event.mark > 0 && event.size == 0);
    for (uint32_t slot = 0; slot < rs->server.rs.capacity; slot++)
        ck_assert(!ace_rs_is_live(&rs->server.rs, 0, slot));
    event = ace_rs_resume(&rs->server, 0, event, true, work, out);
    ck_assert(is_served(rs, context_from(written(out, event.size)), ACE_GET));
    ck_assert_uint_eq(ace_rs_resume(&rs->server, 0, event, true, work, out).action, ACE_DO_NOTHING);
}
END_TEST

START_TEST(a_failed_write_refuses_the_token_and_starts_no_timer)
{
    rs->cannot_write = true;
    assert_status(try_admit(rs, numbered(1)).status, ACE_NOT_STORED);
    assert_bytes(rs_post(rs, make_post(numbered(1))).datagram, bare_refusal(5, 3));
    rs->cannot_write = false;
    rs->now = 500;
    assert_ends_at(enrol(rs, numbered(1)), 500 + EXI);
}
END_TEST

START_TEST(a_failed_write_leaves_the_rights_before_the_update)
{
    ace_oscore *client = join(rs, numbered(1));
    rs->cannot_write = true;
    assert_bytes(post_update(rs, client, with_exi(update_of(1, "'write'", 1), 2, EXI)),
                 bare(ACE_CODE(5, 3)));
    ck_assert(is_served(rs, client, ACE_GET) && !is_served(rs, client, ACE_PUT));
}
END_TEST

enum { NONE = -1 };

static const struct {
    bool decimal;
    const char *aud, *cti;
    int64_t sequence;
} ctis[] = {
    {false, NULL, "<'sensor' 00>", 0},
    {false, NULL, "<'sensor' 0102>", 258},
    {false, NULL, "<'sensor' 0000000100000000>", 0x100000000},
    {false, NULL, "<'sensor12'>", 0x3132},
    {false, NULL, "<'sensor' ffffffffffffffff>", NONE},
    {false, NULL, "<'sensor' 000000000000000001>", NONE},
    {false, NULL, "<'sensor'>", NONE},
    {false, NULL, "<'sensoR' 01>", NONE},
    {false, NULL, "<01>", NONE},
    {false, NULL, OMIT, NONE},
    {false, "['lamp', 'sensor']", "<'sensor' 01>", 1},
    {false, "['lamp', 'sensor']", "<'lamp' 000001>", NONE},
    {true, NULL, "<'sensor0'>", 0},
    {true, NULL, "<'sensor12'>", 12},
    {true, NULL, "<'sensor999999999999999999'>", 999999999999999999},
    {true, NULL, "<'sensor18446744073709551617'>", NONE},
    {true, NULL, "<'sensor-1'>", NONE},
    {true, NULL, "<'sensor1:'>", NONE},
    {true, NULL, "<'sensor/1'>", NONE},
    {true, NULL, "<'sensor' 00000001>", NONE},
    {true, NULL, "<'sensor'>", NONE},
};

START_TEST(reads_the_sequence_number_in_the_cti)
{
    rs->config.exi_decimal = ctis[_i].decimal;
    ace_verdict verdict =
        judge(rs, (recipe){.aud = ctis[_i].aud, .exp = OMIT, .exi = "9", .cti = ctis[_i].cti});
    assert_status(verdict.status, ctis[_i].sequence == NONE ? ACE_BAD_SEQUENCE : ACE_OK);
    ck_assert_uint_eq(ace_rs_mark_needed(&rs->server.rs, verdict), ctis[_i].sequence + 1);
}
END_TEST

static const struct {
    const char *exi;
    ace_status status;
} spans[] = {{"0", ACE_EXPIRED},
             {"1", ACE_OK},
             {"#1bffffffffffffffff", ACE_OK},
             {"-1", ACE_BAD_CLAIMS},
             {"#f93c00", ACE_BAD_CLAIMS}};

START_TEST(exi_is_an_unsigned_integer)
{
    recipe r = numbered(1);
    r.exi = spans[_i].exi;
    rs->now = 7;
    assert_status(try_admit(rs, r).status, spans[_i].status);
}
END_TEST

START_TEST(with_no_timer_only_the_last_numbers_pass)
{
    rs->config.exi_window = 3;
    ace_oscore *client = join(rs, numbered(10));
    assert_status(judge(rs, numbered(8)).status, ACE_OK);
    assert_status(judge(rs, numbered(7)).status, ACE_EXPIRED);
    join(rs, numbered(12));
    ck_assert(is_served(rs, client, ACE_GET));
    join(rs, numbered(13));
    ck_assert(!has_keys_of(rs, client) && !is_served(rs, client, ACE_GET));
    assert_status(judge(rs, numbered(10)).status, ACE_EXPIRED);
}
END_TEST

START_TEST(the_as_issues_exi_and_a_cti_in_place_of_exp)
{
    test_as *as = new_as();
    as->policy.use_exi = true;
    assert_status(issue(as, cbor("{}")).status, ACE_BAD_SETUP);
    as->policy.sequence = 258;
    ace_bytes claims = claims_issued(as, "{}");
    assert_bytes(field(claims, 4), text(""));
    assert_bytes(field(claims, 7), cbor("<'sensor' 00000102>"));
    assert_bytes(field(claims, 40), cbor("%d", LIFETIME));
}
END_TEST

START_TEST(the_client_gets_a_new_token_after_a_restart)
{
    world *w = new_world();
    w->rs = rs;
    w->as->policy.use_exi = true;
    w->as->policy.sequence = 1;
    assert_served(w, "HTPR");
    restart_rs(rs);
    assert_next_served(w, ACE_GET, "RPHTPR");
    assert_next_served(w, ACE_PUT, "RTUR");
    ck_assert_uint_eq(rs->writes, 3);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start_rs, NULL);
    tcase_add_test(tests, the_timer_starts_at_the_first_acceptance);
    tcase_add_test(tests, reposts_do_not_restart_the_timer);
    tcase_add_test(tests, an_eviction_does_not_restart_the_timer);
    tcase_add_loop_test(tests, a_crowd_does_not_restart_the_timer, 1, 9);
    tcase_add_test(tests, an_update_does_not_restart_the_timer_of_either_token);
    tcase_add_test(tests, a_restart_ends_every_number_up_to_the_highest_accepted);
    tcase_add_test(tests, sequence_number_zero_is_remembered_too);
    tcase_add_test(tests, an_expiry_ends_the_lower_numbers_only);
    tcase_add_test(tests, the_earlier_of_exp_and_exi_counts);
    tcase_add_test(tests, writes_once_for_each_new_highest_number);
    tcase_add_test(tests, writes_nothing_for_a_token_with_exp);
    tcase_add_test(tests, stores_and_sends_nothing_before_the_write);
    tcase_add_test(tests, a_failed_write_refuses_the_token_and_starts_no_timer);
    tcase_add_test(tests, a_failed_write_leaves_the_rights_before_the_update);
    add_table(tests, reads_the_sequence_number_in_the_cti, ctis);
    add_table(tests, exi_is_an_unsigned_integer, spans);
    tcase_add_test(tests, with_no_timer_only_the_last_numbers_pass);
    tcase_add_test(tests, the_as_issues_exi_and_a_cti_in_place_of_exp);
    tcase_add_test(tests, the_client_gets_a_new_token_after_a_restart);
}

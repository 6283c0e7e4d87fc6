/* The resource server at packet level. */
#include "support_rs.h"

#define HINTS "{1: '" AS_URI "', 5: 'sensor'"

static test_rs *rs;

static void start_rs(void)
{
    rs = new_rs();
}

static ace_bytes get_temp(void)
{
    return request(ACE_GET, TEMP, text(""));
}

static ace_bytes unauthorized(const char *hints)
{
    return response(ACE_CODE(4, 1), ACE_CBOR " 20", encode(hints));
}

static void assert_unknown(ace_oscore *client)
{
    answer a = rs_answer(rs, seal_request(client, get_temp()).datagram);
    assert_bytes(a.datagram, unauthorized(HINTS "}"));
}

static void assert_reads(ace_oscore *client)
{
    ck_assert_uint_eq(ask(rs, client, ACE_GET, TEMP), ACE_CODE(2, 5));
}

START_TEST(answers_an_unprotected_request_with_hints)
{
    join(rs, holder(1));
    assert_bytes(rs_answer(rs, get_temp()).datagram, unauthorized(HINTS ", 9: 'read'}"));
    ck_assert_uint_eq(rs->served, 0);
}
END_TEST

START_TEST(answers_a_good_post_with_2_01)
{
    ace_bytes created = rs_post(rs, make_post(holder(1))).datagram;
    ace_bytes payload = parse(created).payload;
    assert_bytes(created, response(ACE_CODE(2, 1), ACE_CBOR, payload));
    ck_assert_uint_eq(content(field(payload, 42)).size, 8);
}
END_TEST

START_TEST(hands_over_the_inner_request_and_protects_the_response)
{
    ace_oscore *client = join(rs, (recipe){.scope = "'write'"});
    sealed sent = seal_request(client, request(ACE_PUT, TEMP "41'q'", text("22")));
    answer a = rs_answer(rs, sent.datagram);
    ck_assert(a.event.action == ACE_DO_SERVE && a.event.secured && a.event.request.code == ACE_PUT);
    assert_bytes(a.event.path, text("/temp"));
    assert_bytes(a.event.request.payload, text("22"));
    assert_bytes(in_clear(verify_response(client, sent.binding, a.datagram)),
                 response(ACE_CODE(2, 5), "", text(READING)));
}
END_TEST

static const struct {
    uint32_t method;
    const char *options;
    uint32_t code;
} accesses[] = {
    {ACE_GET, CONFIG_KEY, ACE_CODE(2, 5)},
    {ACE_DELETE, CONFIG_KEY, ACE_CODE(4, 5)},
    {ACE_GET, TEMP, ACE_CODE(4, 3)},
    {ACE_GET, "", ACE_CODE(4, 3)},
    {ACE_GET, "ba'config/key'", ACE_CODE(4, 3)},
    {ACE_GET, CONFIG_KEY "00", ACE_CODE(4, 3)},
    {ACE_GET, CONFIG_KEY "02'..' 02'..' 04'temp'", ACE_CODE(4, 3)},
    {ACE_GET, CONFIG_KEY "e0 0000", ACE_CODE(2, 5)}, /* option 280, elective */
    {ACE_GET, CONFIG_KEY "e0 0001", ACE_CODE(4, 2)}, /* option 281, critical */
};

START_TEST(decides_on_access_under_protection)
{
    ace_oscore *client = join(rs, (recipe){.scope = "'audit'"});
    ck_assert_uint_eq(ask(rs, client, accesses[_i].method, accesses[_i].options),
                      accesses[_i].code);
    ck_assert_uint_eq(rs->served, accesses[_i].code == ACE_CODE(2, 5));
}
END_TEST

START_TEST(a_path_too_long_to_hold_is_not_its_prefix)
{
    const char *options = format(TEMP "0d f2 %s", repeat("61", 255));
    ck_assert_uint_eq(ask(rs, join(rs, holder(1)), ACE_GET, options), ACE_CODE(4, 3));
}
END_TEST

/* RFC 8613 section 8.2, step 1. */
START_TEST(ignores_the_outer_code_and_path)
{
    ace_oscore *client = join(rs, holder(1));
    sealed sent = seal_request(client, request(ACE_GET, CONFIG_KEY, text("")));
    ace_message outer = parse(sent.datagram);
    const char *options = format("%s 24'temp'", spell(outer.options));
    answer a = rs_answer(rs, request(ACE_GET, options, outer.payload));
    ck_assert_uint_eq(verify_response(client, sent.binding, a.datagram).message.code,
                      ACE_CODE(4, 3));
}
END_TEST

START_TEST(refuses_forgeries_and_replays_without_protection)
{
    ace_bytes good = seal_request(join(rs, holder(1)), get_temp()).datagram;
    assert_bytes(rs_answer(rs, flipped(good, 8 * good.size - 1)).datagram, bare_refusal(4, 0));
    rs_answer(rs, good);
    assert_bytes(rs_answer(rs, good).datagram, bare_refusal(4, 1));
    ck_assert_uint_eq(rs->served, 1);
}
END_TEST

START_TEST(answers_4_01_without_protection_once_the_token_expires)
{
    ace_oscore *client = join(rs, holder(1));
    assert_reads(client);
    rs->now += LIFETIME - 1;
    assert_reads(client);
    rs->now++;
    assert_unknown(client);
}
END_TEST

START_TEST(sweeping_wipes_the_keys_of_expired_tokens_only)
{
    ace_oscore *brief = join(rs, (recipe){.exp = format("%d", NOW + 1)});
    ace_oscore *lasting = join(rs, holder(2));
    ck_assert(has_keys_of(rs, brief));
    ace_rs_sweep(&rs->server, NOW + 1);
    ck_assert(!has_keys_of(rs, brief));
    assert_unknown(brief);
    assert_reads(lasting);
}
END_TEST

START_TEST(responds_to_no_request_whose_token_has_gone)
{
    ace_message reading = {.code = ACE_CONTENT};
    ace_event event = rs_receive(rs, seal_request(join(rs, holder(1)), get_temp()).datagram).event;
    assert_status(ace_rs_respond(&rs->server, NOW + LIFETIME, event, reading, room(99)).status,
                  ACE_NO_TOKEN);
    ace_rs_drop(&rs->server.rs, event.slot);
    assert_reads(join(rs, holder(2)));
    assert_status(ace_rs_respond(&rs->server, NOW, event, reading, room(99)).status, ACE_NO_TOKEN);
}
END_TEST

START_TEST(a_repost_takes_over_at_its_first_verified_request)
{
    ace_oscore *old = join(rs, holder(1));
    assert_reads(old);
    ace_oscore *fresh = join(rs, holder(1));
    ace_bytes request = seal_request(fresh, get_temp()).datagram;
    rs_answer(rs, flipped(request, 8 * request.size - 1));
    assert_reads(old);
    assert_reads(fresh);
    assert_unknown(old);
}
END_TEST

START_TEST(an_overheard_exchange_cuts_off_nobody_and_replays_nothing)
{
    ace_oscore *client = join(rs, holder(1));
    ace_bytes overheard = seal_request(client, get_temp()).datagram;
    rs_answer(rs, overheard);
    for (int i = 0; i < 20; i++)
        assert_status(rs_post(rs, make_post(holder(1))).event.status, ACE_OK);
    assert_reads(client);
    restart_rs(rs);
    for (int i = 0; i < 20; i++) {
        rs_post(rs, make_post(holder(1)));
        rs_answer(rs, overheard);
    }
    ck_assert_uint_eq(rs->served, 2);
}
END_TEST

START_TEST(sends_no_2_01_for_a_token_that_it_cannot_store)
{
    ace_rs *table = &rs->server.rs;
    assert_status(ace_rs_init(table, &rs->config, 0, table->slots, rs->config.max_clients),
                  ACE_BAD_SETUP);
    assert_bytes(rs_post(rs, make_post(holder(1))).datagram, bare_refusal(5, 3));
}
END_TEST

START_TEST(answers_an_oversized_post_with_4_13)
{
    ace_bytes large_token = post_of(text(repeat("x", ACE_MAX_TOKEN + 1)));
    ace_message refusal = parse(rs_post(rs, large_token).datagram);
    ck_assert_uint_eq(refusal.code, ACE_CODE(4, 13));
    ck_assert_int_ge(ace_option_uint(refusal.options, 60), 1024);
    refusal = parse(rs_post(rs, text(repeat("x", ACE_MAX_MESSAGE + 1))).datagram);
    ck_assert_uint_eq(refusal.code, ACE_CODE(4, 13));
}
END_TEST

/* Each carries a good post. */
static const struct {
    uint32_t method;
    const char *options;
    uint32_t class_, detail;
} refusals[] = {
    {ACE_GET, AUTHZ_INFO THEN_ACE_CBOR, 4, 5},
    {ACE_PUT, AUTHZ_INFO THEN_ACE_CBOR, 4, 5},
    {ACE_DELETE, AUTHZ_INFO THEN_ACE_CBOR, 4, 5},
    {ACE_FETCH, AUTHZ_INFO THEN_ACE_CBOR, 4, 5},
    {ACE_POST, AUTHZ_INFO "10", 4, 15},
    {ACE_POST, AUTHZ_INFO THEN_ACE_CBOR "50", 4, 6},
    {ACE_POST, AUTHZ_INFO THEN_ACE_CBOR "51 13 01 13", 4, 2},
    {ACE_POST, AUTHZ_INFO THEN_ACE_CBOR "e0 0000", 4, 2},
    {ACE_POST, WELL_KNOWN_CORE, 4, 5},
    {ACE_GET, "d1 16'u'", 5, 5},
    {ACE_POST, "91 80", 4, 2},
    {ACE_POST, "90", 4, 2},
    {ACE_POST, "92 0900 02 0900", 4, 2},
};

START_TEST(refuses_with_the_standards_code)
{
    ace_bytes datagram = request(refusals[_i].method, refusals[_i].options, make_post(holder(1)));
    assert_bytes(rs_answer(rs, datagram).datagram,
                 bare_refusal(refusals[_i].class_, refusals[_i].detail));
}
END_TEST

START_TEST(is_discoverable)
{
    ace_bytes discovery = request(ACE_GET, WELL_KNOWN_CORE, text(""));
    assert_bytes(rs_answer(rs, discovery).datagram,
                 response(ACE_CODE(2, 5), "c1 28", text("</authz-info>;rt=\"ace.ai\"")));
    rs->config.links = text("</temp>");
    assert_bytes(parse(rs_answer(rs, discovery).datagram).payload, text("</temp>"));
}
END_TEST

/* RFC 7252 sections 4.2, 4.3 and 5.4.1: a datagram, and what is sent back. */
static const char *const messages[][2] = {
    {"51 02 1234 aa" WELL_KNOWN_CORE, "51 85 7777 aa d001"},
    {"40 00 1234", "70 00 1234"},
    {"40 45 1234", "70 00 1234"},
    {"40 e1 1234", "70 00 1234"},
    {"41 01 1234 aa ff", "70 00 1234"},
    {"49 01 1234", "70 00 1234"},
    {"50 01 1234 ff", ""},
    {"50 01 1234 e0 0000", ""},
    {"50 45 1234", ""},
    {"60 01 1234", ""},
    {"70 00 1234", ""},
    {"80 01 1234", ""},
    {"40 01 12", ""},
};

START_TEST(follows_the_message_layer)
{
    answer a = rs_answer(rs, unhex(messages[_i][0]));
    assert_bytes(a.datagram, unhex(messages[_i][1]));
    ck_assert_uint_eq(a.event.action, a.datagram.size > 0 ? ACE_DO_SEND : ACE_DO_NOTHING);
}
END_TEST

static ace_bytes mangled(ace_bytes datagram, uint64_t *seed)
{
    for (uint32_t flips = 1 + draw(seed, 3); flips > 0; flips--)
        datagram = flipped(datagram, draw(seed, 8 * datagram.size));
    return draw(seed, 4) == 0 ? prefix(datagram, draw(seed, datagram.size)) : datagram;
}

START_TEST(junk_changes_no_rights)
{
    ace_oscore *client = join(rs, holder(1));
    ace_bytes forged = make_post((recipe){.scope = "'write'", .key = OTHER_KEY});
    ace_bytes samples[] = {seal_request(client, get_temp()).datagram, get_temp(),
                           request(ACE_POST, AUTHZ_INFO THEN_ACE_CBOR, make_post(holder(1))),
                           request(ACE_POST, AUTHZ_INFO THEN_ACE_CBOR, forged)};
    rs_answer(rs, samples[0]);
    uint64_t seed = 1;
    for (unsigned i = 0; i < 2000; i++) {
        ace_bytes reply = rs_answer(rs, mangled(samples[i % COUNT(samples)], &seed)).datagram;
        ck_assert(reply.size == 0 || ace_coap_read(reply).status == ACE_OK);
    }
    ck_assert_uint_eq(rs->served, 1);
    assert_reads(client);
    ck_assert_uint_eq(ask(rs, client, ACE_PUT, TEMP), ACE_CODE(4, 5));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start_rs, NULL);
    tcase_add_test(tests, answers_an_unprotected_request_with_hints);
    tcase_add_test(tests, answers_a_good_post_with_2_01);
    tcase_add_test(tests, hands_over_the_inner_request_and_protects_the_response);
    add_table(tests, decides_on_access_under_protection, accesses);
    tcase_add_test(tests, a_path_too_long_to_hold_is_not_its_prefix);
    tcase_add_test(tests, ignores_the_outer_code_and_path);
    tcase_add_test(tests, refuses_forgeries_and_replays_without_protection);
    tcase_add_test(tests, answers_4_01_without_protection_once_the_token_expires);
    tcase_add_test(tests, sweeping_wipes_the_keys_of_expired_tokens_only);
    tcase_add_test(tests, responds_to_no_request_whose_token_has_gone);
    tcase_add_test(tests, a_repost_takes_over_at_its_first_verified_request);
    tcase_add_test(tests, an_overheard_exchange_cuts_off_nobody_and_replays_nothing);
    tcase_add_test(tests, sends_no_2_01_for_a_token_that_it_cannot_store);
    tcase_add_test(tests, answers_an_oversized_post_with_4_13);
    add_table(tests, refuses_with_the_standards_code, refusals);
    tcase_add_test(tests, is_discoverable);
    add_table(tests, follows_the_message_layer, messages);
    tcase_add_test(tests, junk_changes_no_rights);
}

/* The resource server at packet level, in the DTLS profile and in both at once (RFC 9202 sections
 * 3.2.2 to 4). */
#include "support_dtls.h"

static test_rs *rs;
static ace_pop_key psk;

static void start_rs(void)
{
    rs = with_dtls(new_rs());
    psk = symmetric_key(KID, PSK);
}

static uint32_t code_in(ace_dtls_session channel, uint32_t method, const char *options)
{
    return parse(record_answer(rs, channel, request(method, options, text("")))).code;
}

static uint32_t code_of(answer a)
{
    return parse(a.datagram).code;
}

static const char *const formats[] = {THEN_CWT, THEN_ACE_CBOR, ""};

START_TEST(takes_a_bare_token_as_cwt_ace_or_no_format)
{
    ace_bytes post =
        request(ACE_POST, format(AUTHZ_INFO "%s", formats[_i]), make_token(bound_to(psk)));
    ace_message created = parse(rs_answer(rs, post).datagram);
    ck_assert(created.code == ACE_CODE(2, 1) && created.payload.size == 0);
    ck_assert(knows(rs, psk));
}
END_TEST

static const char *const tags[] = {OMIT, "d0", "d83d d0"};

START_TEST(takes_it_with_or_without_tags)
{
    recipe r = bound_to(psk);
    r.tags = tags[_i];
    ck_assert_uint_eq(code_of(rs_answer(rs, upload_request(r))), ACE_CODE(2, 1));
}
END_TEST

START_TEST(takes_no_other_format_or_method)
{
    ace_bytes token = make_token(bound_to(psk));
    ck_assert_uint_eq(code_of(rs_answer(rs, request(ACE_POST, AUTHZ_INFO "10", token))),
                      ACE_CODE(4, 15));
    ck_assert_uint_eq(code_of(rs_answer(rs, request(ACE_PUT, AUTHZ_INFO THEN_CWT, token))),
                      ACE_CODE(4, 5));
    ck_assert_uint_eq(code_of(rs_answer(rs, request(ACE_POST, AUTHZ_INFO THEN_CWT, text("")))),
                      ACE_CODE(4, 0));
    ck_assert(!knows(rs, psk));
}
END_TEST

static const struct {
    recipe token;
    uint32_t code;
} refusals[] = {{{.key = OTHER_KEY}, ACE_CODE(4, 1)},
                {{.exp = "1"}, ACE_CODE(4, 1)},
                {{.aud = "'lamp'"}, ACE_CODE(4, 3)},
                {{.scope = "'fly'"}, ACE_CODE(4, 0)}};

START_TEST(a_refused_token_gets_its_code_and_keeps_the_session)
{
    ace_dtls_session channel = open_channel(rs, bound_to(psk), psk);
    recipe r = refusals[_i].token;
    r.cnf = cnf_of(psk);
    ck_assert_uint_eq(code_of(rs_answer(rs, upload_request(r))), refusals[_i].code);
    ck_assert_uint_eq(parse(record_answer(rs, channel, upload_request(r))).code, refusals[_i].code);
    ck_assert_str_eq(rights_of(rs, channel), "GET");
}
END_TEST

START_TEST(checks_every_request_and_keeps_the_session)
{
    ace_dtls_session channel = open_channel(rs, bound_to(psk), psk);
    ck_assert_uint_eq(code_in(channel, ACE_GET, CONFIG_KEY), ACE_CODE(4, 3));
    ck_assert_uint_eq(code_in(channel, ACE_PUT, TEMP), ACE_CODE(4, 5));
    ck_assert_uint_eq(code_in(channel, ACE_GET, TEMP "20"), ACE_CODE(4, 2));
    ck_assert_uint_eq(rs->served, 0);
    assert_bytes(record_answer(rs, channel, request(ACE_GET, TEMP, text(""))),
                 response(ACE_CODE(2, 5), "", text(READING)));
}
END_TEST

START_TEST(a_token_gives_nothing_outside_its_session)
{
    ace_dtls_session channel = open_channel(rs, bound_to(psk), psk);
    ck_assert_uint_eq(code_of(rs_answer(rs, request(ACE_GET, TEMP, text("")))), ACE_CODE(4, 1));
    ace_dtls_session others[] = {
        {0}, {ACE_NO_SLOT, channel.serial}, {channel.slot + 1, channel.serial}};
    for (size_t i = 0; i < COUNT(others); i++)
        ck_assert_uint_eq(code_in(others[i], ACE_GET, TEMP), ACE_CODE(4, 1));
}
END_TEST

START_TEST(after_expiry_a_request_gets_4_01_with_hints)
{
    ace_dtls_session channel = open_channel(rs, bound_to(psk), psk);
    rs->now += LIFETIME;
    ace_message refusal = parse(record_answer(rs, channel, request(ACE_GET, TEMP, text(""))));
    ck_assert_uint_eq(refusal.code, ACE_CODE(4, 1));
    assert_bytes(refusal.payload, cbor("{1: '" AS_URI "', 5: 'sensor', 9: 'read'}"));
    ck_assert(!remembers(rs, psk.key));
}
END_TEST

START_TEST(no_response_is_written_once_the_token_has_gone)
{
    ace_dtls_session channel = open_channel(rs, bound_to(psk), psk);
    ace_event event = record_receive(rs, channel, request(ACE_GET, TEMP, text(""))).event;
    ck_assert(event.action == ACE_DO_SERVE && event.dtls && event.secured);
    ace_message reading = {.code = ACE_CONTENT, .payload = text(READING)};
    ace_result sent = ace_rs_respond(&rs->server, NOW + LIFETIME, event, reading, room(99));
    ck_assert(sent.status != ACE_OK && sent.size == 0);
}
END_TEST

START_TEST(the_first_request_confirms_the_token)
{
    ace_dtls_session channel = select_psk(rs, make_token(bound_to(psk))).channel;
    ck_assert_uint_eq(code_in(channel, ACE_GET, TEMP), ACE_CODE(2, 5));
    rs->now += LIFETIME - 1;
    ck_assert_uint_eq(code_in(channel, ACE_GET, TEMP), ACE_CODE(2, 5));
}
END_TEST

/* With the second row, the update comes in the session. */
START_TEST(an_update_takes_effect_in_the_running_session)
{
    ace_dtls_session channel = open_channel(rs, bound_to(psk), psk);
    ace_bytes post = upload_request(reissued(bound_to_kid(KID), "'write'", 1));
    ace_bytes reply = _i ? record_answer(rs, channel, post) : rs_answer(rs, post).datagram;
    ck_assert_uint_eq(parse(reply).code, ACE_CODE(2, 1));
    ck_assert_uint_eq(code_in(channel, ACE_GET, TEMP), ACE_CODE(4, 5));
    ck_assert_uint_eq(code_in(channel, ACE_PUT, TEMP), ACE_CODE(2, 5));
}
END_TEST

START_TEST(a_session_gains_nothing_by_posting_the_token_of_another_key)
{
    ace_dtls_session channel = open_channel(rs, bound_to(psk), psk);
    recipe stolen = reissued(bound_to(symmetric_key("02", SECRET)), "'write'", 1);
    record_answer(rs, channel, upload_request(stolen));
    record_answer(rs, channel, upload_request(reissued(bound_to_kid("02"), "'write'", 2)));
    ck_assert_str_eq(rights_of(rs, channel), "GET");
}
END_TEST

START_TEST(only_posts_outside_a_session_count_against_the_rate)
{
    ace_dtls_session channel = open_channel(rs, bound_to(psk), psk);
    rs->config.token_rate = 1;
    ace_bytes post = upload_request(bound_to(psk));
    ck_assert_uint_eq(code_of(rs_answer(rs, post)), ACE_CODE(2, 1));
    ck_assert_uint_eq(code_of(rs_answer(rs, post)), ACE_CODE(4, 29));
    ck_assert_uint_eq(parse(record_answer(rs, channel, post)).code, ACE_CODE(2, 1));
}
END_TEST

START_TEST(an_aif_scope_names_paths_and_methods)
{
    recipe r = bound_to(psk);
    r.scope = format("<%s>", spell(cbor("[['/config/key', 8], ['/temp', 1]]")));
    ace_dtls_session channel = open_channel(rs, r, psk);
    ck_assert_uint_eq(code_in(channel, ACE_DELETE, CONFIG_KEY), ACE_CODE(2, 5));
    ck_assert_uint_eq(code_in(channel, ACE_GET, CONFIG_KEY), ACE_CODE(4, 5));
    ck_assert_uint_eq(code_in(channel, ACE_GET, TEMP), ACE_CODE(2, 5));
    ck_assert_uint_eq(code_in(channel, ACE_GET, TEMP "41'q'"), ACE_CODE(4, 3));
}
END_TEST

START_TEST(serves_both_profiles_at_once)
{
    ace_pop_key twin = symmetric_key("0001", SECRET);
    ace_oscore *client = join(rs, holder(1));
    ck_assert(is_served(rs, client, ACE_GET));
    ace_dtls_session channel = open_channel(rs, reissued(bound_to(twin), "'write'", 1), twin);
    ck_assert(is_served(rs, client, ACE_GET) && !is_served(rs, client, ACE_PUT));
    ck_assert_uint_eq(parse(post_update(rs, client, update_of(1, "'read write'", 2))).code,
                      ACE_CODE(2, 1));
    ck_assert_str_eq(rights_of(rs, channel), "PUT");
    assert_status(upload(rs, reissued(bound_to_kid("0001"), "'admin'", 3)), ACE_OK);
    ck_assert(is_served(rs, client, ACE_PUT));
}
END_TEST

START_TEST(an_oscore_token_gives_nothing_under_dtls)
{
    admission a = enrol(rs, holder(1));
    ck_assert_uint_eq(code_of(rs_answer(rs, upload_request(holder(1)))), ACE_CODE(4, 0));
    assert_status(select_psk(rs, make_token(holder(1))).status, ACE_BAD_CNF);
    assert_status(select_psk(rs, identity_of("0001")).status, ACE_NO_TOKEN);
    assert_status(upload(rs, update_of(1, "'write'", 1)), ACE_BAD_CNF);
    ace_dtls_session posing = {a.offer.slot, rs->server.rs.slots[a.offer.slot].serial};
    ck_assert_uint_eq(code_in(posing, ACE_GET, TEMP), ACE_CODE(4, 1));
}
END_TEST

START_TEST(a_dtls_token_gives_nothing_under_oscore)
{
    ck_assert_uint_eq(code_of(rs_post(rs, make_post(bound_to(psk)))), ACE_CODE(4, 0));
    ck_assert(!knows(rs, psk));
    ace_oscore *client = join(rs, holder(1));
    recipe marked = update_of(1, "'write'", 1);
    marked.more = "38: 1";
    ck_assert_uint_eq(parse(post_update(rs, client, marked)).code, ACE_CODE(4, 1));
    ck_assert(!is_served(rs, client, ACE_PUT));
}
END_TEST

START_TEST(no_recipient_id_leads_to_a_dtls_token)
{
    for (unsigned i = 0; i < rs->server.rs.capacity; i++)
        assert_status(upload(rs, bound_to(public_key(ACE_KEY_ED25519, i))), ACE_OK);
    unsigned found = 0;
    for (unsigned id = 0; id < 0x10000; id++) {
        const uint8_t bytes[] = {0, id / 256, id % 256};
        for (uint32_t size = 0; size <= sizeof bytes; size++) {
            ace_bytes tail = {bytes + sizeof bytes - size, size};
            found += ace_rs_find(&rs->server.rs, rs->now, tail) != ACE_NO_SLOT;
        }
    }
    ck_assert_uint_eq(found, 0);
}
END_TEST

START_TEST(a_session_carries_nothing_of_the_oscore_profile)
{
    ace_dtls_session channel = open_channel(rs, bound_to(psk), psk);
    ace_bytes post = request(ACE_POST, AUTHZ_INFO THEN_ACE_CBOR, make_post(holder(1)));
    ck_assert_uint_eq(parse(record_answer(rs, channel, post)).code, ACE_CODE(4, 0));
    sealed inner = seal_request(join(rs, holder(1)), request(ACE_GET, TEMP, text("")));
    ck_assert_uint_eq(parse(record_answer(rs, channel, inner.datagram)).code, ACE_CODE(4, 2));
}
END_TEST

START_TEST(a_slot_that_changes_profile_keeps_no_old_key)
{
    rs = with_dtls(new_rs_sized(1, 2));
    enrol(rs, (recipe){.cnf = "{4: {0: <09>, 2: <" OTHER_KEY ">}}"});
    ace_oscore *client = join(rs, holder(1));
    rs_answer(rs, upload_request(bound_to(psk)));
    ck_assert(knows(rs, psk) && !has_keys_of(rs, client) && !is_served(rs, client, ACE_GET));
    join(rs, holder(2));
    ck_assert(!knows(rs, psk) && !remembers(rs, psk.key));
}
END_TEST

START_TEST(a_server_without_keys_takes_no_bare_token)
{
    rs = new_rs();
    ck_assert_uint_eq(code_of(rs_answer(rs, upload_request(bound_to(psk)))), ACE_CODE(4, 15));
    ck_assert_uint_eq(code_of(rs_post(rs, make_token(bound_to(psk)))), ACE_CODE(4, 0));
    ck_assert_uint_eq(code_in((ace_dtls_session){0}, ACE_GET, TEMP), ACE_CODE(4, 1));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start_rs, NULL);
    add_table(tests, takes_a_bare_token_as_cwt_ace_or_no_format, formats);
    add_table(tests, takes_it_with_or_without_tags, tags);
    tcase_add_test(tests, takes_no_other_format_or_method);
    add_table(tests, a_refused_token_gets_its_code_and_keeps_the_session, refusals);
    tcase_add_test(tests, checks_every_request_and_keeps_the_session);
    tcase_add_test(tests, a_token_gives_nothing_outside_its_session);
    tcase_add_test(tests, after_expiry_a_request_gets_4_01_with_hints);
    tcase_add_test(tests, no_response_is_written_once_the_token_has_gone);
    tcase_add_test(tests, the_first_request_confirms_the_token);
    tcase_add_loop_test(tests, an_update_takes_effect_in_the_running_session, 0, 2);
    tcase_add_test(tests, a_session_gains_nothing_by_posting_the_token_of_another_key);
    tcase_add_test(tests, only_posts_outside_a_session_count_against_the_rate);
    tcase_add_test(tests, an_aif_scope_names_paths_and_methods);
    tcase_add_test(tests, serves_both_profiles_at_once);
    tcase_add_test(tests, an_oscore_token_gives_nothing_under_dtls);
    tcase_add_test(tests, a_dtls_token_gives_nothing_under_oscore);
    tcase_add_test(tests, no_recipient_id_leads_to_a_dtls_token);
    tcase_add_test(tests, a_session_carries_nothing_of_the_oscore_profile);
    tcase_add_test(tests, a_slot_that_changes_profile_keeps_no_old_key);
    tcase_add_test(tests, a_server_without_keys_takes_no_bare_token);
}

/* Introspection (RFC 9200 section 5.9) and the revocation list (RFC 9770) at the AS. */
#include "support_as.h"
#include "support_revocation.h"

#define INTROSPECT "ba'introspect'"
#define TRL "b6'revoke' 03'trl'"
#define INACTIVE "a1 0a f4"

static const ace_device sensor = {ACE_LITERAL("sensor"), false};
static const ace_device phone = {ACE_LITERAL("phone"), true};

static test_as *as;
static ace_issued issued;
static ace_token_record record;

static void issue_reference(void)
{
    as = new_as();
    as->policy.reference = true;
    issued = issue(as, cbor("{9: 'read'}"));
    assert_status(issued.status, ACE_OK);
    record = (ace_token_record){.found = true,
                                .expires = issued.expires,
                                .client_id = phone.name,
                                .audience = sensor.name,
                                .claims = issued.claims};
}

static ace_bytes question(void)
{
    return cbor("{33: 2, 11: <%s>}", spell(issued.token));
}

static ace_bytes answer_to(ace_device asker)
{
    ace_buffer out = room(ACE_MAX_MESSAGE);
    ace_introspection result = ace_as_introspect(asker, record, as->now, question(), out);
    assert_status(result.status, ACE_OK);
    assert_bytes(field(written(out, result.size), 10), hex("%s", result.active ? "f5" : "f4"));
    return written(out, result.size);
}

static ace_event receive(ace_bytes datagram)
{
    return ace_as_receive(as->context, FRESH_ID, datagram, unset(sizeof(ace_as_server_work)),
                          room(DATAGRAM_ROOM));
}

static ace_bytes reply(ace_event event, bool notification, ace_message message)
{
    ace_buffer out = room(DATAGRAM_ROOM);
    ace_result sent = ace_as_respond_other(as->context, event, notification, message, out);
    assert_status(sent.status, ACE_OK);
    return written(out, sent.size);
}

START_TEST(a_reference_is_short_and_new_each_time)
{
    ck_assert_uint_le(issued.token.size, 16);
    assert_bytes(content(field(issued.payload, 1)), issued.token);
    ck_assert(!same(issue(as, cbor("{}")).token, issued.token));
    ace_bytes secret = content(field(field(field(issued.payload, 8), 4), 2));
    ck_assert(!contains(secret, prefix(content(issued.token), 6)));
}
END_TEST

START_TEST(records_the_claims_of_a_cwt)
{
    as->policy.reference = false;
    issued = issue(as, cbor("{}"));
    assert_bytes(issued.claims, open_token(issued.token, TOKEN_KEY));
}
END_TEST

START_TEST(tells_the_claims_to_the_audience_and_the_client)
{
    ace_bytes said = answer_to(sensor);
    assert_bytes(said, cbor("{1: 'as.example', 3: 'sensor', 4: %d, 6: %d, 8: #%s, 9: 'read', "
                            "10: #f5}",
                            NOW + LIFETIME, NOW, spell(field(issued.payload, 8))));
    assert_bytes(field(answer_to(phone), 10), hex("f5"));
    test_rs *rs = new_rs();
    rs->config.introspection_rate = 1;
    assert_status(
        ace_rs_judge_answer(&rs->server.rs, NOW, false, post_of(issued.token), said).status,
        ACE_OK);
}
END_TEST

START_TEST(its_rfc9770_form_suits_an_rs_with_revocation)
{
    as->policy.reference = false;
    as->policy.rfc9770_form = true;
    test_rs *rs = with_revocation(new_rs(), 1);
    assert_status(judge_post(rs, post_of(issue(as, cbor("{}")).token)).status, ACE_OK);
}
END_TEST

START_TEST(says_only_inactive_of_an_unknown_expired_or_revoked_token)
{
    as->now = issued.expires - 1;
    assert_bytes(field(answer_to(sensor), 10), hex("f5"));
    record.found = _i != 0;
    record.revoked = _i == 1;
    as->now += _i == 2;
    assert_bytes(answer_to(sensor), hex(INACTIVE));
}
END_TEST

static const ace_device strangers[] = {{ACE_LITERAL("lamp"), false},  {ACE_LITERAL("tablet"), true},
                                       {ACE_LITERAL("sensor"), true}, {ACE_LITERAL("phone"), false},
                                       {ACE_LITERAL("senso"), false}, {ACE_LITERAL(""), true}};

START_TEST(forbids_others_with_no_payload)
{
    ace_buffer out = room(ACE_MAX_MESSAGE);
    ace_introspection result = ace_as_introspect(strangers[_i], record, NOW, question(), out);
    ck_assert_uint_eq(ace_status_code(result.status), ACE_CODE(4, 3));
    ck_assert_uint_eq(result.size + ace_error_write(result.status, false, out).size, 0);
}
END_TEST

static const char *const bad_questions[] = {
    "", "a0", "80", "a1 0b 40", "a1 0b 61 'x'", "a2 0b 4100 0b 4101", "a1 0b 4100 00"};

START_TEST(refuses_a_malformed_question)
{
    ace_bytes asked = unhex(bad_questions[_i]);
    ck_assert_uint_eq(ace_as_asked_token(asked).size, 0);
    assert_status(ace_as_introspect(sensor, record, NOW, asked, room(ACE_MAX_MESSAGE)).status,
                  ACE_INVALID_REQUEST);
}
END_TEST

START_TEST(gives_no_answer_from_a_damaged_record_or_in_part)
{
    ace_buffer small = room(answer_to(sensor).size - 1);
    assert_status(ace_as_introspect(sensor, record, NOW, question(), small).status, ACE_NO_ROOM);
    record.claims.size--;
    assert_status(ace_as_introspect(sensor, record, NOW, question(), room(ACE_MAX_MESSAGE)).status,
                  ACE_BAD_STATE);
}
END_TEST

START_TEST(writes_full_sets)
{
    const char *a = spell(hash_of(text("a"))), *b = spell(hash_of(text("b")));
    ace_buffer out = room(3 + 2 * 35);
    assert_bytes(written(out, ace_as_write_full_set(text(""), out).size), cbor("{0: []}"));
    assert_bytes(written(out, ace_as_write_full_set(hex("%s%s", a, b), out).size),
                 cbor("{0: [<%s>, <%s>]}", a, b));
    assert_status(ace_as_write_full_set(hex("%s%s", a, b), room(out.size - 1)).status, ACE_NO_ROOM);
    ck_assert_uint_ne(ace_as_write_full_set(hex("%s 01", a), out).status, ACE_OK);
}
END_TEST

START_TEST(writes_diff_sets_and_the_error)
{
    ace_bytes a = hash_of(text("a")), b = hash_of(text("b"));
    const ace_trl_update updates[] = {{.removed = a, .added = b}, {.added = a}};
    ace_buffer out = room(DATAGRAM_ROOM);
    assert_bytes(written(out, ace_as_write_diff_set(updates, 2, out).size),
                 cbor("{1: [[[<%s>], [<%s>]], [[], [<%s>]]]}", spell(a), spell(b), spell(a)));
    assert_bytes(written(out, ace_as_write_diff_set(updates, 0, out).size), cbor("{1: []}"));
    assert_bytes(written(out, ace_as_write_trl_error(out).size), cbor("{1: {0: 0}}"));
}
END_TEST

static const struct {
    const char *query;
    ace_trl_query read;
} queries[] = {
    {"", {ACE_OK, false, 0}},
    {"46'diff=0'", {ACE_OK, true, 0}},
    {"47'diff=12'", {ACE_OK, true, 12}},
    {"43'x=1' 06'diff=3'", {ACE_OK, true, 3}},
    {"47'diffs=3'", {ACE_OK, false, 0}},
    {"48'cursor=3'", {ACE_OK, false, 0}},
    {"44'diff'", {ACE_INVALID_REQUEST, true, 0}},
    {"45'diff='", {ACE_INVALID_REQUEST, true, 0}},
    {"47'diff=-1'", {ACE_INVALID_REQUEST, true, 0}},
    {"48'diff=1.5'", {ACE_INVALID_REQUEST, true, 0}},
};

static ace_trl_query read_query(const char *query)
{
    ace_bytes plain = request(ACE_GET, format(TRL "%s", query), text(""));
    ace_event event = receive(seal_request(as->client, plain).datagram);
    ck_assert_uint_eq(event.action, ACE_DO_LIST);
    return ace_as_trl_query(event);
}

START_TEST(reads_the_query)
{
    ace_trl_query read = read_query(queries[_i].query);
    assert_status(read.status, queries[_i].read.status);
    ck_assert(read.diff == queries[_i].read.diff && read.limit == queries[_i].read.limit);
}
END_TEST

enum { ABSENT = ACE_TRL_ABSENT, INVALID = ACE_TRL_INVALID };

static const struct {
    const char *query;
    ace_trl_request read;
} requests[] = {
    {"", {ABSENT, ABSENT, ABSENT}},
    {"48'cursor=3' 06'diff=0' 08'c.pmax=7'", {0, 3, 7}},
    {"49'cursors=3' 0a'c.pmax=0.5'", {ABSENT, ABSENT, INVALID}},
    {"46'cursor' 07'diff=+1'", {INVALID, INVALID, ABSENT}},
    {"4d0d'cursor=9223372036854775807'", {ABSENT, INT64_MAX, ABSENT}},
    {"4d0d'cursor=9223372036854775808' 0d0c'diff=18446744073709551617'",
     {INT64_MAX, INVALID, ABSENT}},
};

START_TEST(reads_a_request_with_a_cursor)
{
    ace_bytes plain = request(ACE_GET, format(TRL "%s", requests[_i].query), text(""));
    ace_trl_request read = ace_as_trl_request(receive(seal_request(as->client, plain).datagram));
    ck_assert_int_eq(read.diff, requests[_i].read.diff);
    ck_assert_int_eq(read.cursor, requests[_i].read.cursor);
    ck_assert_int_eq(read.period, requests[_i].read.period);
}
END_TEST

/* MAX_DIFF_BATCH is 3. The hashes are left out, so each payload ends with an empty set. */
static const struct {
    int64_t diff, cursor;
    ace_trl_span kept, sent;
    const char *payload;
} selections[] = {
    {ABSENT, ABSENT, {0, 0}, {0, 0}, "a2 02f6 0080"},
    {ABSENT, ABSENT, {2, 12}, {0, 12}, "a2 020b 0080"},
    {0, 5, {0, 0}, {0, 0}, "a3 02f6 03f4 0180"},
    {3, ABSENT, {2, 12}, {9, 12}, "a3 020b 03f4 0180"},
    {4, ABSENT, {2, 12}, {8, 11}, "a3 020a 03f5 0180"},
    {0, ABSENT, {2, 12}, {2, 5}, "a3 0204 03f5 0180"},
    {99, ABSENT, {2, 12}, {2, 5}, "a3 0204 03f5 0180"},
    {0, 0, {2, 12}, {12, 12}, "a3 02f6 03f5 0180"},
    {0, 1, {2, 12}, {2, 5}, "a3 0204 03f5 0180"},
    {5, 2, {2, 12}, {7, 10}, "a3 0209 03f5 0180"},
    {0, 8, {2, 12}, {9, 12}, "a3 020b 03f4 0180"},
    {0, 11, {2, 12}, {12, 12}, "a3 020b 03f4 0180"},
    {0, 12, {2, 12}, {0, 0}, "a101 a1 0002"},
    {ABSENT, INVALID, {2, 12}, {0, 0}, "a101 a1 0001"},
    {INVALID, INVALID, {2, 12}, {0, 0}, "a101 a1 0000"},
    {0, INVALID, {2, 12}, {0, 0}, "a101 a2 0000 010b"},
    {0, INVALID, {0, 0}, {0, 0}, "a101 a2 0000 01f6"},
};

START_TEST(selects_and_writes_as_section_9_says)
{
    ace_trl_request asked = {selections[_i].diff, selections[_i].cursor, ABSENT};
    ace_trl_answer answer = ace_as_trl_select(asked, selections[_i].kept, 3);
    ck_assert_int_eq(answer.span.first, selections[_i].sent.first);
    ck_assert_int_eq(answer.span.end, selections[_i].sent.end);
    ace_bytes expected = hex("%s", selections[_i].payload);
    ace_buffer out = room(expected.size);
    assert_bytes(written(out, ace_as_write_trl_answer(answer, text(""), NULL, 0, out).size),
                 expected);
    assert_status(ace_as_write_trl_answer(answer, text(""), NULL, 0, room(out.size - 1)).status,
                  ACE_NO_ROOM);
}
END_TEST

START_TEST(a_huge_limit_does_not_wrap)
{
    ck_assert_uint_ge(read_query("4d02'diff=4294967297'").limit, 1000);
}
END_TEST

static const struct {
    uint32_t method;
    const char *options;
    uint32_t code;
} refusals[] = {
    {ACE_GET, INTROSPECT, ACE_CODE(4, 5)},
    {ACE_POST, INTROSPECT "10", ACE_CODE(4, 15)},
    {ACE_POST, TRL, ACE_CODE(4, 5)},
    {ACE_DELETE, TRL, ACE_CODE(4, 5)},
    {ACE_GET, "b6'revoke'", ACE_CODE(4, 4)},
    {ACE_GET, TRL "e0 06f5", ACE_CODE(4, 2)}, /* an unknown critical option */
};

START_TEST(refuses_other_methods_formats_and_options)
{
    sealed sent =
        seal_request(as->client, request(refusals[_i].method, refusals[_i].options, text("")));
    ace_bytes refusal = as_answer(as, sent.datagram).datagram;
    ck_assert_uint_eq(parse(in_clear(verify_response(as->client, sent.binding, refusal))).code,
                      refusals[_i].code);
}
END_TEST

START_TEST(serves_neither_endpoint_unprotected)
{
    ace_bytes asked = request(ACE_POST, INTROSPECT THEN_ACE_CBOR, question());
    ck_assert_uint_eq(parse(as_answer(as, asked).datagram).code, ACE_CODE(4, 1));
    asked = request(ACE_GET, TRL, text(""));
    ck_assert_uint_eq(parse(as_answer(as, asked).datagram).code, ACE_CODE(4, 1));
}
END_TEST

START_TEST(answers_a_question_under_oscore_and_in_a_session)
{
    ace_bytes plain = request(ACE_POST, INTROSPECT THEN_ACE_CBOR, question());
    ace_message said = {.code = ACE_CREATED, .options = hex(ACE_CBOR), .payload = hex(INACTIVE)};
    ace_bytes expected = response(ACE_CREATED, ACE_CBOR, said.payload);
    sealed sent = seal_request(as->client, plain);
    ace_event event = receive(sent.datagram);
    ck_assert_uint_eq(event.action, ACE_DO_INTROSPECT);
    assert_bytes(ace_as_asked_token(event.request.payload), issued.token);
    assert_status(ace_as_respond_token(as->context, event, issued, room(DATAGRAM_ROOM)).status,
                  ACE_BAD_SETUP);
    assert_bytes(in_clear(verify_response(as->client, sent.binding, reply(event, false, said))),
                 expected);
    event = ace_as_receive_dtls(FRESH_ID, plain, unset(sizeof(ace_as_server_work)),
                                room(DATAGRAM_ROOM));
    assert_bytes(reply(event, false, said), expected);
}
END_TEST

START_TEST(each_notification_has_a_new_nonce)
{
    sealed sent = seal_request(as->client, request(ACE_GET, "60 56'revoke' 03'trl'", text("")));
    ace_event event = receive(sent.datagram);
    ace_message list = {
        .code = ACE_CONTENT, .id = 7, .options = hex("61 01"), .payload = cbor("{0: []}")};
    for (unsigned order = 0; order < 3; order++) {
        ace_verified heard =
            verify_response(as->client, sent.binding, reply(event, order > 0, list));
        assert_status(heard.status, ACE_OK);
        ck_assert_uint_eq(heard.order, order);
        ck_assert_uint_eq(heard.message.id, order > 0 ? 7 : 0x1234);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, issue_reference, NULL);
    tcase_add_test(tests, a_reference_is_short_and_new_each_time);
    tcase_add_test(tests, records_the_claims_of_a_cwt);
    tcase_add_test(tests, tells_the_claims_to_the_audience_and_the_client);
    tcase_add_test(tests, its_rfc9770_form_suits_an_rs_with_revocation);
    tcase_add_loop_test(tests, says_only_inactive_of_an_unknown_expired_or_revoked_token, 0, 3);
    add_table(tests, forbids_others_with_no_payload, strangers);
    add_table(tests, refuses_a_malformed_question, bad_questions);
    tcase_add_test(tests, gives_no_answer_from_a_damaged_record_or_in_part);
    tcase_add_test(tests, writes_full_sets);
    tcase_add_test(tests, writes_diff_sets_and_the_error);
    add_table(tests, reads_the_query, queries);
    add_table(tests, reads_a_request_with_a_cursor, requests);
    add_table(tests, selects_and_writes_as_section_9_says, selections);
    tcase_add_test(tests, a_huge_limit_does_not_wrap);
    add_table(tests, refuses_other_methods_formats_and_options, refusals);
    tcase_add_test(tests, serves_neither_endpoint_unprotected);
    tcase_add_test(tests, answers_a_question_under_oscore_and_in_a_session);
    tcase_add_test(tests, each_notification_has_a_new_nonce);
}

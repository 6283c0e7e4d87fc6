/* The workflow draft at the AS: uploads, series and problem details (sections 3.1 to 3.6, and 5). */
#include "support_revocation.h"
#include "support_workflow.h"

static test_as *as;

static void set_up(void)
{
    as = with_workflow(new_as());
}

static bool has(ace_bytes map, int key)
{
    return field(map, key).size > 0;
}

static ace_issued granted(ace_bytes request)
{
    ace_issued issued = issue(as, request);
    assert_status(issued.status, ACE_OK);
    return issued;
}

enum { OSCORE, OSCORE_UPDATE, FRESH_PSK, PSK_UPDATE, PUBLIC_KEY, SERIES_UPDATE, KINDS };

/* The parameters that ask for such a token. It readies the policy too. */
static const char *asking_for(int kind)
{
    if (kind == OSCORE || kind == FRESH_PSK)
        return kind == OSCORE ? "50: <" FIGURE_7_TO_RS ">" : "38: 1";
    if (kind == PUBLIC_KEY)
        return format("4: %s", cnf_of(own_key()));
    if (kind == SERIES_UPDATE) {
        as->policy.series_id = hex("5e");
        return format("4: %s, 55: <5e>", cnf_of(own_key()));
    }
    as->policy.key_id = hex("1d");
    as->policy.key_id_is_psk = kind == PSK_UPDATE;
    return "4: {3: <1d>}";
}

static void assert_plain_response(ace_issued issued)
{
    assert_bytes(content(field(issued.payload, 1)), issued.token);
    ck_assert(!has(issued.payload, TOKEN_HASH) && !has(issued.payload, FROM_RS));
}

static void assert_not_uploaded(ace_bytes request)
{
    ace_issued issued = granted(request);
    assert_plain_response(issued);
    ck_assert(issued.upload.size == 0 && !has(issued.payload, TOKEN_UPLOAD));
    assert_bytes(after_upload(request, issued, hex(FIGURE_7_FROM_RS)), issued.payload);
}

/* In the next three, the row gives the kind of token and the request's token_upload. */
#define ROW_REQUEST cbor("{48: %d, %s}", _i % 3, asking_for(_i / 3))

START_TEST(after_a_failed_upload_the_client_gets_the_token)
{
    ace_issued issued = granted(ROW_REQUEST);
    assert_plain_response(issued);
    assert_bytes(field(issued.payload, TOKEN_UPLOAD), encode("1"));
}
END_TEST

START_TEST(after_an_upload_the_client_gets_what_it_asked_for)
{
    ace_bytes request = ROW_REQUEST;
    ace_issued issued = granted(request);
    ace_bytes success = after_upload(request, issued, hex(FIGURE_7_FROM_RS));
    assert_bytes(field(success, TOKEN_UPLOAD), encode("0"));
    assert_bytes(field(success, 1), _i % 3 == 2 ? field(issued.payload, 1) : text(""));
    assert_bytes(field(success, TOKEN_HASH),
                 _i % 3 == 1 ? cbor("<%s>", spell(hash_of(issued.token))) : text(""));
    ck_assert(has(success, FROM_RS) == (_i / 3 == OSCORE));
    static const int unchanged[] = {2, 8, 9, 38, 41, TOKEN_SERIES_ID};
    for (size_t i = 0; i < COUNT(unchanged); i++)
        assert_bytes(field(success, unchanged[i]), field(issued.payload, unchanged[i]));
}
END_TEST

START_TEST(uploads_only_between_devices_registered_for_it)
{
    ace_bytes request = ROW_REQUEST;
    as->policy.reachable = false;
    assert_not_uploaded(request);
    as->policy.reachable = true;
    as->policy.workflow = false;
    if (_i / 3 == SERIES_UPDATE)
        assert_status(issue(as, request).status, ACE_INVALID_REQUEST);
    else
        assert_not_uploaded(request);
}
END_TEST

START_TEST(uploads_nothing_unasked)
{
    assert_not_uploaded(cbor("{%s}", _i == OSCORE ? "" : asking_for(_i)));
}
END_TEST

START_TEST(uploads_no_first_oscore_token_without_nonces)
{
    assert_not_uploaded(encode("{48: 0}"));
}
END_TEST

START_TEST(uploads_what_the_client_would_have_posted)
{
    ace_issued issued = granted(cbor("{48: 0, %s}", asking_for(_i)));
    ace_bytes expected[] = {post_of(issued.token), cbor("{1: <%s>}", spell(issued.token))};
    assert_bytes(issued.upload, _i <= OSCORE_UPDATE ? expected[_i] : issued.token);
}
END_TEST

START_TEST(answers_figure_7)
{
    as->policy.audience = text("tempSensor4711");
    as->policy.no_salt = true;
    ace_bytes request = encode("{5: 'tempSensor4711', 9: 'read', 48: 0, 50: <" FIGURE_7_TO_RS ">}");
    ace_issued issued = granted(request);
    ace_bytes cnf = field(open_token(issued.token, TOKEN_KEY), 8);
    ace_bytes answer = encode("{99: 'more', 44: <" ID2 ">, 42: <" NONCE2 ">}");
    assert_bytes(after_upload(request, issued, answer),
                 cbor("{2: 3600, 8: #%s, 38: 2, 48: 0, 51: <" FIGURE_7_FROM_RS ">}", spell(cnf)));
}
END_TEST

START_TEST(the_token_hash_ends_the_token_at_the_rs)
{
    test_rs *rs = with_revocation(with_dtls(new_rs()), 2);
    as->policy.rfc9770_form = true;
    ace_bytes request = cbor("{48: 1, %s}", asking_for(PUBLIC_KEY));
    ace_issued issued = granted(request);
    assert_status(upload_token(rs, issued.upload), ACE_OK);
    ace_bytes hash = field(after_upload(request, issued, text("")), TOKEN_HASH);
    ace_buffer list = room(99);
    ace_bytes full_set = written(list, ace_as_write_full_set(content(hash), list).size);
    assert_status(take_list(rs, full_set), ACE_OK);
    ck_assert(!knows(rs, own_key()));
}
END_TEST

static const char *const unusable_answers[] = {"#",
                                               "{}",
                                               "{42: <01>}",
                                               "{44: <01>}",
                                               "{42: 'n', 44: <01>}",
                                               "{42: <>, 44: <01>}",
                                               "{42: <01>, 44: <0102030405060708>}"};

START_TEST(an_unusable_answer_of_the_rs_is_a_failed_upload)
{
    ace_bytes request = cbor("{48: 0, %s}", asking_for(OSCORE));
    ace_issued issued = granted(request);
    assert_bytes(after_upload(request, issued, encode(unusable_answers[_i])), issued.payload);
}
END_TEST

START_TEST(a_success_that_does_not_fit_is_a_failed_upload)
{
    ace_bytes request = cbor("{48: 1, %s}", asking_for(OSCORE)), answer = hex(FIGURE_7_FROM_RS);
    ace_issued issued = granted(request);
    for (uint32_t size = after_upload(request, issued, answer).size; size-- > 0;)
        assert_bytes(ace_as_uploaded(request, issued.payload, answer, unset(sizeof(ace_as_work)),
                                     room(size)),
                     issued.payload);
}
END_TEST

static const char *const invalid[] = {
    "{48: 3}",
    "{48: -1}",
    "{48: #1bffffffffffffffff}",
    "{48: #1b0000000100000000}",
    "{48: '0'}",
    "{48: null}",
    "{48: 0, 48: 0}",
    ("{50: <" FIGURE_7_TO_RS ">}"),
    ("{38: 1, 50: <" FIGURE_7_TO_RS ">}"),
    "{48: 0, 50: {40: <01>, 43: <02>}}",
    "{48: 0, 50: <>}",
    "{48: 0, 50: <a1 1828 4101>}",
    "{48: 0, 50: <a1 182b 4101>}",
    "{48: 0, 50: <a2 1828 40 182b 4101>}",
    "{48: 0, 50: <a2 1828 4101 182b 48 0102030405060708>}",
    "{48: 0, 50: <a3 01 4100 1828 4101 182b 4102>}",
    ("{48: 0, 50: <" FIGURE_7_TO_RS "00>}"),
    "{55: 7}",
};

START_TEST(refuses_a_parameter_out_of_place_or_range)
{
    ace_issued issued = issue(as, encode(invalid[_i]));
    assert_status(issued.status, ACE_INVALID_REQUEST);
    ck_assert_uint_eq(issued.upload.size, 0);
}
END_TEST

START_TEST(relays_no_nonce_that_the_rs_could_not_take)
{
    for (uint32_t size = ACE_MAX_NONCE; size <= ACE_MAX_NONCE + 1; size++) {
        ace_bytes to_rs = cbor("{40: <%s>, 43: <>}", repeat("4e", size));
        assert_status(issue(as, cbor("{48: 0, 50: <%s>}", spell(to_rs))).status,
                      size > ACE_MAX_NONCE ? ACE_INVALID_REQUEST : ACE_OK);
    }
}
END_TEST

START_TEST(each_first_token_of_a_public_key_starts_a_series)
{
    ace_bytes request = cbor("{%s}", asking_for(PUBLIC_KEY));
    ace_issued first = granted(request), second = granted(request);
    ace_bytes id = field(first.payload, TOKEN_SERIES_ID);
    ck_assert_uint_ge(content(id).size, 8);
    assert_bytes(content(id), first.series_id);
    assert_bytes(field(open_token(first.token, TOKEN_KEY), SERIES_CLAIM), id);
    ck_assert(!same(first.series_id, second.series_id));
}
END_TEST

START_TEST(a_later_token_has_the_series_claim_and_the_whole_key)
{
    ace_bytes request = cbor("{%s}", asking_for(SERIES_UPDATE));
    assert_bytes(ace_as_series_id(request), hex("5e"));
    ace_issued issued = granted(request);
    ace_bytes claims = open_token(issued.token, TOKEN_KEY);
    assert_bytes(field(claims, SERIES_CLAIM), encode("<5e>"));
    assert_bytes(field(claims, 8), encode(cnf_of(own_key())));
    ck_assert(!has(issued.payload, TOKEN_SERIES_ID));
}
END_TEST

START_TEST(marks_the_upload_of_a_dtls_update_and_no_other)
{
    ace_issued issued = granted(cbor("{48: 0, %s}", asking_for(_i)));
    ck_assert(issued.updated_rights == (_i == PSK_UPDATE || _i == SERIES_UPDATE));
}
END_TEST

START_TEST(continues_only_a_series_in_its_records)
{
    ace_bytes request = cbor("{%s}", asking_for(SERIES_UPDATE));
    as->policy.series_id = _i == 0 ? text("") : hex("5e00");
    assert_status(issue(as, request).status, ACE_INVALID_REQUEST);
    assert_status(issue(as, cbor("{%s, 55: <>}", asking_for(PUBLIC_KEY))).status,
                  ACE_INVALID_REQUEST);
}
END_TEST

START_TEST(has_no_series_id_where_the_profile_names_the_series)
{
    const char *parameters = asking_for(_i);
    ace_issued issued = granted(cbor("{48: 0, %s}", parameters));
    ck_assert(!has(issued.payload, TOKEN_SERIES_ID) && !has(issued.claims, SERIES_CLAIM));
    as->policy.series_id = hex("5e");
    assert_status(issue(as, cbor("{48: 0, %s, 55: <5e>}", parameters)).status, ACE_INVALID_REQUEST);
}
END_TEST

START_TEST(gives_no_series_id_to_other_clients)
{
    as->policy.workflow = false;
    ace_issued issued = granted(cbor("{%s}", asking_for(PUBLIC_KEY)));
    ck_assert(!has(issued.payload, TOKEN_SERIES_ID) && !has(issued.claims, SERIES_CLAIM));
}
END_TEST

static const struct {
    const char *request;
    int code;
} errors[] = {{"{48: 3}", 1},      {"{24: 'other'}", 2},         {"{33: 0}", 5},
              {"{9: 'admin'}", 6}, {"{4: {3: <00>}, 38: 1}", 7}, {"{38: 9}", 8}};

START_TEST(writes_problem_details_to_workflow_clients_only)
{
    ace_bytes post = request(ACE_POST, TOKEN_PATH THEN_ACE_CBOR, encode(errors[_i].request));
    int code = errors[_i].code;
    uint32_t status = code == 2 ? ACE_CODE(4, 1) : ACE_CODE(4, 0);
    assert_bytes(as_record_answer(as, post),
                 response(status, PROBLEM_DETAILS, cbor("{2: {0: %d}}", code)));
    as->policy.workflow = false;
    assert_bytes(as_record_answer(as, post), response(status, ACE_CBOR, cbor("{30: %d}", code)));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, NULL);
    tcase_add_loop_test(tests, after_a_failed_upload_the_client_gets_the_token, 0, 3 * KINDS);
    tcase_add_loop_test(tests, after_an_upload_the_client_gets_what_it_asked_for, 0, 3 * KINDS);
    tcase_add_loop_test(tests, uploads_only_between_devices_registered_for_it, 0, 3 * KINDS);
    tcase_add_loop_test(tests, uploads_nothing_unasked, 0, KINDS);
    tcase_add_loop_test(tests, marks_the_upload_of_a_dtls_update_and_no_other, 0, KINDS);
    tcase_add_test(tests, uploads_no_first_oscore_token_without_nonces);
    tcase_add_loop_test(tests, uploads_what_the_client_would_have_posted, 0, KINDS);
    tcase_add_test(tests, answers_figure_7);
    tcase_add_test(tests, the_token_hash_ends_the_token_at_the_rs);
    add_table(tests, an_unusable_answer_of_the_rs_is_a_failed_upload, unusable_answers);
    tcase_add_test(tests, a_success_that_does_not_fit_is_a_failed_upload);
    add_table(tests, refuses_a_parameter_out_of_place_or_range, invalid);
    tcase_add_test(tests, relays_no_nonce_that_the_rs_could_not_take);
    tcase_add_test(tests, each_first_token_of_a_public_key_starts_a_series);
    tcase_add_test(tests, a_later_token_has_the_series_claim_and_the_whole_key);
    tcase_add_loop_test(tests, continues_only_a_series_in_its_records, 0, 2);
    tcase_add_loop_test(tests, has_no_series_id_where_the_profile_names_the_series, 0, PUBLIC_KEY);
    tcase_add_test(tests, gives_no_series_id_to_other_clients);
    add_table(tests, writes_problem_details_to_workflow_clients_only, errors);
}

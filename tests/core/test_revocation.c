/* Token hashes, and revoked tokens at the resource server (RFC 9770 sections 3, 4 and 11.1). */
#include "support_revocation.h"

#define FIGURE_3_TOKEN                                                                             \
    "d83dd0835820a3010a044c53796d6d6574726963313238054d99a0d7846e762c49ffe8a63e0ba05858b918"       \
    "a11fd81e438b7f973d9e2e119bcb22424ba0f38a80f27562f400ee1d0d6c0fdb559c02421fd384fc2ebe22"       \
    "d7071378b0ea7428fff157444d45f7e6afcda1aae5f6495830c58627087fc5b4974f319a8707a635dd643b"
#define FIGURE_3_HASH "011a06427bcbe5d29385202b8255820b8370ae481065a1e94017c0185bfbd51707"

static test_rs *rs;

static void start_rs(void)
{
    rs = with_revocation(with_dtls(new_rs()), 3);
}

static ace_bytes core_hash(ace_bytes token)
{
    ace_buffer hash = room(ACE_TOKEN_HASH_SIZE);
    assert_status(ace_token_hash(token, hash.data), ACE_OK);
    return written(hash, hash.size);
}

static ace_bytes token_of(unsigned number)
{
    return make_token(hashable(holder(number)));
}

static ace_status verdict_on(ace_bytes token)
{
    return judge_post(rs, post_of(token)).status;
}

static ace_pop_key psk(void)
{
    return symmetric_key(KID, PSK);
}

START_TEST(hashes_the_token_of_figure_3)
{
    assert_bytes(core_hash(hex(FIGURE_3_TOKEN)), hex(FIGURE_3_HASH));
}
END_TEST

START_TEST(hashes_tokens_of_every_size)
{
    uint64_t seed = 9770;
    ace_buffer bytes = room(ACE_MAX_TOKEN + 1);
    for (uint32_t i = 0; i < bytes.size; i++)
        bytes.data[i] = draw(&seed, 256);
    for (uint32_t size = 1; size <= ACE_MAX_TOKEN; size++)
        ck_assert(same(core_hash(written(bytes, size)), hash_of(written(bytes, size))));
    assert_status(ace_token_hash(written(bytes, bytes.size), room(ACE_TOKEN_HASH_SIZE).data),
                  ACE_TOO_LARGE);
}
END_TEST

START_TEST(ends_every_context_of_the_token_and_no_other)
{
    ace_oscore *other = join(rs, hashable(holder(2)));
    ace_oscore *working = join(rs, hashable(holder(1)));
    ck_assert(is_served(rs, working, ACE_GET));
    ace_oscore *pending = join(rs, hashable(holder(1)));
    revoke_token(rs, token_of(1));
    ck_assert(!has_keys_of(rs, working) && !has_keys_of(rs, pending));
    ck_assert(!is_served(rs, working, ACE_GET) && !is_served(rs, pending, ACE_GET));
    ck_assert(is_served(rs, other, ACE_GET));
    assert_bytes(rs_post(rs, post_of(token_of(1))).datagram, bare_refusal(4, 1));
}
END_TEST

START_TEST(ends_a_dtls_session_and_forgets_its_key)
{
    recipe r = hashable(bound_to(psk()));
    ace_dtls_session channel = open_channel(rs, r, psk());
    revoke_token(rs, make_token(r));
    ck_assert(!is_open(rs, channel) && !knows(rs, psk()) && !remembers(rs, hex(PSK)));
    assert_status(upload(rs, r), ACE_REVOKED);
    assert_status(select_psk(rs, make_token(r)).status, ACE_REVOKED);
}
END_TEST

START_TEST(a_new_token_for_a_public_key_revives_no_session)
{
    ace_pop_key key = public_key(ACE_KEY_P256, 1);
    recipe r = hashable(bound_to(key));
    ace_dtls_session old = open_channel(rs, r, key);
    revoke_token(rs, make_token(r));
    ck_assert(!knows(rs, key));
    ace_dtls_session fresh = open_channel(rs, reissued(r, "'write'", 1), key);
    ck_assert_str_eq(rights_of(rs, fresh), "PUT");
    ck_assert_str_eq(rights_of(rs, old), "");
}
END_TEST

START_TEST(ends_an_observation)
{
    sealed sent =
        seal_request(join(rs, hashable(holder(1))), request(ACE_GET, "60 54'temp'", text("")));
    ace_observer observer = ace_rs_observer(rs_answer(rs, sent.datagram).event);
    assert_status(ace_rs_may_notify(&rs->server, rs->now, observer), ACE_OK);
    revoke_token(rs, token_of(1));
    ace_buffer out = room(DATAGRAM_ROOM);
    ace_message news = {.code = ACE_CONTENT, .payload = text(READING)};
    ace_result last = ace_rs_notify(&rs->server, rs->now, observer, news, out);
    assert_status(last.status, ACE_NO_TOKEN);
    ck_assert_uint_eq(parse(written(out, last.size)).code, ACE_CODE(4, 1));
}
END_TEST

START_TEST(refuses_a_revoked_update_and_keeps_the_rights)
{
    admission a = enrol(rs, hashable(holder(1)));
    recipe wider = hashable(update_of(1, "'read write'", 1));
    revoke_token(rs, make_token(wider));
    assert_status(update(rs, a, wider), ACE_REVOKED);
    assert_status(authorize(rs, a, ACE_GET, "/temp"), ACE_OK);
    assert_status(authorize(rs, a, ACE_PUT, "/temp"), ACE_WRONG_METHOD);
}
END_TEST

START_TEST(a_context_depends_on_its_latest_token)
{
    admission a = enrol(rs, hashable(holder(1)));
    recipe wider = hashable(update_of(1, "'read write'", 1));
    assert_status(update(rs, a, wider), ACE_OK);
    revoke_token(rs, token_of(1));
    assert_status(authorize(rs, a, ACE_PUT, "/temp"), ACE_OK);
    revoke_token(rs, make_token(wider));
    assert_status(authorize(rs, a, ACE_GET, "/temp"), ACE_NO_TOKEN);
}
END_TEST

START_TEST(a_session_depends_on_its_latest_token)
{
    ace_dtls_session channel = open_channel(rs, hashable(bound_to(psk())), psk());
    recipe wider = hashable(reissued(bound_to_kid(KID), "'read write'", 1));
    assert_status(upload(rs, wider), ACE_OK);
    revoke_token(rs, make_token(wider));
    ck_assert(!is_open(rs, channel));
}
END_TEST

START_TEST(stores_no_token_that_was_revoked_after_its_verdict)
{
    ace_rs_work *work = unset(sizeof *work);
    ace_verdict verdict = ace_rs_judge(&rs->server.rs, rs->now, post_of(token_of(1)), work);
    ace_offer offer = ace_rs_offer(&rs->server.rs, rs->now, verdict, work, room(DATAGRAM_ROOM));
    assert_status(offer.status, ACE_OK);
    revoke_token(rs, token_of(1));
    assert_status(ace_rs_store(&rs->server.rs, rs->now, offer), ACE_REVOKED);
}
END_TEST

START_TEST(revocation_ranks_after_the_issuer_and_before_the_audience)
{
    recipe foreign = hashable((recipe){.iss = "'other'"});
    recipe misdirected = hashable((recipe){.aud = "'lamp'"});
    revoke_token(rs, make_token(foreign));
    revoke_token(rs, make_token(misdirected));
    assert_status(judge(rs, foreign).status, ACE_WRONG_ISSUER);
    assert_status(judge(rs, misdirected).status, ACE_REVOKED);
}
END_TEST

/* Encodings of one COSE object. An empty field keeps the shortest form. */
typedef struct {
    const char *tags, *array, *header_head, *unprotected, *content_head, *end;
} recoding;

static const recoding recodings[] = {
    {.tags = " "},
    {.tags = "d0"},
    {.tags = "d83d"},
    {.tags = "d9003d d0"},
    {.tags = "d83d d810"},
    {.tags = "db000000000000003d"},
    {.tags = "d9003d"}, /* as long as the two right tags */
    {.tags = "d90010"},
    {.tags = "d0", .unprotected = "a1 0000"},
    {.tags = "d83d", .array = "9803"},
    {.array = "9803"},
    {.array = "9f", .end = "ff"},
    {.header_head = "58"},
    {.header_head = "59"},
    {.unprotected = "b800"},
    {.unprotected = "bfff"},
    {.unprotected = "a1 04 40"},
    {.unprotected = "a1 1863 00"},
    {.content_head = "59"},
    {.content_head = "5a"},
};

static const char *string_of(ace_bytes string, const char *head)
{
    ace_bytes bytes = content(string);
    if (!head)
        return spell(string);
    uint32_t digits = head[1] == '8' ? 2 : head[1] == '9' ? 4 : 8;
    return format("%.2s%0*x %s", head, (int)digits, bytes.size, spell(bytes));
}

static ace_bytes recode(ace_bytes token, recoding how)
{
    ace_bytes array = {token.data + 3, token.size - 3};
    return hex("%s %s %s %s %s %s", how.tags ? how.tags : "d83d d0", how.array ? how.array : "83",
               string_of(element(array, 0), how.header_head),
               how.unprotected ? how.unprotected : "a0",
               string_of(element(array, 2), how.content_head), how.end ? how.end : "");
}

START_TEST(refuses_another_encoding_that_would_otherwise_pass)
{
    ace_bytes oscore = recode(token_of(1), recodings[_i]);
    ace_bytes dtls = recode(make_token(hashable(bound_to(psk()))), recodings[_i]);
    assert_bytes(recode(token_of(1), (recoding){0}), token_of(1));
    assert_status(judge_post(new_rs(), post_of(oscore)).status, ACE_OK);
    assert_status(verdict_on(oscore), ACE_RECODED);
    assert_status(upload_token(rs, dtls), ACE_RECODED);
    assert_status(select_psk(rs, dtls).status, ACE_RECODED);

    admission a = enrol(rs, hashable(holder(1)));
    ace_bytes wider = recode(make_token(hashable(update_of(1, "'write'", 1))), recodings[_i]);
    ace_verdict verdict = ace_rs_judge_update(
        &rs->server.rs, rs->now, cbor("{1: <%s>}", spell(wider)), unset(sizeof(ace_rs_work)));
    assert_status(ace_rs_update(&rs->server.rs, rs->now, a.offer.slot, verdict), ACE_RECODED);
}
END_TEST

static const recoding malformed[] = {
    {.tags = "d83d d83d d0"},     {.tags = "d9d9f7 d83d d0"},   {.tags = "d0 d83d"},
    {.tags = "d83d d1"},          {.tags = "d83d d2"},          {.end = "00"},
    {.array = "84", .end = "40"}, {.array = "84", .end = "f6"}, {.unprotected = "80"},
};

START_TEST(refuses_other_tags_and_additions)
{
    ace_status status = verdict_on(recode(token_of(1), malformed[_i]));
    ck_assert(status == ACE_NOT_A_TOKEN || status == ACE_BAD_PROTECTION);
}
END_TEST

static recipe readable(int32_t alg)
{
    recipe r = bound_to(public_key(ACE_KEY_P256, 1));
    r.alg = alg;
    r.key = LONG_KEY;
    r.tags = alg == ACE_ES256 ? "d83d d2" : "d83d d1";
    return r;
}

START_TEST(no_flipped_bit_revives_a_token)
{
    recipe r = _i == 0 ? hashable(bound_to(psk())) : readable(ACE_HMAC_256_64);
    trust(rs, readable(ACE_HMAC_256_64));
    ace_bytes token = make_token(r);
    assert_status(upload_token(rs, token), ACE_OK);
    revoke_token(rs, token);
    for (uint32_t bit = 0; bit < 8 * token.size; bit++)
        ck_assert_uint_ne(upload_token(rs, flipped(token, bit)), ACE_OK);
}
END_TEST

/* The signature (r, n - s), which verifies whenever (r, s) does. */
static ace_bytes with_negated_s(ace_bytes token)
{
    ace_bytes order = hex("ffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551");
    const uint8_t *s = token.data + token.size - order.size;
    ace_buffer negated = room(order.size);
    for (int i = (int)order.size - 1, borrow = 0; i >= 0; i--) {
        int digit = order.data[i] - s[i] - borrow;
        negated.data[i] = (uint8_t)digit;
        borrow = digit < 0;
    }
    return hex("%s%s", spell(prefix(token, token.size - order.size)),
               spell(written(negated, negated.size)));
}

/* Each row is another token, so that the signer gives either s. */
START_TEST(either_twin_of_a_signed_token_is_taken_and_revoked)
{
    recipe r = reissued(readable(ACE_ES256), "'read'", _i / 2);
    ace_bytes token = make_token(r), twin = with_negated_s(token);
    trust(rs, r);
    assert_status(upload_token(rs, twin), ACE_OK);
    assert_status(upload_token(rs, token), ACE_OK);
    revoke_token(rs, token_of(1));
    ck_assert(knows(rs, public_key(ACE_KEY_P256, 1)));
    revoke_token(rs, _i % 2 ? token : twin);
    ck_assert(!knows(rs, public_key(ACE_KEY_P256, 1)));
    assert_status(upload_token(rs, token), ACE_REVOKED);
    assert_status(upload_token(rs, twin), ACE_REVOKED);
    assert_status(upload(rs, reissued(r, "'read'", 100)), ACE_OK);
}
END_TEST

START_TEST(an_indexed_room_finds_either_twin)
{
    with_revocation(rs, 16 * ACE_REVOKED_BUCKET)->config.revoked_indexed = true;
    recipe r = reissued(readable(ACE_ES256), "'read'", _i);
    trust(rs, r);
    revoke_token(rs, make_token(r));
    assert_status(upload(rs, r), ACE_REVOKED);
    assert_status(upload_token(rs, with_negated_s(make_token(r))), ACE_REVOKED);
}
END_TEST

START_TEST(accepts_the_hashed_form_at_every_size)
{
    for (uint32_t size = 150; size < 220; size++) {
        recipe r = hashable((recipe){.more = format("99: <%s>", repeat("00", size))});
        assert_status(judge(rs, r).status, ACE_OK);
    }
}
END_TEST

START_TEST(a_list_longer_than_the_room_still_ends_every_token)
{
    admission a = enrol(rs, hashable(holder(1)));
    const char *set = "";
    for (unsigned number = 1; number <= 30; number++)
        set = format("%s<%s>, ", set, spell(hash_of(token_of(number))));
    assert_status(take_list(rs, cbor("{0: [%s]}", set)), ACE_OK);
    ck_assert(!is_held(rs, a));
    assert_status(verdict_on(token_of(30)), ACE_REVOKED);
}
END_TEST

START_TEST(keeps_a_hash_that_leaves_the_list_also_over_a_restart)
{
    assert_status(take_list(rs, hex("a2 0207 00 9f 5821%s ff", spell(hash_of(token_of(1))))),
                  ACE_OK);
    assert_status(take_list(rs, cbor("{0: []}")), ACE_OK);
    restart_rs(rs);
    assert_status(verdict_on(token_of(1)), ACE_REVOKED);
}
END_TEST

static const char *const bad_lists[] = {
    "",         "80",          "a0",          "a1 01 80",      "a1 00 40",
    "a1 00 81", "a1 00 81 01", "a1 00 80 00", "a2 00 80 00 80"};

START_TEST(draws_no_conclusion_from_a_malformed_list)
{
    admission a = enrol(rs, hashable(holder(1)));
    assert_status(take_list(rs, unhex(bad_lists[_i])), ACE_BAD_RESPONSE);
    ck_assert(is_held(rs, a));
}
END_TEST

START_TEST(an_unknown_kind_of_hash_hides_no_other)
{
    const char *digest = spell(hash_of(token_of(1))) + 2;
    ace_bytes list = cbor("{0: [<02%s>, <01>, <>, <%s>]}", digest, spell(hash_of(token_of(2))));
    assert_status(take_list(rs, list), ACE_BAD_RESPONSE);
    assert_status(verdict_on(token_of(1)), ACE_OK);
    assert_status(verdict_on(token_of(2)), ACE_REVOKED);
}
END_TEST

START_TEST(without_room_nothing_is_revoked)
{
    test_rs *plain = new_rs();
    ck_assert_int_eq(ace_rs_revoke(&plain->server.rs, hash_of(token_of(1))), 0);
    assert_status(judge(plain, hashable(holder(1))).status, ACE_OK);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start_rs, NULL);
    tcase_add_test(tests, hashes_the_token_of_figure_3);
    tcase_add_test(tests, hashes_tokens_of_every_size);
    tcase_add_test(tests, ends_every_context_of_the_token_and_no_other);
    tcase_add_test(tests, ends_a_dtls_session_and_forgets_its_key);
    tcase_add_test(tests, a_new_token_for_a_public_key_revives_no_session);
    tcase_add_test(tests, ends_an_observation);
    tcase_add_test(tests, refuses_a_revoked_update_and_keeps_the_rights);
    tcase_add_test(tests, a_context_depends_on_its_latest_token);
    tcase_add_test(tests, a_session_depends_on_its_latest_token);
    tcase_add_test(tests, stores_no_token_that_was_revoked_after_its_verdict);
    tcase_add_test(tests, revocation_ranks_after_the_issuer_and_before_the_audience);
    add_table(tests, refuses_another_encoding_that_would_otherwise_pass, recodings);
    add_table(tests, refuses_other_tags_and_additions, malformed);
    tcase_add_loop_test(tests, no_flipped_bit_revives_a_token, 0, 2);
    tcase_add_loop_test(tests, either_twin_of_a_signed_token_is_taken_and_revoked, 0, 12);
    tcase_add_loop_test(tests, an_indexed_room_finds_either_twin, 0, 4);
    tcase_add_test(tests, accepts_the_hashed_form_at_every_size);
    tcase_add_test(tests, a_list_longer_than_the_room_still_ends_every_token);
    tcase_add_test(tests, keeps_a_hash_that_leaves_the_list_also_over_a_restart);
    add_table(tests, draws_no_conclusion_from_a_malformed_list, bad_lists);
    tcase_add_test(tests, an_unknown_kind_of_hash_hides_no_other);
    tcase_add_test(tests, without_room_nothing_is_revoked);
}

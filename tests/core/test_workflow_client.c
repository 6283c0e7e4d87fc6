/* The workflow draft at the client's rule level: requests, the response table, series and errors. */
#include "support_workflow.h"

#define MATERIAL "8: {4: {0: <01>, 2: <" SECRET ">}}"

enum { OSCORE, DTLS_PSK, DTLS_PUBLIC, MODES };

static ace_client_config config_for(int mode, uint32_t upload)
{
    return (ace_client_config){.dtls = mode != OSCORE,
                               .key = mode == DTLS_PUBLIC ? own_key() : (ace_pop_key){0},
                               .upload = upload};
}

static const char *keys_for(int mode)
{
    if (mode == DTLS_PUBLIC)
        return format("41: %s", cnf_of(public_key(ACE_KEY_P256, 2)));
    return mode == OSCORE ? MATERIAL : format("8: %s", cnf_of(symmetric_key(KID, PSK)));
}

static ace_bytes done(ace_result result, ace_buffer out)
{
    assert_status(result.status, ACE_OK);
    return written(out, result.size);
}

START_TEST(asks_as_in_figure_7)
{
    ace_client_config config = {
        .audience = text("tempSensor4711"), .scope = text("read"), .upload = ACE_UPLOAD_ONLY};
    ace_buffer out = room(99);
    assert_bytes(done(ace_client_write_relayed(config, text(""), hex(NONCE1), hex(ID1), out), out),
                 encode("{5: 'tempSensor4711', 9: 'read', 48: 0, 50: <" FIGURE_7_TO_RS ">}"));
}
END_TEST

START_TEST(derives_its_context_from_figure_7)
{
    ace_client_config config = config_for(OSCORE, ACE_UPLOAD_ONLY);
    ace_grant grant = ace_client_read_grant(
        config, encode("{48: 0, 51: <" FIGURE_7_FROM_RS ">, 38: 2, 2: 3600, " MATERIAL "}"));
    assert_status(grant.status, ACE_OK);
    ck_assert(grant.uploaded && grant.token.size == 0);
    ace_agreement agreed = ace_client_agree(config, grant.material, hex(NONCE1), hex(ID1),
                                            grant.from_rs, room(ACE_MAX_MASTER_SALT).data);
    assert_status(agreed.status, ACE_OK);
    assert_bytes(agreed.keying.master_salt, hex("40 48" NONCE1 "48" NONCE2));
    assert_bytes(agreed.keying.sender_id, hex(ID2));
}
END_TEST

START_TEST(asks_for_an_upload_as_configured)
{
    ace_client_config config = config_for(DTLS_PSK, _i);
    const char *upload = _i == ACE_UPLOAD_OFF ? "" : format("48: %d", _i - 1);
    ace_buffer out = room(99);
    assert_bytes(done(ace_client_write_request(config, text(""), out), out), cbor("{%s}", upload));
    assert_bytes(done(ace_client_write_update(config, text(""), hex("1d"), out), out),
                 cbor("{4: {3: <1d>}, %s}", upload));
}
END_TEST

START_TEST(never_sends_to_rs_out_of_place)
{
    const ace_client_config configs[] = {config_for(OSCORE, ACE_UPLOAD_OFF),
                                         config_for(OSCORE, ACE_UPLOAD_AND_TOKEN + 1),
                                         config_for(DTLS_PSK, ACE_UPLOAD_ONLY)};
    assert_status(
        ace_client_write_relayed(configs[_i], text(""), hex(NONCE1), hex(ID1), room(99)).status,
        ACE_BAD_SETUP);
}
END_TEST

enum { TOKEN = 1, HASH = 2, NONCES = 4, CONTENTS = 8, ABSENT = -1 };

/* Section 3.1, by the configured upload and the response's token_upload. from_rs aside, this is all
 * that a response may hold; there is no other combination. */
static const struct {
    uint32_t upload;
    int outcome, contents;
} table[] = {
    {ACE_UPLOAD_OFF, ABSENT, TOKEN},      {ACE_UPLOAD_ONLY, ABSENT, TOKEN},
    {ACE_UPLOAD_AND_HASH, ABSENT, TOKEN}, {ACE_UPLOAD_AND_TOKEN, ABSENT, TOKEN},
    {ACE_UPLOAD_ONLY, 1, TOKEN},          {ACE_UPLOAD_AND_HASH, 1, TOKEN},
    {ACE_UPLOAD_AND_TOKEN, 1, TOKEN},     {ACE_UPLOAD_ONLY, 0, 0},
    {ACE_UPLOAD_AND_HASH, 0, HASH},       {ACE_UPLOAD_AND_TOKEN, 0, TOKEN},
};

static bool is_allowed(uint32_t upload, int outcome, int contents, bool needs_nonces)
{
    bool nonces_fit = contents & NONCES ? outcome == 0 : outcome != 0 || !needs_nonces;
    for (size_t i = 0; i < COUNT(table); i++) {
        if (table[i].upload == upload && table[i].outcome == outcome)
            return nonces_fit && table[i].contents == (contents & ~NONCES);
    }
    return false;
}

static ace_bytes response_with(int outcome, int contents, const char *keys)
{
    return cbor("{2: 60, %s%s%s%s%s}", outcome == ABSENT ? "" : format("48: %d, ", outcome),
                contents & TOKEN ? "1: <70>, " : "",
                contents & HASH ? "49: <01" LONG_KEY ">, " : "",
                contents & NONCES ? "51: <" FIGURE_7_FROM_RS ">, " : "", keys);
}

static void check_row(int mode, bool update, uint32_t upload, int outcome, int contents)
{
    ace_client_config config = config_for(mode, upload);
    ace_bytes payload = response_with(outcome, contents, update ? "" : keys_for(mode));
    ace_grant grant = (update ? ace_client_read_update : ace_client_read_grant)(config, payload);
    bool allowed = is_allowed(upload, outcome, contents, mode == OSCORE && !update);
    ck_assert_msg(grant.status == (allowed ? ACE_OK : ACE_BAD_RESPONSE), "upload %u, %s: %s",
                  upload, spell(payload), describe(grant.status));
    if (!allowed)
        return;
    ck_assert(grant.uploaded == (outcome == 0));
    assert_bytes(grant.token, contents & TOKEN ? hex("70") : text(""));
    assert_bytes(grant.token_hash, contents & HASH ? hex("01" LONG_KEY) : text(""));
}

/* The row gives the mode, and whether the response is to an update. */
START_TEST(takes_exactly_the_responses_of_the_table)
{
    for (uint32_t upload = ACE_UPLOAD_OFF; upload <= ACE_UPLOAD_AND_TOKEN; upload++) {
        for (int outcome = ABSENT; outcome <= 2; outcome++) {
            for (int contents = 0; contents < CONTENTS; contents++)
                check_row(_i / 2, _i % 2, upload, outcome, contents);
        }
    }
}
END_TEST

static const char *const malformed[] = {"48: -1",
                                        "48: '1'",
                                        "48: #1b0000000100000001",
                                        "48: #1bffffffffffffffff",
                                        "48: 1, 48: 1",
                                        "48: 0, 51: {}",
                                        "55: 7"};

START_TEST(refuses_a_parameter_out_of_range)
{
    ace_bytes payload = cbor("{1: <70>, 2: 60, %s, %s}", keys_for(DTLS_PUBLIC), malformed[_i]);
    assert_status(
        ace_client_read_grant(config_for(DTLS_PUBLIC, ACE_UPLOAD_AND_TOKEN), payload).status,
        ACE_BAD_RESPONSE);
}
END_TEST

START_TEST(refuses_an_uploaded_psk_that_it_could_not_name)
{
    ace_bytes payload = cbor("{2: 60, 48: 0, 8: %s}", cnf_of(symmetric_key("", PSK)));
    assert_status(ace_client_read_grant(config_for(DTLS_PSK, ACE_UPLOAD_ONLY), payload).status,
                  ACE_BAD_CNF);
}
END_TEST

START_TEST(takes_a_series_id_only_with_a_public_keys_first_token)
{
    ace_client_config config = config_for(_i, ACE_UPLOAD_OFF);
    ace_grant first =
        ace_client_read_grant(config, cbor("{1: <70>, 2: 60, 55: <5e>, %s}", keys_for(_i)));
    assert_status(first.status, _i == DTLS_PUBLIC ? ACE_OK : ACE_BAD_RESPONSE);
    if (first.status == ACE_OK)
        assert_bytes(first.series_id, hex("5e"));
    assert_status(ace_client_read_update(config, encode("{1: <70>, 2: 60, 55: <5e>}")).status,
                  ACE_BAD_RESPONSE);
}
END_TEST

START_TEST(names_the_series_only_in_a_public_keys_update)
{
    ace_client_config config = config_for(_i, ACE_UPLOAD_OFF);
    ace_buffer out = room(200);
    assert_bytes(field(done(ace_client_write_request(config, text(""), out), out), TOKEN_SERIES_ID),
                 text(""));
    assert_bytes(done(ace_client_write_update(config, text(""), hex("5e"), out), out),
                 _i == DTLS_PUBLIC ? cbor("{4: %s, 55: <5e>}", cnf_of(own_key()))
                                   : encode("{4: {3: <5e>}}"));
}
END_TEST

static const struct {
    const char *payload;
    ace_status status;
} errors[] = {
    {"{-1: 'Incompatible ACE profile', -2: 'The RS supports only the OSCORE profile', 2: {0: 8}}",
     ACE_INCOMPATIBLE_PROFILES}, /* Figure 10 */
    {"{2: {0: 1}, -3: '/errors/7', 4711: {}}", ACE_INVALID_REQUEST},
    {"{2: {0: 2}}", ACE_INVALID_CLIENT},
    {"{30: 6}", ACE_INVALID_SCOPE},
    {"{2: {0: 0}}", ACE_AS_REFUSED},
    {"{2: {0: 9}}", ACE_AS_REFUSED},
    {"{2: {0: '1'}}", ACE_AS_REFUSED},
    {"{2: {}}", ACE_AS_REFUSED},
    {"{2: 1}", ACE_AS_REFUSED},
    {"{-1: 'only a title'}", ACE_AS_REFUSED},
};

START_TEST(reads_both_forms_of_error)
{
    assert_status(ace_error_read(encode(errors[_i].payload)), errors[_i].status);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, asks_as_in_figure_7);
    tcase_add_test(tests, derives_its_context_from_figure_7);
    tcase_add_loop_test(tests, asks_for_an_upload_as_configured, 0, ACE_UPLOAD_AND_TOKEN + 1);
    tcase_add_loop_test(tests, never_sends_to_rs_out_of_place, 0, 3);
    tcase_add_loop_test(tests, takes_exactly_the_responses_of_the_table, 0, 2 * MODES);
    add_table(tests, refuses_a_parameter_out_of_range, malformed);
    tcase_add_test(tests, refuses_an_uploaded_psk_that_it_could_not_name);
    tcase_add_loop_test(tests, takes_a_series_id_only_with_a_public_keys_first_token, 0, MODES);
    tcase_add_loop_test(tests, names_the_series_only_in_a_public_keys_update, 0, MODES);
    add_table(tests, reads_both_forms_of_error, errors);
}

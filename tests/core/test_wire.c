/* Each message's generated decoder and encoder. */
#include "support_token.h"
#include "wire/authz_info.h"
#include "wire/cnf.h"
#include "wire/cose.h"
#include "wire/cwt.h"
#include "wire/dtls.h"
#include "wire/oscore.h"
#include "wire/token_endpoint.h"
#include "wire/workflow.h"

#define UNDECODED (ACE_FULL - 1)

/* Decodes and encodes again. Returns the size, ACE_FULL or UNDECODED. */
typedef uint32_t recoder(ace_bytes in, ace_buffer out);

#define RECODER(name)                                                                              \
    static uint32_t name(ace_bytes in, ace_buffer out)                                             \
    {                                                                                              \
        ace_##name value = ace_##name##_decode(in);                                                \
        return value.valid ? ace_##name##_encode(0, value, out) : UNDECODED;                       \
    }

RECODER(hints)
RECODER(authz_request)
RECODER(authz_response)
RECODER(claims)
RECODER(confirmation)
RECODER(cose_key)
RECODER(header)
RECODER(cose)
RECODER(hkdf_info)
RECODER(aad_array)
RECODER(psk_identity)
RECODER(psk_info)
RECODER(token_request)
RECODER(token_response)
RECODER(error_response)
RECODER(to_rs)
RECODER(certified)
RECODER(problem_details)

typedef struct {
    recoder *recode;
    const char *notation;
} sample;

/* Deterministic encodings, with every field. */
static const sample complete[] = {
    {hints, "{1: 'as', 2: <02>, 5: 'rs', 9: <09>, 39: <27>}"},
    {authz_request, "{1: <01>, 40: <" NONCE1 ">, 43: <" ID1 ">}"},
    {authz_response, "{42: <" NONCE2 ">, 44: <" ID2 ">}"},
    {claims, "{1: 'i', 2: 's', 3: ['a', 'b'], 4: 4, 5: 5, 6: 6, 7: <07>, 8: {3: <>}, 9: 'r',"
             " 38: 2, 39: <27>, 40: 60}"},
    {confirmation, "{1: {1: 4}, 2: [], 3: <03>,"
                   " 4: {0: <00>, 1: 1, 2: <02>, 3: -10, 4: 'alg', 5: <05>, 6: <06>}}"},
    {cose_key, "{1: 2, 2: <02>, 3: -7, -1: 1, -2: <aa>, -3: #f5}"},
    {header, "{1: 10, 2: [1, 'x'], 4: <04>, 5: <05>, 6: <06>}"},
    {cose, "[<a1010a>, {5: <05>}, <cc>]"},
    {cose, "[<a10105>, {}, <cc>, <dd>]"},
    {cose, "[<>, {}, <>, <>]"},
    {hkdf_info, "#8540f60a634b657910"}, /* RFC 8613 Appendix C.1.1 */
    {aad_array, "#8501810a40411440"},   /* Appendix C.4 */
    {token_request, "{4: {3: <03>}, 5: 'rs', 9: 'r', 24: 'c', 33: 2, 38: null, 39: <27>}"},
    {token_response, "{1: <01>, 2: 3600, 8: {3: <>}, 9: 'r', 34: 2, 38: 2}"},
    {token_response, "{1: <01>, 38: 1, 41: {1: {1: 1, -1: 6, -2: <aa>}}}"},
    {token_response, "{2: 3600, 48: 0, 49: <01>, 51: <a0>}"},
    {token_response, "{1: <01>, 52: [{3: <>}], 53: ['rs'], 54: [{24: <30>}], 55: <07>}"},
    {token_request, "{48: 2, 50: <a0>, 55: <07>}"},
    {to_rs, "{40: <01>, 43: <>}"},
    {certified, "{24: [<30>, <31>]}"},
    {problem_details, "{2: {0: 8}, -1: 'title', -2: 'detail', -3: 'uri'}"},
    {psk_identity, "{8: {1: {1: 4, 2: <00>}}}"},
    {psk_info, "['label', 16, <d083>]"},
    {error_response, "{30: 6, 31: 'why', 32: 'uri'}"},
};

static ace_bytes recoded(recoder *recode, ace_bytes in)
{
    ace_buffer out = room(in.size);
    return written(out, recode(in, out));
}

START_TEST(keeps_every_field)
{
    ace_bytes in = encode(complete[_i].notation);
    assert_bytes(recoded(complete[_i].recode, in), in);
}
END_TEST

START_TEST(fails_with_any_less_room_or_input)
{
    ace_bytes in = encode(complete[_i].notation);
    for (uint32_t size = 0; size < in.size; size++) {
        ck_assert_uint_eq(complete[_i].recode(in, room(size)), ACE_FULL);
        ck_assert_uint_eq(complete[_i].recode(prefix(in, size), room(in.size)), UNDECODED);
    }
}
END_TEST

static const sample invalid[] = {
    {hints, "{1: <00>}"},
    {authz_request, "{40: <00>, 43: <00>}"},
    {authz_request, "{1: 'token'}"},
    {authz_response, "{42: <00>}"},
    {authz_response, "{44: <00>}"},
    {confirmation, OSC_WITH("7: 0")},
    {confirmation, OSC_WITH("'x': 0")},
    {confirmation, OSC_WITH("2: <00>")},
    {confirmation, "{4: <a0>}"},
    {cose_key, "{2: <00>}"},
    {header, "{2: []}"},
    {header, "{2: [<00>]}"},
    {cose, "[<>, {}]"},
    {cose, "[<>, {}, <>, <>, <>]"},
    {cose, "[<>, {}, <>, null]"},
    {cose, "[<>, <a0>, <>]"},
    {cose, "{0: <>, 1: {}, 2: <>}"},
    {token_request, "{33: 'client_credentials'}"},
    {token_request, "{4: <a0>}"},
    {psk_identity, "{}"},
    {psk_identity, "{8: <a0>}"},
    {token_response, "{52: []}"},
    {token_response, "{53: [<01>]}"},
    {token_response, "{54: {}}"},
    {to_rs, "{40: <01>}"},
    {to_rs, "{40: <01>, 43: <02>, 99: 0}"},
    {certified, "{24: []}"},
    {problem_details, "{-1: 'title'}"},
    {problem_details, "{2: {}}"},
    {token_response, "{1: <>, 2: -1}"},
    {error_response, "{31: 'why'}"},
};

START_TEST(refuses_what_the_schema_does_not_allow)
{
    ck_assert_uint_eq(invalid[_i].recode(encode(invalid[_i].notation), room(99)), UNDECODED);
}
END_TEST

START_TEST(writes_deterministically_whatever_it_read)
{
    assert_bytes(recoded(cose_key, hex("bf 22 f4 21 5801aa 1803 3806 20 01 01 190002 ff")),
                 hex("a5 01 02 03 26 20 01 21 41aa 22 f4"));
    assert_bytes(recoded(aad_array, hex("9f 1801 9f 0a ff 5800 4114 40 ff")),
                 hex("85 01 81 0a 40 4114 40"));
}
END_TEST

static const char *const shortest[] = {
    "17", "1818", "18ff", "190100", "19ffff", "1a00010000", "1affffffff", "1b0000000100000000",
    "37", "3818", "38ff", "390100", "39ffff", "3a00010000", "3affffffff", "3b7fffffffffffffff"};

START_TEST(writes_the_shortest_head)
{
    for (size_t i = 0; i < COUNT(shortest); i++) {
        ace_bytes in = hex("a1 04 %s", shortest[i]);
        assert_bytes(recoded(claims, in), in);
    }
}
END_TEST

START_TEST(reads_and_writes_rfc9200_figure_3)
{
    ace_hints figure = ace_hints_decode(hex(FIGURE_3_HINTS));
    assert_bytes(figure.as.bytes, text("coaps://as.example.com/token"));
    assert_bytes(figure.audience.bytes, text("coaps://rs.example.com"));
    assert_bytes(figure.scope.bytes, text("rTempC"));
    assert_bytes(figure.cnonce.bytes, hex("e0a156bb3f"));
    assert_bytes(recoded(hints, hex(FIGURE_3_HINTS)), hex(FIGURE_3_HINTS));
}
END_TEST

START_TEST(reads_rfc9203_figure_6)
{
    ace_claims figure = ace_claims_decode(hex(FIGURE_6_CLAIMS));
    ck_assert(figure.valid);
    assert_bytes(figure.aud.bytes, text("tempSensorInLivingRoom"));
    ck_assert_int_eq(figure.iat.number, 1360189224);
    ck_assert_int_eq(figure.exp.number, 1360289224);
    assert_bytes(figure.scope.bytes, text("temperature_g firmware_p"));
    ace_confirmation cnf = ace_confirmation_decode(figure.cnf.bytes);
    ck_assert(cnf.valid && cnf.osc.valid);
    assert_bytes(cnf.osc.id.bytes, hex("01"));
    assert_bytes(cnf.osc.ms.bytes, hex(SECRET));
}
END_TEST

void add_tests(TCase *tests)
{
    add_table(tests, keeps_every_field, complete);
    add_table(tests, fails_with_any_less_room_or_input, complete);
    add_table(tests, refuses_what_the_schema_does_not_allow, invalid);
    tcase_add_test(tests, writes_deterministically_whatever_it_read);
    tcase_add_test(tests, writes_the_shortest_head);
    tcase_add_test(tests, reads_and_writes_rfc9200_figure_3);
    tcase_add_test(tests, reads_rfc9203_figure_6);
}

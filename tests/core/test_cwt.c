/* What a CWT's claims must be like (RFC 8392), also around an AIF scope (RFC 9237). */
#include "support_as.h"
#include "support_rs.h"

/* [["/temp", GET]] */
#define AIF_SCOPE "<81 82 65'/temp' 01>"

static const struct {
    recipe plain, tagged;
} claims[] = {{{.exp = "#1a7fffffff"}, {.exp = "#c1 1a7fffffff"}},
              {{.nbf = "#01"}, {.nbf = "#c1 01"}},
              {{.iat = "#01"}, {.iat = "#c1 01"}},
              {{.aud = "#66'sensor'"}, {.aud = "#d820 66'sensor'"}}};

/* RFC 8392 sections 2 and 5. */
START_TEST(the_rs_refuses_a_tagged_claim)
{
    assert_status(judge(new_rs(), claims[_i].plain).status, ACE_OK);
    assert_status(judge(new_rs(), claims[_i].tagged).status, ACE_BAD_CLAIMS);
}
END_TEST

/* RFC 9237 sections 2 and 2.1. */
START_TEST(the_as_puts_aif_beside_a_key_and_an_audience)
{
    static const ace_permission read = {ACE_LITERAL("/temp"), ACE_GET};
    test_as *as = new_as();
    as->policy.permissions = &read;
    as->policy.permission_count = 1;
    ace_issued issued = issue(as, cbor("{9: " AIF_SCOPE "}"));
    ace_bytes set = open_token(issued.token, TOKEN_KEY);
    assert_bytes(field(set, 9), cbor(AIF_SCOPE));
    assert_bytes(field(set, 3), cbor("'sensor'"));
    assert_bytes(field(set, 8), field(issued.payload, 8));
    ck_assert_uint_gt(field(set, 8).size, 0);
}
END_TEST

START_TEST(the_rs_takes_aif_only_with_a_key_and_for_itself)
{
    test_rs *rs = new_rs();
    assert_status(judge(rs, (recipe){.scope = AIF_SCOPE}).status, ACE_OK);
    assert_status(judge(rs, (recipe){.scope = AIF_SCOPE, .cnf = OMIT}).status, ACE_BAD_CNF);
    assert_status(judge(rs, (recipe){.scope = AIF_SCOPE, .aud = "'lamp'"}).status,
                  ACE_WRONG_AUDIENCE);
}
END_TEST

void add_tests(TCase *tests)
{
    add_table(tests, the_rs_refuses_a_tagged_claim, claims);
    tcase_add_test(tests, the_as_puts_aif_beside_a_key_and_an_audience);
    tcase_add_test(tests, the_rs_takes_aif_only_with_a_key_and_for_itself);
}

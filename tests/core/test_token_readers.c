#include <acecore/token_readers.h>

#include "support.h"

START_TEST(claims_give_their_numbers_and_cnonce)
{
    ace_claims_summary all = ace_claims_summarise(hex("a5 0409 0507 1826 01 1827 42abcd 1828 03"));
    ck_assert(all.exp.present && all.nbf.present && all.exi.present && all.profile.present);
    ck_assert(all.exp.value == 9 && all.nbf.value == 7 && all.exi.value == 3);
    ck_assert_int_eq(all.profile.value, 1);
    assert_bytes(all.cnonce, hex("abcd"));
    ace_claims_summary none = ace_claims_summarise(hex("a0"));
    ck_assert(!none.exp.present && !none.nbf.present && !none.exi.present && !none.profile.present);
    ck_assert_uint_eq(none.cnonce.size, 0);
}
END_TEST

static const struct {
    const char *claims;
    uint32_t form;
    bool names_dtls_key;
} confirmations[] = {
    {"a0", ACE_CNF_INVALID, false},
    {"ff", ACE_CNF_INVALID, false},
    {"a1 08 a1 04 a2 00 4101 02 4102", ACE_CNF_MATERIAL, false},
    {"a1 08 a1 03 4101", ACE_CNF_KID, true},
    {"a1 08 a1 01 a2 0104 02 4101", ACE_CNF_KEY, true},
    {"a1 08 a1 01 a3 0104 02 4101 20 4102", ACE_CNF_KEY, false},
};

START_TEST(claims_give_the_form_of_their_cnf)
{
    ace_claims_summary summary = ace_claims_summarise(unhex(confirmations[_i].claims));
    ck_assert_uint_eq(summary.cnf, confirmations[_i].form);
    ck_assert(summary.names_dtls_key == confirmations[_i].names_dtls_key);
}
END_TEST

START_TEST(only_a_first_post_has_a_nonce)
{
    ck_assert(ace_post_has_nonce(hex("a3 01 4100 1828 4101 182b 4102")));
    ck_assert(!ace_post_has_nonce(hex("a1 01 4100")));
    ck_assert(!ace_post_has_nonce(text("")));
}
END_TEST

START_TEST(an_error_gives_its_code_and_remarks_in_both_forms)
{
    ace_error_summary plain = ace_error_summarise(hex("a3 181e 1863 181f 61'a' 1820 61'b'"));
    ck_assert(plain.found && plain.code == 99 && plain.remarks[2].size == 0);
    assert_bytes(plain.remarks[0], text("a"));
    assert_bytes(plain.remarks[1], text("b"));
    ace_error_summary problem = ace_error_summarise(hex("a3 02 a1 00 06 20 61'a' 22 61'c'"));
    ck_assert(problem.found && problem.code == 6 && problem.remarks[1].size == 0);
    assert_bytes(problem.remarks[0], text("a"));
    assert_bytes(problem.remarks[2], text("c"));
    ck_assert(!ace_error_summarise(text("no CBOR")).found);
}
END_TEST

START_TEST(a_permission_is_written_only_if_it_fits)
{
    ace_permission put = {text("/a b"), ACE_PUT}, no_method = {text("/a"), 0};
    ace_bytes scope = hex("81 82 66'/a%%20b' 04");
    ace_buffer out = room(scope.size);
    assert_bytes(written(out, ace_permission_write(put, out).size), scope);
    assert_status(ace_permission_write(put, room(scope.size - 1)).status, ACE_NO_ROOM);
    assert_status(ace_permission_write(no_method, out).status, ACE_BAD_SETUP);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, claims_give_their_numbers_and_cnonce);
    add_table(tests, claims_give_the_form_of_their_cnf, confirmations);
    tcase_add_test(tests, only_a_first_post_has_a_nonce);
    tcase_add_test(tests, an_error_gives_its_code_and_remarks_in_both_forms);
    tcase_add_test(tests, a_permission_is_written_only_if_it_fits);
}

/* Rules for subtrees, and the check of a configuration. */
#include "support_rs.h"

enum { READ, WRITE, ADMIN };

static const ace_rule RULES[] = {ACE_SUBTREE(READ, "/log", GET, FETCH),
                                 ACE_RULE(WRITE, "/log", DELETE),
                                 ACE_SUBTREE(ADMIN, "/log/keys", GET),
                                 ACE_RULE(READ, "/log/keys/public", GET),
                                 {ACE_NO_SCOPE, 0, ACE_LITERAL("/log/hidden")},
                                 ACE_SUBTREE(READ, "/files/", GET),
                                 ACE_RULE(READ, "/all/*", GET)};

static test_rs *rs;

static void set_up(void)
{
    rs = new_rs();
    rs->config.rules = RULES;
    rs->config.rule_count = COUNT(RULES);
}

static const struct {
    const char *path;
    uint32_t method;
    ace_status verdict;
} REQUESTS[] = {
    {"/log", ACE_GET, ACE_OK},
    {"/log", ACE_DELETE, ACE_OK},
    {"/log", ACE_PUT, ACE_WRONG_METHOD},
    {"/log/", ACE_GET, ACE_OK},
    {"/log/3", ACE_GET, ACE_OK},
    {"/log/3/4", ACE_FETCH, ACE_OK},
    {"/log/3", ACE_DELETE, ACE_WRONG_METHOD},
    {"/logs", ACE_GET, ACE_FORBIDDEN},
    {"/lo", ACE_GET, ACE_FORBIDDEN},
    {"/", ACE_GET, ACE_FORBIDDEN},
    {"/log/keys", ACE_GET, ACE_FORBIDDEN},
    {"/log/keys/1", ACE_GET, ACE_FORBIDDEN},
    {"/log/keys/public", ACE_GET, ACE_OK},
    {"/log/keys/public/1", ACE_GET, ACE_FORBIDDEN},
    {"/log/keyset", ACE_GET, ACE_OK},
    {"/log/hidden", ACE_GET, ACE_FORBIDDEN},
    {"/log/..", ACE_GET, ACE_FORBIDDEN},
    {"/log/../lock", ACE_GET, ACE_FORBIDDEN},
    {"/log/./keys", ACE_GET, ACE_FORBIDDEN},
    {"/log/3/.", ACE_GET, ACE_FORBIDDEN},
    {"/log/...", ACE_GET, ACE_OK},
    {"/log/.a", ACE_GET, ACE_OK},
    {"/files/a", ACE_GET, ACE_OK},
    {"/files", ACE_GET, ACE_FORBIDDEN},
    {"/all/*", ACE_GET, ACE_OK},
    {"/all/a", ACE_GET, ACE_FORBIDDEN},
};

START_TEST(the_most_specific_resource_decides)
{
    recipe r = holder(1);
    r.scope = "'read write'";
    assert_status(authorize(rs, enrol(rs, r), REQUESTS[_i].method, REQUESTS[_i].path),
                  REQUESTS[_i].verdict);
}
END_TEST

START_TEST(hints_name_the_scope_of_the_most_specific_resource)
{
    assert_bytes(content(field(hints_for(rs, ACE_GET, "/log/3"), 9)), text("read"));
    assert_bytes(content(field(hints_for(rs, ACE_GET, "/log/keys/3"), 9)), text("admin"));
    ck_assert_uint_eq(field(hints_for(rs, ACE_GET, "/log/hidden"), 9).size, 0);
}
END_TEST

static void assert_fault(const char *field_name, uint32_t index)
{
    ace_setup_fault fault = ace_rs_check(&rs->config);
    ck_assert_pstr_eq(fault.field, field_name);
    ck_assert_uint_eq(fault.index, index);
}

START_TEST(the_check_names_the_field_that_is_wrong)
{
    ace_rule rules[] = {ACE_RULE(0, "/a", GET), ACE_RULE(rs->config.scope_count - 1, "/b", GET)};
    rs->config.rules = rules;
    rs->config.rule_count = 2;
    assert_fault(NULL, 0);
    rules[1].scope++;
    assert_fault("rules.scope", 1);
    rules[0].path = text("a");
    assert_fault("rules.path", 0);
    rs->keys[0].key.bytes = hex(LONG_KEY);
    assert_fault("keys.key", 0);
    rs->config.key_count = 0;
    assert_fault("key_count", 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, NULL);
    add_table(tests, the_most_specific_resource_decides, REQUESTS);
    tcase_add_test(tests, hints_name_the_scope_of_the_most_specific_resource);
    tcase_add_test(tests, the_check_names_the_field_that_is_wrong);
}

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
    assert_status(ace_rs_init(&rs->server.rs, &rs->config, 0, rs->server.rs.slots, 5),
                  field_name ? ACE_BAD_SETUP : ACE_OK);
}

START_TEST(the_check_names_the_field_that_is_wrong)
{
    ace_rule rules[] = {ACE_RULE(0, "/a", GET), ACE_RULE(rs->config.scope_count - 1, "/b", GET)};
    rs->config.rules = rules;
    rs->config.rule_count = 2;
    assert_fault(NULL, 0);
    rules[1].scope++;
    assert_fault("rules.scope", 1);
    rules[1].scope--;
    rules[0].path = text("a");
    assert_fault("rules.path", 0);
    rules[0].path = text("/a");
    rs->keys[0].key.bytes = hex(LONG_KEY);
    assert_fault("keys.key", 0);
    rs->config.key_count = 0;
    assert_fault("key_count", 0);
}
END_TEST

START_TEST(a_server_without_contexts_answers_nobody_and_says_why)
{
    ck_assert_ptr_null(ace_rs_check_server(&rs->server).field);
    rs->server.contexts = NULL;
    ck_assert_str_eq(ace_rs_check_server(&rs->server).field, "contexts");
    answer posted = rs_post(rs, make_post(holder(1)));
    assert_status(posted.event.status, ACE_BAD_SETUP);
    ck_assert_uint_eq(posted.event.action, ACE_DO_NOTHING);
    ace_rs_sweep(&rs->server, rs->now);
}
END_TEST

static ace_event served_in(ace_rs_server_work *work, ace_oscore *client, const char *options)
{
    ace_bytes datagram = seal_request(client, request(ACE_GET, options, text(""))).datagram;
    ace_event event = ace_rs_receive(&rs->server, rs->now, 0, datagram, work, room(DATAGRAM_ROOM));
    ck_assert_uint_eq(event.action, ACE_DO_SERVE);
    return event;
}

START_TEST(an_observers_path_outlasts_the_work_memory)
{
    ace_rs_server_work *work = unset(sizeof *work);
    ace_oscore *client = join(rs, holder(1));
    ace_observer root = ace_rs_observer(served_in(work, client, "b3'log'"));
    ace_event event = served_in(work, client, "b3'log' 01'3'");
    ace_observer below = ace_rs_observer_in(event, room(6));
    assert_status(ace_rs_may_notify(&rs->server, rs->now, ace_rs_observer(event)), ACE_NO_TOKEN);
    assert_status(ace_rs_may_notify(&rs->server, rs->now, ace_rs_observer_in(event, room(5))),
                  ACE_NO_TOKEN);
    ace_port_wipe((ace_buffer){(uint8_t *)work, sizeof *work});
    assert_bytes(root.path, text("/log"));
    assert_bytes(below.path, text("/log/3"));
    assert_status(ace_rs_may_notify(&rs->server, rs->now, root), ACE_OK);
    assert_status(ace_rs_may_notify(&rs->server, rs->now, below), ACE_OK);
}
END_TEST

static const struct {
    const char *block1;
    bool is_fragment;
} BLOCKS[] = {{"", false}, {"d1 03 06", false}, {"d1 03 08", true}, {"d1 03 10", true}};

START_TEST(a_fragment_is_told_from_a_whole_request)
{
    rs->config.blockwise = true;
    ace_event event = served_in(unset(sizeof(ace_rs_server_work)), join(rs, holder(1)),
                                format("b3'log' %s", BLOCKS[_i].block1));
    ck_assert_int_eq(ace_rs_is_fragment(event), BLOCKS[_i].is_fragment);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, NULL);
    add_table(tests, the_most_specific_resource_decides, REQUESTS);
    tcase_add_test(tests, hints_name_the_scope_of_the_most_specific_resource);
    tcase_add_test(tests, the_check_names_the_field_that_is_wrong);
    tcase_add_test(tests, a_server_without_contexts_answers_nobody_and_says_why);
    tcase_add_test(tests, an_observers_path_outlasts_the_work_memory);
    add_table(tests, a_fragment_is_told_from_a_whole_request, BLOCKS);
}

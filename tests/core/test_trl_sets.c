/* The hashes in a revocation list's response are sets (RFC 9770 sections 5, 7 and 8). */
#include <acecore/endpoint_follower.h>

#include "support_revocation.h"

static ace_bytes token_of(unsigned number)
{
    return make_token(hashable(holder(number)));
}

/* The hashes of tokens 1 and 2, with that of `first` first. */
static const char *set_from(unsigned first)
{
    return format("[<%s>, <%s>]", spell(hash_of(token_of(first))),
                  spell(hash_of(token_of(3 - first))));
}

static void assert_only_both_are_revoked(test_rs *rs)
{
    for (unsigned number = 1; number <= 3; number++)
        assert_status(judge_post(rs, post_of(token_of(number))).status,
                      number <= 2 ? ACE_REVOKED : ACE_OK);
}

START_TEST(a_full_set_may_have_either_order)
{
    test_rs *rs = with_revocation(new_rs(), 3);
    assert_status(take_list(rs, cbor("{0: %s}", set_from(_i))), ACE_OK);
    assert_only_both_are_revoked(rs);
}
END_TEST

START_TEST(a_diff_may_have_either_order)
{
    test_rs *rs = with_revocation(new_rs(), 3);
    ace_follower follower;
    ace_message news = {.code = ACE_CONTENT, .payload = cbor("{1: [[[], %s]]}", set_from(_i))};
    ace_follower_start(&follower, 0, 0);
    ace_follower_receive(&follower, 0, ACE_QUERY_NOTIFICATION, news);
    for (ace_follow_task task;
         (task = ace_follower_next(&follower, 0, news.payload)).kind != ACE_FOLLOW_IDLE;)
        if (task.kind == ACE_FOLLOW_REVOKE)
            ck_assert_int_gt(ace_rs_revoke(&rs->server.rs, task.hash), 0);
    assert_only_both_are_revoked(rs);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_full_set_may_have_either_order, 1, 3);
    tcase_add_loop_test(tests, a_diff_may_have_either_order, 1, 3);
}

#include "support_workflow.h"

ace_pop_key own_key(void)
{
    ace_pop_key key = public_key(ACE_KEY_P256, 1);
    key.kid = hex(CLIENT_KID);
    return key;
}

test_as *with_workflow(test_as *as)
{
    as->policy.workflow = as->policy.reachable = as->policy.dtls = true;
    as->policy.client_key = own_key();
    as->policy.rs_key = public_key(ACE_KEY_P256, 2);
    return as;
}

ace_bytes keys_of(const ace_party *parties, uint32_t count)
{
    ace_buffer out = room(ACE_MAX_MESSAGE);
    ace_result result = ace_as_write_keys(parties, count, out);
    assert_status(result.status, ACE_OK);
    return written(out, result.size);
}

test_as *with_group(test_as *as)
{
    const ace_party members[] = {{.name = text("rs1"), .key = public_key(ACE_KEY_P256, 11)},
                                 {.name = text("rs2"), .key = public_key(ACE_KEY_P256, 12)}};
    ace_policy *policy = &with_workflow(as)->policy;
    ace_buffer names = room(ACE_MAX_MESSAGE);
    policy->group = true;
    policy->audience = text("building");
    policy->token_alg = ACE_ES256;
    policy->token_key.bytes = hex(LONG_KEY);
    policy->rs_key = (ace_pop_key){.type = ACE_KEY_P256};
    policy->member_names = written(names, ace_as_write_names(members, 2, names).size);
    policy->member_keys = keys_of(members, 2);
    return as;
}

ace_bytes after_upload(ace_bytes request, ace_issued issued, ace_bytes answer)
{
    return ace_as_uploaded(request, issued.payload, answer, unset(sizeof(ace_as_work)),
                           room(ACE_MAX_MESSAGE));
}

answer from_as(test_rs *rs, ace_bytes plain)
{
    ace_buffer out = room(DATAGRAM_ROOM);
    ace_rs_server_work *work = unset(sizeof *work);
    ace_event event = ace_rs_receive_upload(&rs->server, rs->now, FRESH_ID, plain, work, out);
    return rs_settle(rs, event, work, out);
}

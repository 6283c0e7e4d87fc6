/* The AS. Its work memory and its output are the caller's to wipe, so only its stack is searched. */
#include <acecore/as_server.h>

#include "parties.h"
#include "tests/core/support_workflow.h"

static ace_oscore *with_rs;
static ace_token_record last_token;

void start_as(void)
{
    with_rs = reserve(sizeof *with_rs);
    share_context(w->as->client, w->as->context, "7c1b5e02d9a4f3688be1370c52af94d6");
}

ace_oscore *as_context_with_rs(void)
{
    return with_rs;
}

static ace_bytes upload_to_rs(ace_bytes asked, ace_issued issued)
{
    static uint16_t id;
    ace_message post = {.type = ACE_CON, .code = ACE_POST, .id = ++id, .payload = issued.upload};
    post.options = hex(AUTHZ_INFO "%s%s", issued.dtls ? THEN_CWT : THEN_ACE_CBOR,
                       issued.updated_rights ? THEN_UPDATED_RIGHTS : "");
    ace_buffer out = room(DATAGRAM_ROOM);
    ace_protected sent = CALL(ace_oscore_protect_request, with_rs, post, out);
    ace_message outer = parse(rs_hears(AS_PEER, written(out, sent.size)));
    ace_verified reply = CALL(ace_oscore_verify_response, with_rs, sent.binding, outer, out);
    ck_assert(reply.status == ACE_OK && reply.message.code == ACE_CREATED);
    return CALL(ace_as_uploaded, asked, issued.payload, reply.message.payload,
                unset(sizeof(ace_as_work)), room(ACE_MAX_MESSAGE));
}

static ace_issued issue_for(ace_bytes asked)
{
    ace_policy *policy = &w->as->policy;
    ace_issued issued = CALL(ace_as_issue, policy, w->now, asked, unset(sizeof(ace_as_work)),
                             room(ACE_MAX_MESSAGE));
    assert_status(issued.status, ACE_OK);
    policy->key_id = issued.key_id;
    policy->key_id_is_psk = issued.dtls;
    policy->series_id = issued.series_id;
    policy->sequence++;
    last_token = (ace_token_record){.found = true,
                                    .expires = issued.expires,
                                    .audience = policy->audience,
                                    .claims = issued.claims};
    ck_assert((issued.upload.size > 0) == (w->config.upload != ACE_UPLOAD_OFF));
    if (issued.upload.size > 0)
        issued.payload = upload_to_rs(asked, issued);
    return issued;
}

ace_bytes as_hears_client(ace_bytes datagram)
{
    ace_oscore *context = w->config.as_dtls ? reserve(sizeof *context) : w->as->context;
    ace_as_server_work *work = unset(sizeof *work);
    ace_buffer out = room(DATAGRAM_ROOM);
    ace_event event = w->config.as_dtls
                          ? CALL(ace_as_receive_dtls, FRESH_ID, datagram, work, out)
                          : CALL(ace_as_receive, context, FRESH_ID, datagram, work, out);
    ck_assert_uint_eq(event.action, ACE_DO_SERVE);
    ace_issued issued = issue_for(event.request.payload);
    return written(out, CALL(ace_as_respond_token, context, event, issued, out).size);
}

ace_bytes as_hears_rs(ace_bytes datagram)
{
    ace_buffer out = room(DATAGRAM_ROOM), claims = room(ACE_MAX_MESSAGE);
    ace_event event =
        CALL(ace_as_receive, with_rs, FRESH_ID, datagram, unset(sizeof(ace_as_server_work)), out);
    ck_assert_uint_eq(event.action, ACE_DO_INTROSPECT);
    ace_device rs = {.name = w->as->policy.audience};
    ace_introspection said =
        CALL(ace_as_introspect, rs, last_token, w->now, event.request.payload, claims);
    ace_message answer = {
        .code = ACE_CREATED, .options = hex(ACE_CBOR), .payload = written(claims, said.size)};
    return written(out, CALL(ace_as_respond_other, with_rs, event, false, answer, out).size);
}

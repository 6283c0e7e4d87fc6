#include "support_as.h"

#define CLIENT_SENDER_ID "c1"

static const ace_bytes scopes[] = {ACE_LITERAL("read"), ACE_LITERAL("write")};

test_as *new_as(void)
{
    test_as *as = reserve(sizeof *as);
    as->policy = (ace_policy){.client_id = text("phone"),
                              .is_client = true,
                              .audience = text("sensor"),
                              .scopes = scopes,
                              .scope_count = COUNT(scopes),
                              .issuer = text("as.example"),
                              .token_key = {.bytes = hex(TOKEN_KEY)},
                              .token_alg = 10,
                              .oscore_alg = 10,
                              .lifetime = LIFETIME};
    ace_keying keying = keying_between(CLIENT_SENDER_ID, "a5");
    as->client = derive(keying);
    as->context = derive(mirrored(keying));
    as->now = NOW;
    return as;
}

ace_issued issue_into(const test_as *as, ace_bytes payload, ace_buffer out)
{
    return ace_as_issue(&as->policy, as->now, payload, unset(sizeof(ace_as_work)), out);
}

ace_issued issue(const test_as *as, ace_bytes payload)
{
    return issue_into(as, payload, room(ACE_MAX_MESSAGE));
}

ace_bytes claims_issued(const test_as *as, const char *request)
{
    ace_issued issued = issue(as, encode(request));
    assert_status(issued.status, ACE_OK);
    return open_token(issued.token, TOKEN_KEY);
}

static ace_issued serve(test_as *as, ace_bytes payload)
{
    ace_issued issued = issue(as, payload);
    if (issued.status == ACE_OK) {
        as->policy.key_id = issued.key_id;
        as->policy.key_id_is_psk = issued.dtls;
        as->policy.series_id = issued.series_id;
        as->policy.sequence += as->policy.sequence > 0;
    }
    if (issued.upload.size > 0)
        issued.payload = as->uploader(payload, issued);
    return issued;
}

static answer respond(test_as *as, ace_oscore *context, ace_event event, ace_buffer out)
{
    uint32_t size = event.action == ACE_DO_SEND ? event.size : 0;
    if (event.action == ACE_DO_SERVE) {
        ace_result sent =
            ace_as_respond_token(context, event, serve(as, event.request.payload), out);
        assert_status(sent.status, ACE_OK);
        size = sent.size;
    }
    return (answer){.event = event, .datagram = written(out, size)};
}

answer as_answer(test_as *as, ace_bytes datagram)
{
    ace_sender sender = ace_as_sender(datagram);
    bool known = sender.found && same(sender.id, hex(CLIENT_SENDER_ID));
    ace_oscore *context = known ? as->context : reserve(sizeof *context);
    ace_buffer out = room(DATAGRAM_ROOM);
    ace_event event =
        ace_as_receive(context, FRESH_ID, datagram, unset(sizeof(ace_as_server_work)), out);
    return respond(as, context, event, out);
}

ace_bytes as_record_answer(test_as *as, ace_bytes plain)
{
    ace_buffer out = room(DATAGRAM_ROOM);
    ace_event event = ace_as_receive_dtls(FRESH_ID, plain, unset(sizeof(ace_as_server_work)), out);
    return respond(as, reserve(sizeof(ace_oscore)), event, out).datagram;
}

#include "support_rs.h"

static const ace_bytes audiences[] = {ACE_LITERAL("sensor"), ACE_LITERAL("building")};
static const ace_bytes scopes[] = {ACE_LITERAL("read"), ACE_LITERAL("write"), ACE_LITERAL("admin"),
                                   ACE_LITERAL("audit")};
static const ace_rule rules[] = {
    {.scope = 0, .methods = ACE_METHOD(ACE_GET), .path = ACE_LITERAL("/temp")},
    {.scope = 1, .methods = ACE_METHOD(ACE_PUT), .path = ACE_LITERAL("/temp")},
    {.scope = 2,
     .methods = ACE_METHOD(ACE_GET) + ACE_METHOD(ACE_DELETE),
     .path = ACE_LITERAL("/config/key")},
    {.scope = 3, .methods = ACE_METHOD(ACE_GET), .path = ACE_LITERAL("/config/key")},
};

static void start(test_rs *rs, uint32_t capacity)
{
    rs->server = (ace_rs_server){.contexts = reserve(capacity * sizeof(ace_oscore))};
    ace_rs_slot *slots = reserve(capacity * sizeof *slots);
    assert_status(ace_rs_init(&rs->server.rs, &rs->config, 0, slots, capacity), ACE_OK);
}

test_rs *new_rs_sized(uint32_t max_clients, uint32_t capacity)
{
    test_rs *rs = reserve(sizeof *rs);
    rs->keys[0] =
        (ace_trust){.issuer = text("as.example"), .key = {.bytes = hex(TOKEN_KEY)}, .alg = 10};
    rs->keys[1] = (ace_trust){
        .issuer = text("other"), .key = {.bytes = hex(OTHER_KEY)}, .alg = 10, .authority = 1};
    rs->config = (ace_rs_config){.audiences = audiences,
                                 .audience_count = COUNT(audiences),
                                 .keys = rs->keys,
                                 .key_count = 1,
                                 .scopes = scopes,
                                 .scope_count = COUNT(scopes),
                                 .rules = rules,
                                 .rule_count = COUNT(rules),
                                 .as_uri = text(AS_URI),
                                 .max_clients = max_clients};
    rs->now = NOW;
    start(rs, capacity);
    return rs;
}

test_rs *new_rs(void)
{
    return new_rs_sized(3, 5);
}

void restart_rs(test_rs *rs)
{
    start(rs, rs->server.rs.capacity);
}

ace_verdict judge_post(test_rs *rs, ace_bytes post)
{
    return ace_rs_judge(&rs->server.rs, rs->now, post, reserve(sizeof(ace_rs_work)));
}

ace_verdict judge(test_rs *rs, recipe r)
{
    return judge_post(rs, make_post(r));
}

admission admit(test_rs *rs, recipe r)
{
    ace_rs_work *work = reserve(sizeof *work);
    ace_buffer out = room(DATAGRAM_ROOM);
    ace_verdict verdict = ace_rs_judge(&rs->server.rs, rs->now, make_post(r), work);
    ace_offer offer = ace_rs_offer(&rs->server.rs, rs->now, verdict, work, out);
    assert_status(ace_rs_store(&rs->server.rs, rs->now, offer), ACE_OK);
    return (admission){.offer = offer, .payload = written(out, offer.size)};
}

admission enrol(test_rs *rs, recipe r)
{
    admission a = admit(rs, r);
    ck_assert(ace_rs_confirm(&rs->server.rs, rs->now, a.offer.slot));
    return a;
}

bool is_held(const test_rs *rs, admission a)
{
    return ace_rs_find(&rs->server.rs, rs->now, a.offer.keying.recipient_id) == a.offer.slot;
}

answer rs_receive(test_rs *rs, ace_bytes datagram)
{
    ace_buffer out = room(DATAGRAM_ROOM);
    ace_event event = ace_rs_receive(&rs->server, rs->now, FRESH_ID, datagram,
                                     reserve(sizeof(ace_rs_server_work)), out);
    return (answer){.event = event,
                    .datagram = written(out, event.action == ACE_SEND ? event.size : 0)};
}

answer rs_answer(test_rs *rs, ace_bytes datagram)
{
    answer a = rs_receive(rs, datagram);
    if (a.event.action != ACE_SERVE)
        return a;
    ace_buffer out = room(DATAGRAM_ROOM);
    ace_message reading = {.code = ACE_CONTENT, .payload = text(READING)};
    ace_result sent = ace_rs_respond(&rs->server, rs->now, a.event, reading, out);
    assert_status(sent.status, ACE_OK);
    a.datagram = written(out, sent.size);
    rs->served++;
    return a;
}

answer rs_post(test_rs *rs, ace_bytes payload)
{
    return rs_answer(rs, request(ACE_POST, AUTHZ_INFO THEN_ACE_CBOR, payload));
}

ace_oscore *join(test_rs *rs, recipe r)
{
    ace_message created = parse(rs_post(rs, make_post(r)).datagram);
    ck_assert_uint_eq(created.code, ACE_CODE(2, 1));
    return derive(
        (ace_keying){.alg = 10,
                     .master_secret = {.bytes = hex(SECRET)},
                     .master_salt = hex("40 48" NONCE1 "%s", spell(field(created.payload, 42))),
                     .sender_id = content(field(created.payload, 44)),
                     .recipient_id = hex(ID1)});
}

uint32_t ask(test_rs *rs, ace_oscore *client, uint32_t method, const char *options)
{
    sealed sent = seal_request(client, request(method, options, text("")));
    ace_verified got = verify_response(client, sent.binding, rs_answer(rs, sent.datagram).datagram);
    assert_status(got.status, ACE_OK);
    return got.message.code;
}

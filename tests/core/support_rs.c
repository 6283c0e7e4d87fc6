#include "support_rs.h"

#include "support_proof.h"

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
static const ace_permission permissions[] = {{ACE_LITERAL("/temp"), ACE_GET},
                                             {ACE_LITERAL("/temp"), ACE_PUT},
                                             {ACE_LITERAL("/config/key"), ACE_GET},
                                             {ACE_LITERAL("/config/key"), ACE_DELETE}};

static void start(test_rs *rs, uint32_t capacity)
{
    ace_dtls_key *keys = rs->server.keys ? reserve(capacity * sizeof *keys) : NULL;
    rs->server = (ace_rs_server){.contexts = reserve(capacity * sizeof(ace_oscore)), .keys = keys};
    ace_rs_slot *slots = reserve(capacity * sizeof *slots);
    assert_status(ace_rs_init(&rs->server.rs, &rs->config, rs->mark, slots, capacity), ACE_OK);
}

test_rs *new_rs_sized(uint32_t max_clients, uint32_t capacity)
{
    test_rs *rs = reserve(sizeof *rs);
    rs->keys[0] = (ace_trusted_key){
        .issuer = text("as.example"), .key = {.bytes = hex(TOKEN_KEY)}, .alg = 10};
    rs->keys[1] = (ace_trusted_key){
        .issuer = text("other"), .key = {.bytes = hex(OTHER_KEY)}, .alg = 10, .authority = 1};
    rs->config = (ace_rs_config){.audiences = audiences,
                                 .audience_count = COUNT(audiences),
                                 .keys = rs->keys,
                                 .key_count = 1,
                                 .scopes = scopes,
                                 .scope_count = COUNT(scopes),
                                 .rules = rules,
                                 .rule_count = COUNT(rules),
                                 .permissions = permissions,
                                 .permission_count = COUNT(permissions),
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

test_rs *new_clockless_rs(uint32_t cnonce_lifetime)
{
    test_rs *rs = new_rs();
    rs->config.clockless = true;
    rs->config.cnonce_lifetime = cnonce_lifetime;
    rs->now = 0;
    return rs;
}

ace_trusted_key *trust(test_rs *rs, recipe r)
{
    ck_assert_uint_lt(rs->config.key_count, COUNT(rs->keys));
    ace_trusted_key *key = &rs->keys[rs->config.key_count++];
    ace_bytes bytes = r.alg == ACE_ES256 ? es256_public_key(unhex(r.key)) : unhex(r.key);
    *key = (ace_trusted_key){.issuer = text("as.example"), .key = {.bytes = bytes}, .alg = r.alg};
    return key;
}

void restart_rs(test_rs *rs)
{
    start(rs, rs->server.rs.capacity);
}

ace_verdict judge_post(test_rs *rs, ace_bytes post)
{
    return ace_rs_judge(&rs->server.rs, rs->now, post, unset(sizeof(ace_rs_work)));
}

ace_verdict judge(test_rs *rs, recipe r)
{
    return judge_post(rs, make_post(r));
}

bool write_mark(test_rs *rs, uint64_t mark)
{
    if (rs->cannot_write)
        return false;
    rs->mark = mark;
    rs->writes++;
    return true;
}

static void write_needed_mark(test_rs *rs, ace_verdict verdict)
{
    uint64_t mark = ace_rs_mark_needed(&rs->server.rs, verdict);
    if (mark > 0 && write_mark(rs, mark))
        ace_rs_mark_written(&rs->server.rs, mark);
}

admission try_admit(test_rs *rs, recipe r)
{
    ace_rs_work *work = unset(sizeof *work);
    ace_buffer out = room(DATAGRAM_ROOM);
    ace_verdict verdict = ace_rs_judge(&rs->server.rs, rs->now, make_post(r), work);
    write_needed_mark(rs, verdict);
    ace_offer offer = ace_rs_offer(&rs->server.rs, rs->now, verdict, work, out);
    return (admission){.status = ace_rs_store(&rs->server.rs, rs->now, offer),
                       .offer = offer,
                       .payload = written(out, offer.size)};
}

admission admit(test_rs *rs, recipe r)
{
    admission a = try_admit(rs, r);
    assert_status(a.status, ACE_OK);
    return a;
}

admission enrol(test_rs *rs, recipe r)
{
    admission a = admit(rs, r);
    ck_assert(confirm(rs, a));
    return a;
}

bool confirm(test_rs *rs, admission a)
{
    return ace_rs_confirm(&rs->server.rs, rs->now, a.offer.slot);
}

ace_status authorize(test_rs *rs, admission a, uint32_t method, const char *path)
{
    return ace_rs_authorize(&rs->server.rs, rs->now, a.offer.slot, method, text(path), false);
}

ace_status update(test_rs *rs, admission a, recipe r)
{
    ace_verdict verdict =
        ace_rs_judge_update(&rs->server.rs, rs->now, make_update(r), unset(sizeof(ace_rs_work)));
    write_needed_mark(rs, verdict);
    return ace_rs_update(&rs->server.rs, rs->now, a.offer.slot, verdict);
}

ace_bytes hints_for(test_rs *rs, uint32_t method, const char *path)
{
    ace_buffer out = room(DATAGRAM_ROOM);
    ace_hinted hinted =
        ace_rs_hints(&rs->server.rs, rs->now, method, text(path), unset(sizeof(ace_rs_work)), out);
    assert_status(hinted.status, ACE_OK);
    return written(out, hinted.size);
}

ace_bytes current_cnonce(test_rs *rs)
{
    return content(field(hints_for(rs, ACE_GET, "/temp"), 39));
}

bool is_held(const test_rs *rs, admission a)
{
    return ace_rs_find(&rs->server.rs, rs->now, a.offer.keying.recipient_id) == a.offer.slot;
}

answer rs_settle(test_rs *rs, ace_event event, ace_rs_server_work *work, ace_buffer out)
{
    if (event.action == ACE_DO_PERSIST)
        event = ace_rs_resume(&rs->server, rs->now, event, write_mark(rs, event.mark), work, out);
    return (answer){.event = event,
                    .datagram = written(out, event.action == ACE_DO_SEND ? event.size : 0)};
}

answer rs_receive(test_rs *rs, ace_bytes datagram)
{
    ace_buffer out = room(DATAGRAM_ROOM);
    ace_rs_server_work *work = unset(sizeof *work);
    ace_event event = ace_rs_receive(&rs->server, rs->now, FRESH_ID, datagram, work, out);
    return rs_settle(rs, event, work, out);
}

answer rs_serve(test_rs *rs, answer a)
{
    if (a.event.action != ACE_DO_SERVE)
        return a;
    ace_buffer out = room(DATAGRAM_ROOM);
    ace_message reading = {.code = ACE_CONTENT, .payload = text(READING)};
    ace_result sent = ace_rs_respond(&rs->server, rs->now, a.event, reading, out);
    assert_status(sent.status, ACE_OK);
    a.datagram = written(out, sent.size);
    rs->served++;
    return a;
}

answer rs_answer(test_rs *rs, ace_bytes datagram)
{
    return rs_serve(rs, rs_receive(rs, datagram));
}

answer rs_post(test_rs *rs, ace_bytes payload)
{
    return rs_answer(rs, request(ACE_POST, AUTHZ_INFO THEN_ACE_CBOR, payload));
}

ace_oscore *context_from(ace_bytes created)
{
    ace_message message = parse(created);
    ck_assert_uint_eq(message.code, ACE_CODE(2, 1));
    return derive(
        (ace_keying){.alg = 10,
                     .master_secret = {.bytes = hex(SECRET)},
                     .master_salt = hex("40 48" NONCE1 "%s", spell(field(message.payload, 42))),
                     .sender_id = content(field(message.payload, 44)),
                     .recipient_id = hex(ID1)});
}

ace_oscore *join(test_rs *rs, recipe r)
{
    return context_from(rs_post(rs, make_post(r)).datagram);
}

ace_bytes exchange(test_rs *rs, ace_oscore *client, ace_bytes plain)
{
    sealed sent = seal_request(client, plain);
    return in_clear(verify_response(client, sent.binding, rs_answer(rs, sent.datagram).datagram));
}

uint32_t ask(test_rs *rs, ace_oscore *client, uint32_t method, const char *options)
{
    return parse(exchange(rs, client, request(method, options, text("")))).code;
}

ace_bytes post_update(test_rs *rs, ace_oscore *client, recipe r)
{
    return exchange(rs, client, request(ACE_POST, AUTHZ_INFO THEN_ACE_CBOR, make_update(r)));
}

bool is_served(test_rs *rs, ace_oscore *client, uint32_t method)
{
    sealed sent = seal_request(client, request(method, TEMP, text("")));
    return rs_answer(rs, sent.datagram).event.action == ACE_DO_SERVE;
}

bool has_keys_of(const test_rs *rs, const ace_oscore *client)
{
    ace_bytes memory = {.data = (const uint8_t *)rs->server.contexts,
                        .size = rs->server.rs.capacity * sizeof(ace_oscore)};
    return contains(memory, (ace_bytes){client->sender_key, 16}) ||
           contains(memory, (ace_bytes){client->recipient_key, 16});
}

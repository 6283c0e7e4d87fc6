/* A user of the API, in the common subset of C99 and C++. An AS issues a token, and an RS admits
 * it and decides on three requests. Each step prints its status. */
#include <acecore.h>

#include <stdio.h>

enum { NOW = 1700000000, LIFETIME = 60, SLOTS = 2 };

static const ace_bytes audience = ACE_LITERAL("sensor"), scope = ACE_LITERAL("read"),
                       path = ACE_LITERAL("/temperature"), key = ACE_LITERAL("0123456789abcdef"),
                       nonce = ACE_LITERAL("01234567"), id = ACE_LITERAL("c"), nothing = {NULL, 0};

static ace_buffer fresh_room(void)
{
    static uint8_t rooms[4][ACE_MAX_MESSAGE];
    static unsigned used;
    ace_buffer room = {rooms[used++], ACE_MAX_MESSAGE};
    return room;
}

static ace_bytes written(ace_buffer room, ace_result result)
{
    ace_bytes bytes = {room.data, result.size};
    return bytes;
}

static bool report(const char *step, ace_status status)
{
    printf("%s %s\n", step, ace_status_name(status));
    return status == ACE_OK;
}

static ace_issued issue(ace_client_config client)
{
    static ace_policy policy;
    static ace_as_work work;
    policy.is_client = true;
    policy.audience = audience;
    policy.scopes = &scope;
    policy.scope_count = 1;
    policy.token_key.bytes = key;
    policy.token_alg = policy.oscore_alg = ACE_AES_CCM_16_64_128;
    policy.lifetime = LIFETIME;
    ace_buffer room = fresh_room();
    ace_bytes request = written(room, ace_client_write_request(client, nothing, room));
    return ace_as_issue(&policy, NOW, request, &work, fresh_room());
}

static ace_status start(ace_rs *rs)
{
    static ace_trusted_key trust;
    static ace_rule rule;
    static ace_rs_config config;
    static ace_rs_slot slots[SLOTS];
    trust.key.bytes = key;
    trust.alg = ACE_AES_CCM_16_64_128;
    rule.methods = ACE_METHOD(ACE_GET);
    rule.path = path;
    config.audiences = &audience;
    config.keys = &trust;
    config.scopes = &scope;
    config.rules = &rule;
    config.audience_count = config.key_count = config.scope_count = config.rule_count = 1;
    config.max_clients = SLOTS - 1;
    return ace_rs_init(rs, &config, 0, slots, SLOTS);
}

static void serve(ace_rs *rs, ace_bytes token)
{
    static ace_rs_work work;
    ace_buffer room = fresh_room();
    ace_bytes post = written(room, ace_client_write_post(token, nonce, id, room));
    ace_offer offer =
        ace_rs_offer(rs, NOW, ace_rs_judge(rs, NOW, post, &work), &work, fresh_room());
    report("admit", ace_rs_store(rs, NOW, offer));
    ace_rs_confirm(rs, NOW, offer.slot);
    report("get", ace_rs_authorize(rs, NOW, offer.slot, ACE_GET, path, false));
    report("put", ace_rs_authorize(rs, NOW, offer.slot, ACE_PUT, path, false));
    report("late", ace_rs_authorize(rs, NOW + LIFETIME, offer.slot, ACE_GET, path, false));
}

int main(void)
{
    static ace_client_config client;
    static ace_rs rs;
    printf("%d.%d.%d\n", ACE_VERSION_MAJOR, ACE_VERSION_MINOR, ACE_VERSION_PATCH);
    client.audience = audience;
    ace_issued issued = issue(client);
    if (report("issue", issued.status) && report("start", start(&rs)))
        serve(&rs, ace_client_read_grant(client, issued.payload).token);
    return 0;
}

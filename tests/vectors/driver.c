/* The core on standard input and output, with the time in the caller's hands. This file has the
 * resource server's commands. */
#include <acecore/json_salt.h>
#include <acecore/rs_revocation.h>
#include <acecore/rs_server.h>
#include <acecore/token_hash.h>
#include <stdio.h>
#include <string.h>

#include "adapters/host/bytes.h"
#include "tests/vectors/endpoint.h"
#include "tests/vectors/lines.h"
#include "token/material.h"

static ace_bytes audiences[MOST], scopes[MOST];
static ace_trusted_key keys[MOST];
static ace_rule rules[MOST];
static ace_permission permissions[MOST];
static ace_revoked revoked[MOST];
static ace_rs_config config = {.revoked = revoked,
                               .audiences = audiences,
                               .keys = keys,
                               .scopes = scopes,
                               .rules = rules,
                               .permissions = permissions};
static ace_rs_server server;
static ace_rs_server_work work;
static bool has_dtls;
static ace_bytes answer; /* of the AS, to any introspection */
static uint64_t mark;    /* all that outlives a restart */

static uint32_t next_index(uint32_t *count)
{
    require(*count < MOST, "a smaller configuration");
    return (*count)++;
}

static void add_audience(void)
{
    audiences[next_index(&config.audience_count)] = bytes();
}

static void add_key(void)
{
    ace_trusted_key *key = &keys[next_index(&config.key_count)];
    key->issuer = bytes();
    key->authority = (uint32_t)number();
    key->alg = (int32_t)number();
    key->key.bytes = bytes();
    key->exclusive = number();
    key->derivation.bytes = bytes();
}

static void add_scope(void)
{
    scopes[next_index(&config.scope_count)] = bytes();
}

/* For the scope that was added last. */
static void add_rule(void)
{
    ace_rule *rule = &rules[next_index(&config.rule_count)];
    rule->scope = config.scope_count - 1;
    rule->path = bytes();
    rule->methods = ACE_METHOD(number());
}

static void add_permission(void)
{
    ace_permission *permission = &permissions[next_index(&config.permission_count)];
    permission->path = bytes();
    permission->method = (uint32_t)number();
}

static void set_options(void)
{
    config.as_uri = bytes();
    config.max_clients = (uint32_t)number();
    config.cnonce_lifetime = (uint32_t)number();
    config.clockless = number();
    config.exi_decimal = number();
    config.allow_no_expiry = number();
    config.omit_absent_salt = number();
    config.revoked_count = (uint32_t)number();
    require(config.revoked_count <= MOST, "fewer hashes");
    config.introspection_rate = number() ? MOST : 0;
    config.workflow = number();
    has_dtls = number();
}

static void start(void)
{
    static ace_rs_slot slots[MOST];
    static ace_oscore contexts[MOST];
    static ace_dtls_key held[MOST];
    uint32_t capacity = config.max_clients + 2;
    require(capacity <= MOST, "fewer clients");
    memset(slots, 0, sizeof slots);
    memset(contexts, 0, sizeof contexts);
    memset(held, 0, sizeof held);
    memset(revoked, 0, sizeof revoked);
    server = (ace_rs_server){.contexts = contexts, .keys = has_dtls ? held : NULL};
    require(ace_rs_init(&server.rs, &config, mark, slots, capacity) == ACE_OK, "a usable setup");
}

/* Prints the name of the status, and the response. */
static void deliver(int64_t now, const ace_dtls_session *session, bool from_as)
{
    uint8_t out[ROOM];
    ace_event event =
        from_as   ? ace_rs_receive_upload(&server, now, 0, bytes(), &work, BUFFER_OF(out))
        : session ? ace_rs_receive_dtls(&server, now, 0, *session, bytes(), &work, BUFFER_OF(out))
                  : ace_rs_receive(&server, now, 0, bytes(), &work, BUFFER_OF(out));
    if (event.action == ACE_DO_INTROSPECT)
        event = ace_rs_introspected(&server, now, 0, event, answer, &work, BUFFER_OF(out));
    if (event.action == ACE_DO_PERSIST) {
        mark = event.mark;
        event = ace_rs_resume(&server, now, event, true, &work, BUFFER_OF(out));
    }
    if (event.action == ACE_DO_SERVE) {
        ace_message done = {.code = event.request.code == ACE_GET ? ACE_CONTENT : ACE_CHANGED};
        event.size = ace_rs_respond(&server, now, event, done, BUFFER_OF(out)).size;
    }
    printf("%s", ace_status_name(event.status));
    print_bytes(out, event.size);
}

static void receive(void)
{
    deliver(number(), NULL, false);
}

static void receive_upload(void)
{
    deliver(number(), NULL, true);
}

static ace_dtls_session channel(void)
{
    ace_dtls_session read = {.slot = (uint32_t)number()};
    read.serial = (uint64_t)number();
    return read;
}

static void receive_record(void)
{
    ace_dtls_session session = channel();
    deliver(number(), &session, false);
}

static void print_is_open(void)
{
    ace_dtls_session session = channel();
    printf("%d", ace_rs_dtls_is_open(&server.rs, number(), session));
}

/* Prints the session and its PSK, or nothing after a refusal. */
static void finish_handshake(int64_t now, ace_dtls_result chosen)
{
    if (chosen.status != ACE_OK)
        return;
    printf("%u %llu", chosen.channel.slot, (unsigned long long)chosen.channel.serial);
    print_bytes(chosen.psk.data, chosen.psk.size);
    ace_rs_dtls_confirm(&server.rs, now, chosen.channel);
}

static void select_psk(void)
{
    int64_t now = number();
    finish_handshake(now,
                     ace_rs_dtls_select_psk(&server.rs, server.keys, now, bytes(), &work.rules));
}

static void select_public(void)
{
    int64_t now = number();
    ace_pop_key key = {.key = bytes()};
    key.y = bytes();
    key.type = key.y.size > 0 ? ACE_KEY_P256 : ACE_KEY_ED25519;
    finish_handshake(now, ace_rs_dtls_select_public(&server.rs, server.keys, now, key));
}

static void set_answer(void)
{
    answer = bytes();
}

static void recheck(void)
{
    ace_rs_recheck(&server.rs, bytes(), answer);
    ace_rs_sweep(&server, number());
}

static void revoke_listed(void)
{
    require(ace_rs_revoke_listed(&server.rs, bytes()) == ACE_OK, "a revocation list");
    ace_rs_sweep(&server, number());
}

static void print_hash(void)
{
    uint8_t hash[ACE_TOKEN_HASH_SIZE];
    require(ace_token_hash(bytes(), hash) == ACE_OK, "a token that can be hashed");
    print_bytes(hash, sizeof hash);
}

/* Prints the Master Salt in its two forms. */
static void make_salt(void)
{
    uint8_t out[ROOM];
    ace_material material = {.salt = bytes(), .has_salt = true};
    ace_bytes nonce1 = bytes();
    ace_bytes nonce2 = bytes();
    ace_bytes salt = ace_keying_from(material, false, nonce1, nonce2, out).master_salt;
    print_bytes(salt.data, salt.size);
    print_bytes(out, ace_master_salt_json(material.salt, nonce1, nonce2, BUFFER_OF(out)).size);
}

static const struct {
    const char *name;
    void (*run)(void);
} commands[] = {
    {"audience", add_audience},
    {"key", add_key},
    {"scope", add_scope},
    {"rule", add_rule},
    {"options", set_options},
    {"start", start},
    {"permission", add_permission},
    {"receive", receive},
    {"salt", make_salt},
    {"record", receive_record},
    {"open", print_is_open},
    {"psk", select_psk},
    {"public", select_public},
    {"answer", set_answer},
    {"recheck", recheck},
    {"revoke", revoke_listed},
    {"hash", print_hash},
    {"upload", receive_upload},
    {"policy", set_policy},
    {"member", add_member},
    {"issue", issue},
    {"grant", read_grant},
    {"error", read_error},
};

int main(void)
{
    static char line[4 * ROOM];
    while (fgets(line, sizeof line, stdin) != NULL) {
        const char *name = strtok(line, " \n");
        size_t i = 0;
        while (name != NULL && i < COUNT(commands) && strcmp(name, commands[i].name) != 0)
            i++;
        require(name != NULL && i < COUNT(commands), "a command");
        commands[i].run();
        printf("\n");
        fflush(stdout);
    }
    free_arguments();
    return 0;
}

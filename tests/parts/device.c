/* A resource server on the two-file core. It turns on the settings that its arguments name, prints
 * the status of ace_rs_init, and then answers a datagram for each line of input. */
#include <acecore.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NOW = 1700000000, SLOTS = 3, ROOM = 2 * ACE_MAX_MESSAGE };

static const ace_bytes audience = ACE_LITERAL("sensor"), scope = ACE_LITERAL("read");
static ace_trusted_key trusted[] = {
    {.alg = ACE_AES_CCM_16_64_128,
     .key = {.bytes = ACE_LITERAL("0123456789abcdef")},
     .derivation = {.bytes = ACE_LITERAL("fedcba9876543210")}},
    {.alg = ACE_HMAC_256_256, .key = {.bytes = ACE_LITERAL("0123456789abcdef0123456789abcdef")}}};
static ace_rule rule = ACE_RULE(0, "/temp", GET);
static const ace_permission permission = {ACE_LITERAL("/temp"), ACE_GET};
static ace_revoked revoked;
static ace_rs_claims claims[SLOTS + 1];
static ace_rs_config config = {.audiences = &audience,
                               .audience_count = 1,
                               .keys = trusted,
                               .key_count = 2,
                               .scopes = &scope,
                               .scope_count = 1,
                               .rules = &rule,
                               .rule_count = 1,
                               .permissions = &permission,
                               .revoked = &revoked,
                               .claims = claims,
                               .max_clients = SLOTS - 1};
static ace_rs_slot slots[SLOTS];
static ace_oscore contexts[SLOTS];
static ace_dtls_key keys[SLOTS];
static ace_rs_server server = {.contexts = contexts, .keys = keys};

static bool is_indexed;

static void turn_on(const char *setting)
{
    config.permission_count += strcmp(setting, "permissions") == 0;
    config.clockless |= strcmp(setting, "clockless") == 0;
    config.cnonce_lifetime += strcmp(setting, "cnonce") == 0;
    config.revoked_count += strcmp(setting, "revoked") == 0;
    config.introspection_rate += strcmp(setting, "introspection") == 0;
    config.max_lifetime += strcmp(setting, "max_lifetime") == 0;
    config.claims_count += strcmp(setting, "claims") == 0 ? SLOTS + 1 : 0;
    is_indexed |= strcmp(setting, "index") == 0;
    rule.scope += strcmp(setting, "subtree") == 0 ? ACE_AND_BELOW : 0;
    trusted[0].milliseconds |= strcmp(setting, "milliseconds") == 0;
}

static ace_bytes from_hex(const char *digits, uint8_t *room)
{
    ace_bytes bytes = {room, (uint32_t)strlen(digits) / 2};
    for (size_t i = 0; i < bytes.size; i++) {
        const char pair[] = {digits[2 * i], digits[2 * i + 1], '\0'};
        room[i] = (uint8_t)strtoul(pair, NULL, 16);
    }
    return bytes;
}

/* Prints the response, or an empty line. */
static void answer(bool from_as, ace_bytes datagram)
{
    static ace_rs_server_work work;
    uint8_t room[ROOM];
    ace_buffer out = {room, ROOM};
    ace_event event =
        (from_as ? ace_rs_receive_upload : ace_rs_receive)(&server, NOW, 0, datagram, &work, out);
    if (event.action == ACE_DO_PERSIST)
        event = ace_rs_resume(&server, NOW, event, true, &work, out);
    if (event.action == ACE_DO_SERVE) {
        ace_message content = {.code = ACE_CONTENT};
        event.size = ace_rs_respond(&server, NOW, event, content, out).size;
    }
    for (uint32_t i = 0; i < event.size; i++)
        printf("%02x", room[i]);
    printf("\n");
}

int main(int count, char **arguments)
{
    static char line[2 * ROOM];
    static uint8_t datagram[ROOM];
    for (int i = 1; i < count; i++)
        turn_on(arguments[i]);
    ace_status status = ace_rs_init(&server.rs, &config, 0, slots, SLOTS);
    static ace_rs_index index[SLOTS];
    if (status == ACE_OK && is_indexed)
        status = ace_rs_use_index(&server.rs, index);
    printf("%s\n", ace_status_name(status));
    /* A line is "a" for the AS or "c" for a client, and then hex. */
    while (status == ACE_OK && fflush(stdout) == 0 && fgets(line, sizeof line, stdin))
        answer(line[0] == 'a', from_hex(line + 1, datagram));
    return 0;
}

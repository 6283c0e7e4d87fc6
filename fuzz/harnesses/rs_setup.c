/* A configuration that ace_rs_check passes has keys that the port takes, and rules that a token can meet. */
#include <acecore/rs_server.h>

#include "fuzz/support/blocks.h"
#include "fuzz/support/cipher.h"
#include "fuzz/support/harness.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/port.h"
#include "fuzz/support/script.h"

enum { MOST = ACE_MAX_SCOPES + 2 };

static bool port_takes(const ace_trusted_key *key)
{
    uint8_t tag[16];
    uint32_t size = key->key.bytes.size;
    ace_aead aead = {key->alg, key->key, pattern(0, iv_size(key->alg)),
                     .tag_size = key->alg == ACE_AES_CCM_16_64_128 ? 8 : 16};
    if (aead.nonce.size > 0)
        return seal_as_peer(aead, tag, 0);
    return key->alg == ACE_ES256 ? size == 65 : size >= 32;
}

static bool can_be_asked_for(ace_bytes path)
{
    return path.size > 0 && path.size <= ACE_MAX_PATH && path.data[0] == '/';
}

static ace_bytes take_path(ace_bytes *in)
{
    uint8_t form = take_byte(in);
    return pattern(form % 2 ? 0 : '/', form / 2 == 127 ? ACE_MAX_PATH + 1 : form / 2u);
}

/* Whatever ace_rs_init refuses has no slot for a token. max_clients, slots */
static void check_start(ace_rs_config *config, bool is_sound, ace_bytes *in)
{
    ace_rs rs;
    config->max_clients = take_byte(in);
    uint8_t count = take_byte(in);
    uint32_t capacity = count == UINT8_MAX ? ACE_MAX_SLOTS + 1 : count;
    bool has_room =
        0 < config->max_clients && config->max_clients < capacity && capacity <= ACE_MAX_SLOTS;
    bool starts =
        ace_rs_init(&rs, config, 0, reserve(capacity * sizeof(ace_rs_slot)), capacity) == ACE_OK;
    EXPECT("setup", starts ? has_room && config->key_count > 0
                           : (!has_room || !is_sound) && rs.capacity == 0);
    ace_rs_server server = {.rs = rs};
    EXPECT("setup", ace_rs_check_server(&server).field != NULL);
    EXPECT("setup", ace_rs_receive(&server, 0, 0, *in, NULL, room(0)).status == ACE_BAD_SETUP);
}

/* The counts of audiences, keys, scopes and permissions; then one key, rule and permission, which fill
 * their lists. */
HARNESS(rs_setup)
{
    static const int32_t ALGORITHMS[] = {ACE_AES_CCM_16_64_128,
                                         ACE_AES_CCM_16_128_128,
                                         ACE_AES_CCM_16_128_256,
                                         ACE_A128GCM,
                                         ACE_A192GCM,
                                         ACE_A256GCM,
                                         ACE_HMAC_256_64,
                                         ACE_HMAC_256_256,
                                         ACE_ES256};
    ace_trusted_key keys[MOST] = {0};
    ace_permission permissions[MOST] = {0};
    ace_bytes names[MOST] = {0};
    ace_rule rule = {0};
    ace_rs_config config = {.audiences = names,
                            .keys = keys,
                            .scopes = names,
                            .rules = &rule,
                            .rule_count = 1,
                            .permissions = permissions,
                            .max_clients = 1};
    config.audience_count = take_byte(&input) % 2;
    config.key_count = take_byte(&input) % MOST;
    config.scope_count = take_byte(&input) % MOST;
    config.permission_count = take_byte(&input) % MOST;
    keys[0].alg = ALGORITHMS[take_byte(&input) % COUNT(ALGORITHMS)];
    keys[0].key.bytes = pattern(0, take_byte(&input) % 70);
    uint32_t scope = (uint32_t)take_number(&input, 2);
    rule.scope = scope + (take_byte(&input) % 2 ? ACE_AND_BELOW : 0);
    rule.path = take_path(&input);
    permissions[0].path = take_path(&input);
    for (uint32_t i = 1; i < MOST; i++) {
        keys[i] = keys[0];
        permissions[i] = permissions[0];
    }
    bool has_counts = config.audience_count > 0 && config.key_count > 0 &&
                      config.key_count <= ACE_MAX_KEYS && config.scope_count <= ACE_MAX_SCOPES &&
                      config.permission_count <= ACE_MAX_SCOPES;
    bool is_sound = has_counts && (keys[0].key.bytes.size == 0 || port_takes(keys)) &&
                    (scope < config.scope_count || scope == ACE_NO_SCOPE) &&
                    can_be_asked_for(rule.path) &&
                    (config.permission_count == 0 || can_be_asked_for(permissions[0].path));
    EXPECT("setup", (ace_rs_check(&config).field == NULL) == is_sound);
    check_start(&config, is_sound, &input);
}

/* A resource server that changes its configuration. A stored token must then be worth just what the same
 * token is worth to a server that has begun with that configuration. */
#include <acecore/rs_server.h>

#include "fuzz/support/encode.h"
#include "fuzz/support/issuer.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/script.h"

enum { SLOTS = 4, NOW = 1000, PATHS = 40 };

static const ace_bytes AUDIENCES[] = {ACE_LITERAL("rs"), ACE_LITERAL("group")};
static const ace_bytes SCOPES[] = {ACE_LITERAL("read"), ACE_LITERAL("write"), ACE_LITERAL("admin")};
static const ace_rule RULES[] = {ACE_SUBTREE(0, "/", GET), ACE_RULE(1, "/A", PUT),
                                 ACE_RULE(2, "/B", GET, PUT)};

static ace_rs server;
static ace_bytes posts[SLOTS];

static ace_bytes path_numbered(uint32_t number)
{
    return CAT(RAW("/"), big_endian('A' + number % PATHS, 1));
}

/* The trusted keys from one on, and of that one a field that differs. */
static const ace_trusted_key *keys_from(uint32_t first, uint8_t change)
{
    ace_trusted_key *keys = reserve(TRUSTED_KEYS * sizeof *keys);
    for (uint32_t i = 0; i < TRUSTED_KEYS; i++)
        keys[i] = *trusted_key((first + i) % TRUSTED_KEYS);
    keys->key.bytes = change == 1 ? tampered(keys->key.bytes) : keys->key.bytes;
    keys->issuer = change == 2 ? text("another") : keys->issuer;
    keys->kid = change == 3 ? text("another") : keys->kid;
    keys->derivation.bytes = change == 4 ? text("another") : NOTHING;
    keys->authority += change == 5;
    keys->exclusive ^= change == 6;
    keys->milliseconds = change == 7;
    keys->key.handle = change == 8;
    keys->derivation.handle = change == 9;
    return keys;
}

/* first key, its change, keys left out, first audience, first scope, first path, paths left out */
static ace_rs_config *take_config(ace_bytes *in, ace_rs_claims *claims)
{
    ace_rs_config *config = reserve(sizeof *config);
    ace_permission *permissions = reserve(sizeof *permissions * 2 * PATHS);
    uint32_t first_key = take_byte(in);
    config->keys = keys_from(first_key, take_byte(in));
    config->key_count = TRUSTED_KEYS - take_byte(in) % TRUSTED_KEYS;
    uint32_t audience = take_byte(in) % 2, scope = take_byte(in) % 3, path = take_byte(in);
    config->audiences = AUDIENCES + audience;
    config->audience_count = 2 - audience;
    config->scopes = SCOPES + scope;
    config->scope_count = config->rule_count = 3 - scope;
    config->rules = RULES;
    for (uint32_t i = 0; i < 2 * PATHS; i++)
        permissions[i] = (ace_permission){path_numbered(path + i / 2), i % 2 ? ACE_PUT : ACE_GET};
    config->permissions = permissions;
    config->permission_count = 2u * (PATHS - (uint32_t)take_byte(in) % PATHS);
    config->max_clients = SLOTS - 1;
    config->claims = claims;
    config->claims_count = SLOTS + 1;
    return config;
}

static ace_rs started(ace_rs_config config)
{
    ace_rs_config *own = reserve(sizeof *own);
    *own = config;
    own->claims = reserve((SLOTS + 1) * sizeof(ace_rs_claims));
    ace_rs rs;
    EXPECT("setup",
           ace_rs_init(&rs, own, 0, reserve(SLOTS * sizeof(ace_rs_slot)), SLOTS) == ACE_OK);
    return rs;
}

/* The slot that the token is confirmed in, or ACE_NO_SLOT. */
static uint32_t admitted(ace_rs *rs, ace_bytes post)
{
    ace_rs_work *work = unset(sizeof *work);
    ace_verdict verdict = ace_rs_judge(rs, NOW, post, work);
    ace_rs_mark_written(rs, ace_rs_mark_needed(rs, verdict));
    ace_offer offer = ace_rs_offer(rs, NOW, verdict, work, room(64));
    bool is_stored = ace_rs_store(rs, NOW, offer) == ACE_OK;
    ace_rs_keep_claims(rs, is_stored ? offer.slot : ACE_NO_SLOT, verdict);
    ace_rs_confirm(rs, NOW, is_stored ? offer.slot : ACE_NO_SLOT);
    return is_stored ? offer.slot : ACE_NO_SLOT;
}

/* recipe | claims */
static void post(ace_bytes in)
{
    uint32_t recipe = (uint32_t)take_number(&in, 3);
    ace_bytes payload = CAT(RAW("\xa3\x01"), bstr(seal_token(recipe, take_field(&in)).bytes),
                            RAW("\x18\x28\x48nonce__1\x18\x2b\x41\x63"));
    uint32_t slot = admitted(&server, payload);
    if (slot != ACE_NO_SLOT)
        posts[slot] = payload;
}

static void compare_with_new_server(uint32_t slot, ace_bytes path)
{
    ace_caller caller = ace_rs_caller(&server, NOW, slot);
    if (caller.status != ACE_OK)
        return;
    ace_rs other = started(*server.config);
    uint32_t twin = admitted(&other, posts[slot]);
    ace_verdict verdict = ace_rs_judge(&other, NOW, posts[slot], unset(sizeof(ace_rs_work)));
    if (verdict.status == ACE_BAD_SEQUENCE) /* its cti begins with an audience that has gone */
        return;
    ace_caller expected = ace_rs_caller(&other, NOW, twin);
    EXPECT("access", caller.has_claims && expected.has_claims && caller.scopes == expected.scopes &&
                         same(caller.sub, expected.sub) && same(caller.cti, expected.cti));
    for (uint32_t method = ACE_GET; method <= ACE_PUT; method++)
        EXPECT("access", ace_rs_authorize(&server, NOW, slot, method, path, false) ==
                             ace_rs_authorize(&other, NOW, twin, method, path, false));
}

/* path */
static void ask(ace_bytes in)
{
    ace_bytes path = path_numbered(take_byte(&in));
    for (uint32_t slot = 0; slot < SLOTS; slot++)
        compare_with_new_server(slot, path);
}

/* A setting that cannot change while the server runs, unless `which` names none. */
static bool spoil(ace_rs_config *config, uint8_t which)
{
    config->claims += which == 1;
    config->claims_count += which == 2;
    config->revoked = which == 3 ? reserve(sizeof(ace_revoked)) : NULL;
    config->revoked_indexed = which == 4;
    config->clockless = which == 5;
    config->blockwise = which == 6;
    config->workflow = which == 7;
    config->introspection_rate = which == 8;
    config->max_clients += which == 9;
    return which >= 1 && which <= 9;
}

/* configuration, what spoils it */
static void reconfigure(ace_bytes in)
{
    ace_rs_config *next = take_config(&in, server.config->claims);
    bool is_spoilt = spoil(next, take_byte(&in));
    EXPECT("setup", (ace_rs_reconfigure(&server, next) == ACE_OK) != is_spoilt);
    ask(NOTHING);
}

HARNESS(rs_claims)
{
    static operation *const operations[] = {post, ask, reconfigure};
    ace_bytes none = NOTHING;
    server = started(*take_config(&none, NULL));
    run_script(input, operations, COUNT(operations));
}

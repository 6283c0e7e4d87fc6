#include "fuzz/support/rs_tokens.h"

#include <string.h>

#include "acecore/rs_revocation.h"
#include "acecore/token_hash.h"
#include "fuzz/support/cipher.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/port.h"
#include "fuzz/support/script.h"
#include "wire/revocation_keys.h"

extern const record record_trl;

/* The core tells hashes apart by their first bytes. */
enum { KEPT_SIZE = 8, MOST_ENDINGS = 1024, FORM_REFERENCE = 32, FORM_RECODING = 64 };

static sealed_token tokens[MAX_STEPS];
static uint32_t token_count;

/* Hashes. An empty ending stands for every token. */
static ace_bytes listed[MOST_ENDINGS], endings[MOST_ENDINGS];
static uint32_t listed_count, ending_count;
static bool overflowed;

void clear_revocations(void)
{
    listed_count = ending_count = 0;
    overflowed = false;
}

void clear_tokens(void)
{
    token_count = 0;
}

static sealed_token made_before(uint32_t back)
{
    return tokens[token_count - 1 - back % token_count];
}

/* The token starts with tag 61, a COSE tag and an array's head. */
static sealed_token recoded(sealed_token token, uint32_t how)
{
    ace_bytes rest = token.bytes;
    take_number(&rest, 2);
    ace_bytes tag = big_endian(take_byte(&rest), 1);
    uint8_t array = take_byte(&rest);
    ace_bytes forms[] = {CAT(tag, big_endian(array, 1), rest),
                         CAT(RAW("\xd8\x3d"), tag, RAW("\x98"), big_endian(array % 32, 1), rest),
                         CAT(RAW("\xd8\x3d"), tag, RAW("\x9f"), rest, RAW("\xff"))};
    token.bytes = forms[how - 1];
    token.hashed_form = false;
    return token;
}

sealed_token token_from(uint32_t recipe, ace_bytes claims)
{
    uint32_t form = recipe >> 8 & 0xFF;
    if (claims.size == 0 && token_count > 0) {
        sealed_token old = made_before(recipe >> 16);
        bool recodes = device.config.revoked_count > 0 && old.hashed_form && form >= FORM_RECODING;
        return recodes ? recoded(old, form / FORM_RECODING) : old;
    }
    sealed_token token = seal_token(recipe, with_cnonces(claims));
    if (device.config.introspection_rate > 0 && form & FORM_REFERENCE && claims.size <= MAX_TREE)
        token = (sealed_token){.bytes = join(text("ref"), big_endian(token_count, 1)),
                               .claims = token.claims,
                               .key = trusted_key(0),
                               .genuine = true,
                               .is_reference = true};
    return tokens[token_count++] = token;
}

ace_bytes answer_about(ace_bytes token)
{
    ace_buffer out = room(token.size + 8);
    const tree *asked = tree_load(written(out, ace_rs_write_introspection(token, out).size));
    EXPECT("introspection", same(tree_string(asked, ACE_INTROSPECTION_REQUEST_TOKEN), token));
    for (uint32_t i = 0; i < token_count; i++) {
        if (same(tokens[i].bytes, token))
            return tokens[i].claims;
    }
    return NOTHING;
}

static bool names(ace_bytes hash, ace_bytes other)
{
    return memcmp(hash.data, other.data, KEPT_SIZE) == 0;
}

/* Its place among the hashes, which are oldest first, or their number. */
static uint32_t place_of(ace_bytes hash)
{
    uint32_t place = 0;
    while (place < listed_count && !names(listed[place], hash))
        place++;
    return place;
}

bool has_overflowed(void)
{
    return overflowed;
}

static void make_newest(ace_bytes hash)
{
    uint32_t leaving = place_of(hash);
    if (leaving == device.config.revoked_count) {
        leaving = 0;
        overflowed = true;
        forget_cnonces();
    }
    if (leaving < listed_count)
        memmove(listed + leaving, listed + leaving + 1,
                (--listed_count - leaving) * sizeof *listed);
    listed[listed_count++] = hash;
}

bool is_revoked(ace_bytes token)
{
    return listed_count > 0 && place_of(hash_of(token)) < listed_count;
}

uint32_t endings_so_far(void)
{
    return ending_count;
}

bool was_ended(const judgement *token)
{
    for (uint32_t i = token->endings_before; i < ending_count; i++) {
        if (endings[i].size == 0 || names(endings[i], hash_of(token->bytes)))
            return true;
    }
    return false;
}

static void note_ending(ace_bytes hash)
{
    EXPECT("harness", ending_count < MOST_ENDINGS);
    endings[ending_count++] = hash;
}

/* Whether the device should take the hash. */
static bool note_revoked(ace_bytes hash)
{
    if (device.config.revoked_count == 0 || hash.size != ACE_TOKEN_HASH_SIZE ||
        hash.data[0] != ACE_HASH_SHA_256)
        return false;
    note_ending(hash);
    make_newest(hash);
    return true;
}

void revoke_token(ace_bytes in)
{
    if (token_count == 0)
        return;
    ace_bytes token = made_before(take_byte(&in)).bytes, hash = hash_of(token);
    ace_buffer own = room(ACE_TOKEN_HASH_SIZE);
    EXPECT("revocation", ace_token_hash(token, own.data) == ACE_OK
                             ? same(written(own, own.size), hash)
                             : token.size > ACE_MAX_TOKEN);
    EXPECT("revocation", (ace_rs_revoke(&device.server.rs, hash) != 0) == note_revoked(hash));
    ace_rs_sweep(&device.server, device_now());
}

void revoke_listed(ace_bytes in)
{
    uint32_t back = take_byte(&in);
    if (back > 0 && token_count > 0)
        in = join(in, bstr(hash_of(made_before(back - 1).bytes)));
    if (in.size > MAX_TREE)
        return;
    const tree *list = tree_load(in);
    const tree *set = tree_meets(list, &record_trl) ? tree_get(list, ACE_TRL_FULL_SET) : NULL;
    bool sound = set;
    for (uint32_t i = 0; set && i < set->count; i++)
        sound &= note_revoked(set->entries[i].string);
    overflowed &= !sound || set->count > device.config.revoked_count;
    EXPECT("revocation", (ace_rs_revoke_listed(&device.server.rs, in) == ACE_OK) == sound);
    EXPECT("revocation", ace_rs_has_overflowed(&device.server.rs) == overflowed);
    ace_rs_sweep(&device.server, device_now());
}

void recheck_token(ace_bytes in)
{
    uint8_t back = take_byte(&in);
    bool blind = take_byte(&in) % 2;
    if (token_count == 0 || !made_before(back).is_reference || in.size > MAX_TREE)
        return;
    ace_rs *rs = &device.server.rs;
    ace_bytes token = made_before(back).bytes;
    ace_status due = device.config.introspection_rate > 0 ? activity(tree_load(in)) : ACE_BAD_SETUP;
    fail_hashing(blind);
    bool held = ace_rs_holds(rs, device_now(), token);
    EXPECT("introspection", ace_rs_recheck(rs, token, in) == due);
    EXPECT("revocation", ace_rs_holds(rs, device_now(), token) == (held && due == ACE_OK));
    fail_hashing(false);
    if (due != ACE_OK)
        note_ending(blind ? NOTHING : hash_of(token));
    ace_rs_sweep(&device.server, device_now());
}

#include "fuzz/support/dtls_ledger.h"

#include <string.h>

#include "fuzz/support/cipher.h"
#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/pop_key.h"
#include "fuzz/support/rs_ledger.h"
#include "fuzz/support/rs_tokens.h"
#include "wire/cwt_keys.h"

enum { MOST_SLOTS = 8, LONGEST_DERIVING = 988 };

static key_holder holders[MOST_SLOTS];

void clear_holders(void)
{
    memset(holders, 0, sizeof holders);
}

static bool is_current(const key_holder *holder)
{
    return holder->key.type != ACE_KEY_NONE && device.time < holder->ends &&
           !was_ended(&holder->token);
}

static bool is_certain(const key_holder *holder)
{
    return is_current(holder) && holder->secure && !holder->token.may_be_spent;
}

const key_holder *holder_of(ace_dtls_session channel)
{
    const key_holder *holder = &holders[channel.slot % MOST_SLOTS];
    bool known = holder->channel.slot == channel.slot && holder->channel.serial == channel.serial;
    return known && is_current(holder) ? holder : NULL;
}

bool must_be_open(ace_dtls_session channel)
{
    return holder_of(channel) && is_certain(holder_of(channel));
}

bool must_select(bool (*is_wanted)(ace_pop_key held, ace_pop_key asked), ace_pop_key asked)
{
    for (uint32_t i = 0; i < MOST_SLOTS; i++) {
        if (is_certain(&holders[i]) && is_wanted(holders[i].key, asked))
            return true;
    }
    return false;
}

void note_proof(ace_dtls_session channel)
{
    EXPECT("access", holder_of(channel));
    uint32_t live = 0;
    for (uint32_t i = 0; i < MOST_SLOTS; i++)
        live += is_current(&holders[i]);
    for (uint32_t i = 0; i < MOST_SLOTS; i++)
        holders[i].secure =
            i == channel.slot || (holders[i].secure && live <= device.config.max_clients);
}

static ace_bytes series_in(const judgement *j)
{
    return tree_string(j->claims, ACE_CLAIMS_TOKEN_SERIES_ID);
}

static bool continues(const key_holder *holder, const judgement *j)
{
    return series_in(j).size == 0 || same(series_in(j), holder->series);
}

/* A secret counts only in an encrypted token, and has no series ID. */
static ace_pop_key key_in(sealed_token token, const judgement *j)
{
    ace_pop_key key = pop_key_in(tree_get(j->claims, ACE_CLAIMS_CNF));
    bool exposed = key.type == ACE_KEY_SYMMETRIC && key.key.size > 0 && !iv_size(token.key->alg);
    uint32_t longest = key.type == ACE_KEY_SYMMETRIC ? 0 : ACE_MAX_MATERIAL_ID;
    return exposed || series_in(j).size > longest ? (ace_pop_key){0} : key;
}

static bool derives(sealed_token token, ace_pop_key key)
{
    return key.type == ACE_KEY_SYMMETRIC && key.key.size == 0 &&
           device.config.keys[0].derivation.bytes.size > 0 && token.bytes.size <= LONGEST_DERIVING;
}

static bool is_about(const key_holder *holder, const judgement *j, ace_pop_key key)
{
    if (!is_current(holder) || holder->token.authority != j->authority)
        return false;
    if (key.key.size > 0)
        return same_key(holder->key, compressed_key(key));
    return key.kid.size > 0 && same(holder->key.kid, key.kid) &&
           (key.type == ACE_KEY_REFERENCE || key.type == holder->key.type);
}

static void check_refusal(sealed_token token, const judgement *j, ace_status status)
{
    ace_pop_key key = key_in(token, j);
    bool usable = key.key.size > 0 || derives(token, key), has_newer = false;
    bool has_other_series = false;
    for (uint32_t i = 0; i < MOST_SLOTS; i++) {
        usable |= is_about(&holders[i], j, key) && is_certain(&holders[i]) &&
                  token.bytes.size <= LONGEST_DERIVING;
        has_newer |= is_about(&holders[i], j, key) && is_newer(&holders[i].token, j);
        has_other_series |= is_about(&holders[i], j, key) && !continues(&holders[i], j);
    }
    if (status == ACE_BAD_UPDATE)
        EXPECT("update", key.key.size == 0 && has_other_series);
    else if (status == ACE_SUPERSEDED)
        EXPECT("update", has_newer);
    else if (status == ACE_NOT_STORED)
        EXPECT("admission", j->may_be_spent);
    else
        EXPECT("admission", status == ACE_BAD_CNF && !usable);
}

static uint32_t last_posted(void)
{
    uint32_t last = 0;
    for (uint32_t i = 0; i < device.capacity; i++)
        last = device.server.keys[i].posted > device.server.keys[last].posted ? i : last;
    return last;
}

/* Only a token for the same key takes over a slot's sessions, and never an older one. */
static const key_holder *note_stored(sealed_token token, const judgement *j)
{
    uint32_t slot = last_posted();
    key_holder *holder = &holders[slot];
    ace_dtls_session channel = {slot, device.server.rs.slots[slot].serial};
    ace_pop_key key = key_in(token, j);
    bool updates = holder->key.type != ACE_KEY_NONE && holder->channel.serial == channel.serial;
    bool by_kid = updates && key.key.size == 0;
    EXPECT("update", !by_kid || continues(holder, j));
    ace_bytes series = by_kid ? holder->series : series_in(j);
    if (updates) {
        EXPECT("update", is_about(holder, j, key) && !is_newer(&holder->token, j));
        key.kid = key.key.size > 0 && key.kid.size > 0 ? key.kid : holder->key.kid;
        key = key.key.size > 0 ? key : holder->key;
    } else if (derives(token, key)) {
        key.key = derived_psk(device.config.keys[0].derivation.bytes, token.bytes);
    }
    EXPECT("admission", key.key.size > 0 && (updates || !is_certain(holder)));
    int64_t ends = later(j->ends, device.origin);
    *holder = (key_holder){channel,
                           *j,
                           key,
                           j->may_be_spent ? timer_of(token.claims, ends) : ends,
                           updates && is_certain(holder),
                           series};
    EXPECT("exi", is_current(holder));
    return holder;
}

const key_holder *check_post(sealed_token token, const judgement *j, ace_status status)
{
    if (is_refused_by_mark(j, status))
        return NULL;
    if (j->status != ACE_OK)
        EXPECT("priority", status == j->status);
    else if (status != ACE_OK)
        check_refusal(token, j, status);
    return status == ACE_OK ? note_stored(token, j) : NULL;
}

const key_holder *check_continuation(sealed_token token, const judgement *j, ace_status status)
{
    if (status != ACE_OK && status != ACE_BAD_UPDATE)
        return check_post(token, j, status);
    ace_pop_key key = key_in(token, j);
    bool may_continue = false, must_continue = false;
    for (uint32_t i = 0; i < MOST_SLOTS; i++) {
        bool fits = is_about(&holders[i], j, key) && continues(&holders[i], j);
        may_continue |= fits;
        /* A kid may name several keys. */
        must_continue |= fits && is_certain(&holders[i]) && key.key.size > 0;
    }
    EXPECT("update", status == ACE_OK ? may_continue : !must_continue);
    return status == ACE_OK ? check_post(token, j, status) : NULL;
}

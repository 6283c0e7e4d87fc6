/* Which key a handshake uses, and what its session may do (RFC 9202 sections 3.2.2 to 3.4). */
#include "rs/dtls.h"

#include "base/bytes.h"
#include "rs/holder.h"
#include "token/pop.h"

ace_profile_id ace_slot_profile(const ace_rs_slot *slot)
{
    return ACE_PROFILE_OF(slot->recipient_id > 0 && slot->recipient_id % 8 == 0);
}

bool ace_rs_has_dtls_key(const ace_rs *rs, int64_t now, uint32_t slot)
{
    return ace_rs_is_live(rs, now, slot) &&
           ace_slot_profile(rs->slots + slot) == ACE_PROFILE_COAP_DTLS;
}

ace_pop_key ace_rs_with_held_kid(ace_pop_key key, ace_rs_work *work)
{
    ace_pop_key none = {0};
    if (key.kid.size <= ACE_MAX_MATERIAL_ID)
        return key;
    if (!ace_digest_kid(key.kid, work->aad))
        return none;
    key.kid = ace_view(work->aad, ACE_MAX_MATERIAL_ID);
    return key;
}

/*@ requires \valid_read(held) && Readable(key.kid);
    assigns \nothing;
    ensures \result != 0 ==> Same(&held->kid[0], held->kid_size, key.kid.data, key.kid.size);
*/
static bool is_named(const ace_dtls_key *held, ace_pop_key key)
{
    return (key.type == ACE_KEY_REFERENCE || key.type == held->type) && held->kid_size > 0 &&
           held->kid_size <= ACE_MAX_MATERIAL_ID &&
           ace_same(ace_view(held->kid, held->kid_size), key.kid);
}

/*@ requires ValidState(rs) && ValidHeldKeys(rs, keys) && slot < rs->capacity && other < rs->capacity;
    assigns \nothing;
*/
static bool goes_before(const ace_rs *rs, const ace_dtls_key *keys, bool by_state, uint32_t slot,
                        uint32_t other)
{
    if (by_state && rs->slots[slot].state != rs->slots[other].state)
        return rs->slots[slot].state == ACE_SLOT_CONFIRMED;
    return keys[slot].posted > keys[other].posted;
}

uint32_t ace_rs_slot_with_kid(const ace_rs *rs, const ace_dtls_key *keys, int64_t now,
                              uint64_t authority, ace_pop_key key)
{
    uint32_t last = ACE_NO_SLOT;
    /*@ loop invariant i <= rs->capacity;
        loop invariant last != ACE_NO_SLOT ==> Live(rs, now, last) && ForDtls(rs->slots + last) &&
          authority \in {ACE_ANY_AUTHORITY, keys[last].authority} &&
          Same(&keys[last].kid[0], keys[last].kid_size, key.kid.data, key.kid.size);
        loop assigns i, last;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = 0; i < rs->capacity; i++) {
        if (ace_rs_has_dtls_key(rs, now, i) && is_named(keys + i, key) &&
            (authority == ACE_ANY_AUTHORITY || authority == keys[i].authority) &&
            (last == ACE_NO_SLOT || goes_before(rs, keys, authority != ACE_ANY_AUTHORITY, i, last)))
            last = i;
    }
    return last;
}

/*@ requires \valid_read(held) && ReadablePopKey(key);
    assigns \nothing;
    ensures \result != 0 ==> HoldsPublic(held, key);
*/
static bool holds_public(const ace_dtls_key *held, ace_pop_key key)
{
    return held->type == key.type && key.type >= ACE_KEY_P256 && key.key.size == 32 &&
           held->size >= 32 && held->size <= 64 && ace_same(ace_view(held->bytes, 32), key.key) &&
           ace_pop_same_y(ace_view(held->bytes + 32, held->size - 32u), key.y);
}

ace_dtls_result ace_rs_dtls_select_public(const ace_rs *rs, const ace_dtls_key *keys, int64_t now,
                                          ace_pop_key key)
{
    uint32_t last = ACE_NO_SLOT;
    /*@ loop invariant i <= rs->capacity;
        loop invariant last != ACE_NO_SLOT ==> Live(rs, now, last) && ForDtls(rs->slots + last) &&
          HoldsPublic(keys + last, key);
        loop assigns i, last;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = 0; i < rs->capacity; i++) {
        if (ace_rs_has_dtls_key(rs, now, i) && holds_public(keys + i, key) &&
            (last == ACE_NO_SLOT || keys[i].posted > keys[last].posted))
            last = i;
    }
    ace_dtls_result result = {ACE_NO_TOKEN, 0, {last, 0}, {0, 0}};
    if (last != ACE_NO_SLOT) {
        result.status = ACE_OK;
        result.channel.serial = rs->slots[last].serial;
    }
    return result;
}

bool ace_rs_dtls_is_open(const ace_rs *rs, int64_t now, ace_dtls_session channel)
{
    return ace_rs_has_dtls_key(rs, now, channel.slot) &&
           rs->slots[channel.slot].serial == channel.serial;
}

bool ace_rs_dtls_confirm(ace_rs *rs, int64_t now, ace_dtls_session channel)
{
    return ace_rs_dtls_is_open(rs, now, channel) && ace_rs_confirm(rs, now, channel.slot);
}

ace_status ace_rs_dtls_authorize(const ace_rs *rs, int64_t now, ace_dtls_session channel,
                                 uint32_t method, ace_bytes path, bool has_query)
{
    if (!ace_rs_dtls_is_open(rs, now, channel))
        return ACE_NO_TOKEN;
    return ace_rs_authorize(rs, now, channel.slot, method, path, has_query);
}

void ace_rs_dtls_wipe_slot(const ace_rs_slot *slot, ace_dtls_key *held)
{
    if (held->type == ACE_KEY_NONE ||
        (slot->state != ACE_SLOT_FREE && ace_slot_profile(slot) == ACE_PROFILE_COAP_DTLS))
        return;
    ace_port_wipe(ace_room(held->bytes, ACE_MAX_PSK));
    held->type = ACE_KEY_NONE;
}

void ace_rs_dtls_wipe(const ace_rs *rs, ace_dtls_key *keys)
{
    /*@ loop invariant i <= rs->capacity;
        loop invariant \forall integer j; 0 <= j < rs->capacity ==>
          (j < i && !HasKey(rs->slots + j) ? keys[j].type == ACE_KEY_NONE : keys[j].type == \at(keys[j].type, Pre));
        loop invariant \forall integer j, k; 0 <= j < rs->capacity && 0 <= k < ACE_MAX_PSK && (j >= i || HasKey(rs->slots + j)) ==>
          keys[j].bytes[k] == \at(keys[j].bytes[k], Pre);
        loop invariant \forall integer j, k; 0 <= j < i && 0 <= k < ACE_MAX_PSK && !HasKey(rs->slots + j) &&
          \at(keys[j].type, Pre) != ACE_KEY_NONE ==> keys[j].bytes[k] == 0;
        loop assigns i, keys[0 .. rs->capacity - 1];
        loop variant rs->capacity - i;
    */
    for (uint32_t i = 0; i < rs->capacity; i++)
        ace_rs_dtls_wipe_slot(rs->slots + i, keys + i);
}

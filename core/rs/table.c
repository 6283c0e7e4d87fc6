/* The table of tokens: pending and confirmed contexts, and which gives way to which
 * (RFC 9203 section 6). */
#include "rs/table.h"

#include "base/numbers.h"

ace_status ace_rs_init(ace_rs *rs, const ace_rs_config *config, ace_rs_slot *slots,
                       uint32_t capacity)
{
    bool usable = config->max_clients > 0 && config->max_clients < capacity &&
                  capacity <= ACE_MAX_SLOTS && config->scope_count <= ACE_MAX_SCOPES &&
                  config->key_count <= ACE_MAX_KEYS;
    /*@ loop invariant i <= capacity;
        loop invariant \forall integer j; 0 <= j < i ==> slots[j].state == ACE_SLOT_FREE;
        loop assigns i, slots[0 .. capacity - 1];
        loop variant capacity - i;
    */
    for (uint32_t i = 0; i < capacity; i++) {
        slots[i].recipient_id = 0;
        slots[i].state = ACE_SLOT_FREE;
    }
    rs->config = config;
    rs->slots = slots;
    rs->capacity = usable ? capacity : 0;
    rs->stamp = 0;
    return usable ? ACE_OK : ACE_BAD_SETUP;
}

bool ace_rs_is_live(const ace_rs *rs, int64_t now, uint32_t slot)
{
    return slot < rs->capacity && rs->slots[slot].state != ACE_SLOT_FREE &&
           now < rs->slots[slot].expires;
}

uint32_t ace_rs_find(const ace_rs *rs, int64_t now, ace_bytes recipient_id)
{
    if (recipient_id.size > ACE_MAX_ID)
        return ACE_NO_SLOT;
    uint64_t id = ace_pack(recipient_id);
    if (id / 2048 >= rs->capacity)
        return ACE_NO_SLOT;
    uint32_t slot = (uint32_t)(id / 2048);
    return ace_rs_is_live(rs, now, slot) && rs->slots[slot].recipient_id == (int64_t)id
               ? slot
               : ACE_NO_SLOT;
}

/*@ requires \valid_read(slot);
    assigns \nothing;
*/
static bool held_by(const ace_rs_slot *slot, ace_holder holder)
{
    const ace_holder *own = &slot->holder;
    return own->high == holder.high && own->middle == holder.middle && own->low == holder.low;
}

/* An unused slot, or else the oldest pending one. The holder's own go first, so that a flood of
 * one overheard token pushes out nobody else's. */
uint32_t ace_rs_spare_slot(const ace_rs *rs, int64_t now, ace_holder holder)
{
    uint32_t best = ACE_NO_SLOT;
    bool best_is_own = false;
    /*@ loop invariant i <= rs->capacity;
        loop invariant best != ACE_NO_SLOT ==> best < i && !Working(rs, now, best);
        loop assigns i, best, best_is_own;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = 0; i < rs->capacity; i++) {
        if (!ace_rs_is_live(rs, now, i))
            return i;
        if (rs->slots[i].state == ACE_SLOT_CONFIRMED)
            continue;
        bool own = held_by(rs->slots + i, holder);
        if (best == ACE_NO_SLOT ||
            (own == best_is_own ? rs->slots[i].serial < rs->slots[best].serial : own)) {
            best = i;
            best_is_own = own;
        }
    }
    return best;
}

/*@ requires \valid(rs);
    assigns rs->stamp;
*/
static uint64_t next_stamp(ace_rs *rs)
{
    if (rs->stamp < UINT64_MAX)
        rs->stamp++;
    return rs->stamp;
}

/*@ requires \valid(slot);
    assigns slot->expires, slot->scopes, slot->holder.high, slot->holder.middle, slot->holder.low,
            slot->recipient_id, slot->serial, slot->used, slot->state;
    ensures slot->state == ACE_SLOT_PENDING && slot->recipient_id == recipient_id;
    ensures HoldsRights(slot, rights);
*/
static void fill(ace_rs_slot *slot, ace_rights rights, int64_t recipient_id, uint64_t stamp)
{
    slot->expires = rights.expires;
    slot->scopes = ace_signed(rights.scopes);
    slot->holder.high = rights.holder.high;
    slot->holder.middle = rights.holder.middle;
    slot->holder.low = rights.holder.low;
    slot->recipient_id = recipient_id;
    slot->serial = stamp;
    slot->used = stamp;
    slot->state = ACE_SLOT_PENDING;
}

ace_status ace_rs_store(ace_rs *rs, ace_offer offer)
{
    if (offer.status != ACE_OK)
        return offer.status;
    if (offer.slot >= rs->capacity || offer.recipient_id / 2048 != offer.slot)
        return ACE_BAD_SETUP;
    uint64_t stamp = next_stamp(rs);
    fill(rs->slots + offer.slot, offer.rights, (int64_t)offer.recipient_id, stamp);
    return ACE_OK;
}

void ace_rs_drop(ace_rs *rs, uint32_t slot)
{
    if (slot < rs->capacity)
        rs->slots[slot].state = ACE_SLOT_FREE;
}

/* Frees the holder's confirmed context, and those pending that came before this one. */
/*@ requires ValidRs(rs) && slot < rs->capacity;
    assigns rs->slots[0 .. rs->capacity - 1].state;
    ensures rs->slots[slot].state == \old(rs->slots[slot].state);
    ensures \forall integer i; 0 <= i < rs->capacity ==>
      rs->slots[i].state \in {ACE_SLOT_FREE, \old(rs->slots[i].state)};
*/
static void drop_superseded(ace_rs *rs, uint32_t slot)
{
    ace_holder holder = rs->slots[slot].holder;
    /*@ loop invariant i <= rs->capacity;
        loop invariant rs->slots[slot].state == \at(rs->slots[slot].state, Pre);
        loop invariant \forall integer j; 0 <= j < rs->capacity ==>
          rs->slots[j].state \in {ACE_SLOT_FREE, \at(rs->slots[j].state, Pre)};
        loop assigns i, rs->slots[0 .. rs->capacity - 1].state;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = 0; i < rs->capacity; i++) {
        ace_rs_slot *other = rs->slots + i;
        if (i != slot && other->state != ACE_SLOT_FREE && held_by(other, holder) &&
            (other->state == ACE_SLOT_CONFIRMED || other->serial < rs->slots[slot].serial))
            other->state = ACE_SLOT_FREE;
    }
}

/* The least recently used confirmed slot if there are max_clients of them, else ACE_NO_SLOT. */
/*@ requires ValidRs(rs);
    assigns \nothing;
    ensures \result != ACE_NO_SLOT ==> Working(rs, now, \result);
*/
static uint32_t surplus(const ace_rs *rs, int64_t now)
{
    uint32_t count = 0;
    uint32_t idlest = ACE_NO_SLOT;
    /*@ loop invariant count <= i <= rs->capacity;
        loop invariant idlest != ACE_NO_SLOT ==> Working(rs, now, idlest);
        loop assigns i, count, idlest;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = 0; i < rs->capacity; i++) {
        if (!ace_rs_is_live(rs, now, i) || rs->slots[i].state != ACE_SLOT_CONFIRMED)
            continue;
        count++;
        if (idlest == ACE_NO_SLOT || rs->slots[i].used < rs->slots[idlest].used)
            idlest = i;
    }
    return count >= rs->config->max_clients ? idlest : ACE_NO_SLOT;
}

bool ace_rs_confirm(ace_rs *rs, int64_t now, uint32_t slot)
{
    if (!ace_rs_is_live(rs, now, slot))
        return false;
    bool first = rs->slots[slot].state != ACE_SLOT_CONFIRMED;
    if (first) {
        drop_superseded(rs, slot);
        ace_rs_drop(rs, surplus(rs, now));
        rs->slots[slot].state = ACE_SLOT_CONFIRMED;
    }
    rs->slots[slot].used = next_stamp(rs);
    return first;
}

/* Storing a token for a new context, or for one that exists (RFC 9203 section 4.2). */
#include "rs/table.h"

#include "base/numbers.h"
#include "rs/index.h"

#define DEFAULT_PENDING_LIFETIME 60u

/*@ requires \valid(slots + slot);
    assigns slots[slot].recipient_id, slots[slot].pending_until, slots[slot].state;
    ensures slots[slot].state == ACE_SLOT_PENDING && slots[slot].recipient_id == recipient_id;
    ensures OthersKept{Pre, Post}(slots, slot);
    ensures \forall integer i; i != slot ==> slots[i].state == \old(slots[i].state) &&
      slots[i].recipient_id == \old(slots[i].recipient_id);
    ensures \forall integer i, number, t;
      TimesOut{Pre}(slots + i, number, t) ==> TimesOut(slots + i, number, t);
*/
static void fill_pending(ace_rs_slot *slots, uint32_t slot, int64_t recipient_id, int64_t until)
{
    slots[slot].recipient_id = recipient_id;
    slots[slot].pending_until = until;
    slots[slot].state = ACE_SLOT_PENDING;
}

/* Returns when the slot is to be given up, unless it is used. */
/*@ requires ValidState(rs) && slot < rs->capacity;
    assigns rs->counters.stamp, rs->counters.taken, rs->counters.deadline,
            rs->slots[slot].serial, rs->slots[slot].used;
    ensures MarksKept{Pre, Post}(rs);
*/
static int64_t stamp_slot(ace_rs *rs, int64_t now, uint32_t slot)
{
    uint32_t wait = rs->config->pending_lifetime;
    int64_t until = ace_later(now, wait > 0 ? wait : DEFAULT_PENDING_LIFETIME);
    ace_rs_wake_at(rs, until);
    uint64_t stamp = ace_rs_next_stamp(rs);
    rs->counters.taken = slot;
    rs->slots[slot].serial = stamp;
    rs->slots[slot].used = stamp;
    return until;
}

/*@ requires \valid_read(rs) && \valid(rs->slots + slot) && ValidTable(rs) && SlotOf(recipient_id) == slot;
    assigns rs->slots[slot].recipient_id, rs->slots[slot].pending_until, rs->slots[slot].state;
    ensures own:    rs->slots[slot].state == ACE_SLOT_PENDING &&
      rs->slots[slot].recipient_id == recipient_id;
    ensures table:  ValidTable(rs);
    ensures timers: TimersKept{Pre, Post}(rs);
    ensures others: OthersKept{Pre, Post}(rs->slots, slot);
*/
static void mark_pending(ace_rs *rs, uint32_t slot, int64_t recipient_id, int64_t until)
{
    fill_pending(rs->slots, slot, recipient_id, until);
}

/*@ requires ValidState(rs) && slot < rs->capacity && SlotOf(recipient_id) == slot;
    assigns rs->counters.stamp, rs->counters.taken, rs->counters.deadline,
            rs->slots[0 .. rs->capacity - 1];
    ensures own:    rs->slots[slot].state == ACE_SLOT_PENDING &&
      rs->slots[slot].recipient_id == recipient_id;
    ensures others: OthersKept{Pre, Post}(rs->slots, slot);
    ensures table:  ValidTable(rs);
    ensures timers: TimersKept{Pre, Post}(rs);
*/
static void open_slot(ace_rs *rs, int64_t now, uint32_t slot, int64_t recipient_id)
{
    int64_t until = stamp_slot(rs, now, slot);
    //@ assert TimersKept{Pre, Here}(rs);
    mark_pending(rs, slot, recipient_id, until);
}

ace_status ace_rs_store(ace_rs *rs, int64_t now, ace_offer offer)
{
    if (offer.status != ACE_OK)
        return offer.status;
    if (offer.slot >= rs->capacity || offer.recipient_id / 2048 != offer.slot ||
        ace_rs_is_working(rs, now, offer.slot))
        return ACE_BAD_SETUP;
    ace_status status = ace_rs_screen(rs, now, offer.rights);
    if (status != ACE_OK)
        return status;

    open_slot(rs, now, offer.slot, (int64_t)offer.recipient_id);
    ace_rs_assign(rs, offer.slot, offer.rights);
    //@ assert others: OthersKept{Pre, Here}(rs->slots, offer.slot);
    return ACE_OK;
}

/* They hold the rights that the update replaces. */
/*@ requires ValidState(rs) && slot < rs->capacity;
    assigns rs->slots[0 .. rs->capacity - 1].state;
    ensures ValidTable(rs);
    ensures rs->slots[slot].state == \old(rs->slots[slot].state);
    ensures \forall integer i; 0 <= i < rs->capacity ==>
      rs->slots[i].state == \old(rs->slots[i].state) ||
      (rs->slots[i].state == ACE_SLOT_FREE && HeldBy(rs->slots + i, holder));
*/
static void drop_other_contexts(ace_rs *rs, uint32_t slot, ace_holder holder)
{
    /*@ loop invariant i <= rs->capacity;
        loop invariant rs->slots[slot].state == \at(rs->slots[slot].state, Pre);
        loop invariant \forall integer j; 0 <= j < rs->capacity ==>
          rs->slots[j].state == \at(rs->slots[j].state, Pre) ||
          (rs->slots[j].state == ACE_SLOT_FREE && HeldBy(rs->slots + j, holder));
        loop assigns i, rs->slots[0 .. rs->capacity - 1].state;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = 0; i < rs->capacity; i++) {
        if (i != slot && rs->slots[i].state != ACE_SLOT_FREE &&
            ace_slot_held_by(rs->slots + i, holder))
            rs->slots[i].state = ACE_SLOT_FREE;
    }
}

ace_status ace_rs_update(ace_rs *rs, int64_t now, uint32_t slot, ace_verdict verdict)
{
    if (verdict.status != ACE_OK)
        return verdict.status;
    if (!ace_rs_is_working(rs, now, slot) ||
        !ace_slot_held_by(rs->slots + slot, verdict.rights.holder))
        return ACE_BAD_UPDATE;
    ace_status status = ace_rs_screen(rs, now, verdict.rights);
    if (status != ACE_OK)
        return status;

    ace_rs_assign(rs, slot, verdict.rights);
    ace_order_recount(rs);
    drop_other_contexts(rs, slot, verdict.rights.holder);
    return ACE_OK;
}

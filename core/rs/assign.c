/* Putting rights in a slot. */
#include "rs/table.h"

#include "base/numbers.h"
#include "token/exi.h"

ace_status ace_rs_screen(const ace_rs *rs, int64_t now, ace_rights rights)
{
    /*@ loop invariant i <= rs->capacity;
        loop invariant \forall integer j; j < i ==> !Outranks(rs, now, j, rights);
        loop assigns i;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = 0; i < rs->capacity; i++) {
        if (ace_rs_is_live(rs, now, i) && rs->slots[i].rank > rights.rank &&
            ace_slot_held_by(rs->slots + i, rights.holder))
            return ACE_SUPERSEDED;
    }
    if (rights.number <= 0)
        return ACE_OK;
    if (ace_exi_end(rs, rights.number) <= now)
        return ACE_EXPIRED;
    return (uint64_t)rights.number <= rs->counters.durable ? ACE_OK : ACE_NOT_STORED;
}

/*@ requires \valid(slot);
    assigns slot->expires, slot->aif, slot->scopes, slot->number, slot->rank, slot->holder.high,
            slot->holder.middle, slot->holder.low;
    ensures slot->expires == expires && slot->aif == rights.aif && slot->number == rights.number;
    ensures Unsigned(slot->scopes) == rights.scopes && slot->rank == rights.rank;
    ensures HeldBy(slot, rights.holder);
*/
static void fill(ace_rs_slot *slot, ace_rights rights, int64_t expires)
{
    slot->expires = expires;
    slot->aif = rights.aif ? 1 : 0;
    slot->scopes = ace_signed(rights.scopes);
    slot->number = rights.number;
    slot->rank = rights.rank;
    slot->holder.high = rights.holder.high;
    slot->holder.middle = rights.holder.middle;
    slot->holder.low = rights.holder.low;
}

/*@ requires ValidRs(rs) && slot < rs->capacity;
    assigns rs->slots[slot].expires, rs->slots[slot].aif, rs->slots[slot].scopes,
            rs->slots[slot].number, rs->slots[slot].rank, rs->slots[slot].holder.high,
            rs->slots[slot].holder.middle, rs->slots[slot].holder.low;
    ensures own:    rs->slots[slot].state == \old(rs->slots[slot].state) &&
      rs->slots[slot].recipient_id == \old(rs->slots[slot].recipient_id);
    ensures others: \forall integer i; 0 <= i < rs->capacity && i != slot ==>
      SlotKept{Pre, Post}(rs->slots + i);
    ensures stored: HoldsRights(rs->slots + slot, rights);
    ensures timed:  rights.number > 0 ==> \forall int64_t t;
      Capped{Pre}(rs, rights.number, t) ==> rs->slots[slot].expires <= t;
*/
static void overwrite(ace_rs *rs, uint32_t slot, ace_rights rights)
{
    int64_t end = rights.number > 0 ? ace_exi_end(rs, rights.number) : INT64_MAX;
    fill(rs->slots + slot, rights, rights.expires < end ? rights.expires : end);
}

/* A timer has been overwritten. Unless another stands in for it, its token counts as expired. */
/*@ requires ValidRs(rs);
    assigns rs->counters.expired;
    ensures rs->counters.expired >= \old(rs->counters.expired);
    ensures rs->counters.durable == \old(rs->counters.durable);
    ensures Capped(rs, number, expires);
*/
static void cover(ace_rs *rs, int64_t number, int64_t expires)
{
    if (number > 0 && ace_exi_end(rs, number) > expires)
        rs->counters.expired = (uint64_t)number;
}

void ace_rs_assign(ace_rs *rs, uint32_t slot, ace_rights rights)
{
    int64_t lost_number = rs->slots[slot].number;
    int64_t lost_expires = rs->slots[slot].expires;
    overwrite(rs, slot, rights);
    //@ assert table: ValidTable(rs);
    cover(rs, lost_number, lost_expires);
    /*@ assert lost: \forall integer number, t; number <= lost_number && lost_expires <= t ==>
          Capped(rs, number, t); */
    /*@ assert rest: \forall integer i, number, t; 0 <= i < rs->capacity && i != slot &&
          \at(TimesOut(rs->slots + i, number, t), Pre) ==> TimesOut(rs->slots + i, number, t); */
}

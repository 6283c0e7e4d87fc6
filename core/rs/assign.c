/* Putting rights in a slot. */
#include "rs/table.h"

#include "base/numbers.h"
#include "rs/exi.h"
#include "rs/index.h"
#include "rs/revoked.h"

ace_status ace_rs_screen(const ace_rs *rs, int64_t now, ace_rights rights)
{
    if (ace_is_revoked(rs, rights.fingerprint))
        return ACE_REVOKED;
    if (rights.holder.low < 0)
        return ACE_PORT_FAILED;
    /*@ loop invariant i <= rs->capacity;
        loop invariant \forall integer j; j < i ==> !Outranks(rs, now, j, rights);
        loop assigns i;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = ace_rs_skip_others(rs, 0, rights.holder.high); i < rs->capacity;
         i = ace_rs_skip_others(rs, i + 1, rights.holder.high)) {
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

/*@ requires \valid(slots + slot);
    assigns slots[slot].expires, slots[slot].aif, slots[slot].scopes, slots[slot].number;
    ensures slots[slot].expires == expires && slots[slot].aif == rights.aif;
    ensures slots[slot].number == rights.number && Unsigned(slots[slot].scopes) == rights.scopes;
    ensures OthersKept{Pre, Post}(slots, slot);
*/
static void fill_grant(ace_rs_slot *slots, uint32_t slot, ace_rights rights, int64_t expires)
{
    slots[slot].scopes = ace_signed(rights.scopes);
    slots[slot].expires = expires;
    slots[slot].aif = rights.aif;
    slots[slot].number = rights.number;
}

/*@ requires \valid(slots + slot);
    assigns slots[slot].rank, slots[slot].holder.high, slots[slot].holder.middle, slots[slot].holder.low;
    ensures slots[slot].rank == rights.rank && HeldBy(slots + slot, rights.holder);
    ensures OthersKept{Pre, Post}(slots, slot);
*/
static void fill_holder(ace_rs_slot *slots, uint32_t slot, ace_rights rights)
{
    slots[slot].rank = rights.rank;
    slots[slot].holder.high = rights.holder.high;
    slots[slot].holder.middle = rights.holder.middle;
    slots[slot].holder.low = rights.holder.low;
}

/*@ requires \valid(slots + slot);
    assigns slots[slot].fingerprint, slots[slot].has_claims;
    ensures slots[slot].fingerprint == fingerprint && slots[slot].has_claims == 0 && OthersKept{Pre, Post}(slots, slot);
*/
static void fill_fingerprint(ace_rs_slot *slots, uint32_t slot, int64_t fingerprint)
{
    slots[slot].fingerprint = fingerprint;
    slots[slot].has_claims = 0;
}

/*@ requires ValidState(rs) && slot < rs->capacity;
    assigns rs->slots[slot].expires, rs->slots[slot].aif, rs->slots[slot].scopes,
            rs->slots[slot].number, rs->slots[slot].rank, rs->slots[slot].holder.high,
            rs->slots[slot].holder.middle, rs->slots[slot].holder.low,
            rs->slots[slot].fingerprint, rs->slots[slot].has_claims;
    ensures own:    rs->slots[slot].recipient_id == \old(rs->slots[slot].recipient_id);
    ensures index:  HasIndex(rs) ==> CompleteBut(rs->index, rs->slots, rs->capacity, slot);
    ensures claims: rs->slots[slot].has_claims == 0;
    ensures others: OthersKept{Pre, Post}(rs->slots, slot);
    ensures stored: HoldsRights(rs->slots + slot, rights);
    ensures timed:  rights.number > 0 ==> \forall int64_t t;
      Capped{Pre}(rs, rights.number, t) ==> rs->slots[slot].expires <= t;
*/
static void overwrite(ace_rs *rs, uint32_t slot, ace_rights rights)
{
    int64_t end = rights.number > 0 ? ace_exi_end(rs, rights.number) : INT64_MAX;
    fill_fingerprint(rs->slots, slot, rights.fingerprint);
    fill_holder(rs->slots, slot, rights);
    //@ assert so_far: OthersKept{Pre, Here}(rs->slots, slot);
    fill_grant(rs->slots, slot, rights, rights.expires < end ? rights.expires : end);
    //@ assert others: OthersKept{Pre, Here}(rs->slots, slot);
    /*@ assert entries: HasIndex(rs) ==> \forall integer home, i;
          Filed{Pre}(rs->index + home, i) ==> Filed(rs->index + home, i); */
    /*@ assert holders: \forall integer i; i != slot ==>
          SlotKept{Pre, Here}(rs->slots + i) && rs->slots[i].holder.high == \at(rs->slots[i].holder.high, Pre); */
    /*@ assert filed: HasIndex(rs) ==> \forall integer i; 0 <= i < rs->capacity && i != slot ==>
          Findable{Pre}(rs->index, rs->slots, rs->capacity, i) && Findable(rs->index, rs->slots, rs->capacity, i); */
}

/* A timer has been overwritten. Unless another stands in for it, its token counts as expired. */
/*@ requires ValidState(rs);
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
    /*@ assert ids: \forall integer i; 0 <= i < rs->capacity ==>
          rs->slots[i].recipient_id == \at(rs->slots[i].recipient_id, Pre); */
    //@ assert valid_ids: ValidIds(rs);
    if (ace_rs_has_index(rs))
        ace_index_file(rs->index, rs->slots, rs->capacity, slot);
    //@ assert table: ValidTable(rs);
    ace_rs_wake_at(rs, rs->slots[slot].expires);
    cover(rs, lost_number, lost_expires);
    /*@ assert lost: \forall integer number, t; number <= lost_number && lost_expires <= t ==>
          Capped(rs, number, t); */
    /*@ assert rest: \forall integer i, number, t; 0 <= i < rs->capacity && i != slot &&
          \at(TimesOut(rs->slots + i, number, t), Pre) ==> TimesOut(rs->slots + i, number, t); */
}

/* What the files of core/rs share, beside the public functions. */
#ifndef ACE_RS_TABLE_H
#define ACE_RS_TABLE_H

#include <acecore/rs.h>

#include "base/parts.h"

/*@ requires \valid_read(slot);
    assigns \nothing;
    ensures \result != 0 <==> HeldBy(slot, holder);
*/
ACE_SHARED bool ace_slot_held_by(const ace_rs_slot *slot, ace_holder holder);

/*@ requires ValidState(rs);
    assigns \nothing;
    ensures \result != 0 <==> Working(rs, now, slot);
*/
bool ace_rs_is_working(const ace_rs *rs, int64_t now, uint32_t slot);

/*@ requires \valid(rs);
    assigns rs->counters.stamp;
    ensures MarksKept{Pre, Post}(rs);
*/
uint64_t ace_rs_next_stamp(ace_rs *rs);

/* The slot that a new pending context should take, or ACE_NO_SLOT. */
/*@ requires ValidState(rs);
    assigns \nothing;
    ensures \result != ACE_NO_SLOT ==> \result < rs->capacity && !Working(rs, now, \result);
*/
uint32_t ace_rs_spare_slot(const ace_rs *rs, int64_t now, ace_holder holder);

/* Whether the table, as it is now, may take these rights. */
/*@ requires ValidState(rs);
    assigns \nothing;
    ensures \result == ACE_OK ==> !Outranked(rs, now, rights) && rights.number <= rs->counters.durable;
    ensures \result == ACE_OK ==> !Revoked(rs, rights.fingerprint);
*/
ace_status ace_rs_screen(const ace_rs *rs, int64_t now, ace_rights rights);

/* Puts rights in a slot, so that neither their timer nor the one that was there starts again. */
/*@ requires ValidState(rs) && slot < rs->capacity && rights.number <= rs->counters.durable;
    assigns rs->counters.expired, rs->counters.deadline, rs->slots[slot].expires, rs->slots[slot].aif,
            rs->slots[slot].scopes, rs->slots[slot].number, rs->slots[slot].rank,
            rs->slots[slot].holder.high, rs->slots[slot].holder.middle, rs->slots[slot].holder.low,
            rs->slots[slot].fingerprint, rs->slots[slot].has_claims, INDEX(rs);
    ensures table:  ValidTable(rs);
    ensures stored: HoldsRights(rs->slots + slot, rights) && rs->slots[slot].has_claims == 0;
    ensures own:    rs->slots[slot].state == \old(rs->slots[slot].state) &&
      rs->slots[slot].recipient_id == \old(rs->slots[slot].recipient_id);
    ensures others: OthersKept{Pre, Post}(rs->slots, slot);
    ensures timers: TimersKept{Pre, Post}(rs);
    ensures timed:  Timed{Pre, Post}(rs, slot);
*/
void ace_rs_assign(ace_rs *rs, uint32_t slot, ace_rights rights);

/* A token with this number, or 0, is known to be revoked. */
/*@ requires \valid(rs);
    assigns rs->counters.revoked;
    ensures MarksKept{Pre, Post}(rs) && CnoncesKept{Pre, Post}(rs) && NotesRevoked{Pre, Post}(rs, number);
*/
void ace_rs_note_revoked(ace_rs *rs, int64_t number);

/* As ace_rs_note_verdict. The result is what ace_rs_mark_needed gives. */
/*@ requires \valid(rs);
    assigns rs->counters.revoked, rs->counters.far_off;
    ensures MarksKept{Pre, Post}(rs) && CnoncesKept{Pre, Post}(rs);
    ensures NotesRevoked{Pre, Post}(rs, status == ACE_REVOKED ? number : 0);
*/
uint64_t ace_rs_note(ace_rs *rs, ace_status status, int64_t number, bool far_off);

/* The first slot from this one on that may be the holder's, or the capacity. */
/*@ requires ValidState(rs) && from <= rs->capacity;
    assigns \nothing;
    ensures from <= \result <= rs->capacity;
    ensures \forall integer i; from <= i < \result ==> rs->slots[i].holder.high != high;
*/
uint32_t ace_rs_skip_others(const ace_rs *rs, uint32_t from, int64_t high);

/* Brings the deadline forward to this time. */
/*@ requires \valid(rs) && \valid_read(rs->config);
    assigns rs->counters.deadline;
    ensures MarksKept{Pre, Post}(rs);
*/
ACE_SHARED void ace_rs_wake_at(ace_rs *rs, int64_t time);

#endif

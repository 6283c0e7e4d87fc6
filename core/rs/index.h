/* The optional index of the table: by holder, and in the order of use. */
#ifndef ACE_RS_INDEX_H
#define ACE_RS_INDEX_H

#include <acecore/rs.h>

#include "base/parts.h"

/*@ requires \valid_read(rs);
    assigns \nothing;
    ensures \result != 0 <==> HasIndex(rs);
*/
ACE_INLINE bool ace_rs_has_index(const ace_rs *rs);

/* Where to go on from `from` in a search for this holder. */
/*@ requires ValidState(rs) && HasIndex(rs) && from <= rs->capacity;
    assigns \nothing;
    ensures from <= \result <= rs->capacity;
    ensures \forall integer i; from <= i < \result ==> rs->slots[i].holder.high != high;
*/
uint32_t ace_index_next(const ace_rs *rs, uint32_t from, int64_t high);

/* Enters a slot whose holder has changed. */
/*@ requires slot < capacity <= ACE_MAX_SLOTS && \valid_read(slots + (0 .. capacity - 1));
    requires ValidIndex(index, slots, capacity) && CompleteBut(index, slots, capacity, slot);
    assigns index[0 .. capacity - 1].ways;
    ensures Complete(index, slots, capacity);
    ensures \forall integer i; slots[i].aif == \old(slots[i].aif);
*/
void ace_index_file(ace_rs_index *index, const ace_rs_slot *slots, uint32_t capacity,
                    uint32_t slot);

/* Notes that a slot has been used. */
/*@ requires ValidState(rs) && slot < rs->capacity;
    assigns ORDER(rs);
*/
void ace_order_renew(ace_rs *rs, uint32_t slot);

/* Notes that slots may have stopped working. */
/*@ requires \valid(rs);
    assigns rs->order;
*/
ACE_INLINE void ace_order_recount(ace_rs *rs);

/* Makes way for a slot that is about to work: the result is the least recently used if max_clients are
 * working, and else ACE_NO_SLOT. `gone` have stopped since the last call, with no ace_order_recount. */
/*@ requires ValidState(rs) && HasIndex(rs);
    assigns rs->order;
    ensures \result != ACE_NO_SLOT ==> Working(rs, now, \result);
*/
uint32_t ace_order_make_way(ace_rs *rs, int64_t now, uint32_t gone);

#endif

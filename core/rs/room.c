/* Which context gives way to which (RFC 9203 section 6). */
#include "rs/table.h"

#include "base/speed.h"
#include "rs/index.h"

/* What taking a slot costs, the least first. The holder's own go before other people's, so that a
 * flood of one overheard token pushes out nobody else's. Losing a timer raises the expired mark. */
enum { UNUSED, OWN_PENDING, TIMER_RUNNING, OTHERS_PENDING };

/*@ requires ValidState(rs) && slot < rs->capacity;
    assigns \nothing;
*/
static uint32_t cost_of(const ace_rs *rs, int64_t now, uint32_t slot, ace_holder holder)
{
    const ace_rs_slot *s = rs->slots + slot;
    if (ace_rs_is_live(rs, now, slot))
        return ace_slot_held_by(s, holder) ? OWN_PENDING : OTHERS_PENDING;
    bool timer = ace_with(ACE_PART_CLOCKLESS) && s->number > 0 &&
                 (uint64_t)s->number > rs->counters.expired && now < s->expires;
    return timer ? TIMER_RUNNING : UNUSED;
}

uint32_t ace_rs_spare_slot(const ace_rs *rs, int64_t now, ace_holder holder)
{
    uint32_t best = ACE_NO_SLOT;
    uint32_t least = OTHERS_PENDING;
    /* The slots before the last one taken were in use then, so start there. */
    uint32_t start = rs->counters.taken < rs->capacity ? (uint32_t)rs->counters.taken : 0;
    /*@ loop invariant n <= rs->capacity;
        loop invariant best != ACE_NO_SLOT ==> best < rs->capacity && !Working(rs, now, best);
        loop assigns n, best, least;
        loop variant rs->capacity - n;
    */
    for (uint32_t n = 0; n < rs->capacity && least != UNUSED; n++) {
        uint32_t i = start + n < rs->capacity ? start + n : start + n - rs->capacity;
        if (ace_rs_is_working(rs, now, i))
            continue;
        uint32_t cost = cost_of(rs, now, i, holder);
        if (best == ACE_NO_SLOT || cost < least ||
            (cost == least && rs->slots[i].serial < rs->slots[best].serial)) {
            best = i;
            least = cost;
        }
    }
    return best;
}

/* Frees the holder's confirmed context, and those pending that came before this one, unless their
 * token is newer. The result counts the confirmed among them. */
/*@ requires ValidState(rs) && slot < rs->capacity;
    assigns rs->slots[0 .. rs->capacity - 1].state;
    ensures ValidTable(rs) && rs->slots[slot].state == \old(rs->slots[slot].state);
    ensures \forall integer i; 0 <= i < rs->capacity ==>
      rs->slots[i].state == \old(rs->slots[i].state) ||
      (rs->slots[i].state == ACE_SLOT_FREE && rs->slots[i].rank <= rs->slots[slot].rank);
*/
static uint32_t drop_superseded(ace_rs *rs, uint32_t slot)
{
    const ace_rs_slot *own = rs->slots + slot;
    uint32_t gone = 0;
    /*@ loop invariant gone <= i <= rs->capacity && ValidTable(rs);
        loop invariant rs->slots[slot].state == \at(rs->slots[slot].state, Pre);
        loop invariant \forall integer j; 0 <= j < rs->capacity ==>
          rs->slots[j].state == \at(rs->slots[j].state, Pre) ||
          (rs->slots[j].state == ACE_SLOT_FREE && rs->slots[j].rank <= rs->slots[slot].rank);
        loop assigns i, gone, rs->slots[0 .. rs->capacity - 1].state;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = ace_rs_skip_others(rs, 0, own->holder.high); i < rs->capacity;
         i = ace_rs_skip_others(rs, i + 1, own->holder.high)) {
        ace_rs_slot *other = rs->slots + i;
        if (i != slot && other->state != ACE_SLOT_FREE && ace_slot_held_by(other, own->holder) &&
            other->rank <= own->rank &&
            (other->state == ACE_SLOT_CONFIRMED || other->serial < own->serial)) {
            gone += other->state == ACE_SLOT_CONFIRMED ? 1u : 0u;
            other->state = ACE_SLOT_FREE;
        }
    }
    return gone;
}

/* Whether all are working, and none was used before this stamp. */
/*@ requires \valid_read(block + (0 .. ACE_BLOCK - 1));
    assigns \nothing;
*/
static ACE_HOT bool all_busier(const ace_rs_slot *block, int64_t now, uint64_t used)
{
    /*@ loop invariant k <= ACE_BLOCK;
        loop assigns k;
        loop variant ACE_BLOCK - k;
    */
    ACE_UNROLL
    for (uint32_t k = 0; k < ACE_BLOCK; k++) {
        if (block[k].state != ACE_SLOT_CONFIRMED || now >= block[k].expires || block[k].used < used)
            return false;
    }
    return true;
}

/* The least recently used confirmed slot if there are max_clients of them, else ACE_NO_SLOT. */
/*@ requires ValidState(rs);
    assigns \nothing;
    ensures \result != ACE_NO_SLOT ==> Working(rs, now, \result);
*/
static uint32_t surplus(const ace_rs *rs, int64_t now)
{
    uint32_t at_most = rs->capacity; /* so many may be working */
    uint32_t idlest = ACE_NO_SLOT;
    /*@ loop invariant i <= rs->capacity && rs->capacity - i <= at_most;
        loop invariant idlest != ACE_NO_SLOT ==> Working(rs, now, idlest);
        loop assigns i, at_most, idlest;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = 0; i < rs->capacity; i++) {
        if (idlest != ACE_NO_SLOT && ace_starts_block(i, rs->capacity) &&
            all_busier(rs->slots + i, now, rs->slots[idlest].used)) {
            i += ACE_BLOCK - 1;
        } else if (!ace_rs_is_working(rs, now, i)) {
            at_most--;
            if (at_most < rs->config->max_clients)
                return ACE_NO_SLOT;
        } else if (idlest == ACE_NO_SLOT || rs->slots[i].used < rs->slots[idlest].used) {
            idlest = i;
        }
    }
    return idlest;
}

/*@ requires ValidState(rs) && slot < rs->capacity;
    assigns rs->counters.stamp, rs->slots[slot].used, ORDER(rs);
    ensures MarksKept{Pre, Post}(rs) && CnoncesKept{Pre, Post}(rs);
*/
static void touch(ace_rs *rs, uint32_t slot)
{
    rs->slots[slot].used = ace_rs_next_stamp(rs);
    ace_order_renew(rs, slot);
}

bool ace_rs_confirm(ace_rs *rs, int64_t now, uint32_t slot)
{
    if (!ace_rs_is_live(rs, now, slot))
        return false;
    bool first = rs->slots[slot].state != ACE_SLOT_CONFIRMED;
    if (first) {
        uint32_t gone = drop_superseded(rs, slot);
        uint32_t idlest =
            ace_rs_has_index(rs) ? ace_order_make_way(rs, now, gone) : surplus(rs, now);
        /* Not ace_rs_drop, which would have the working slots counted again. */
        if (idlest != ACE_NO_SLOT)
            rs->slots[idlest].state = ACE_SLOT_FREE;
        rs->slots[slot].state = ACE_SLOT_CONFIRMED;
    }
    /*@ assert \forall integer i; 0 <= i < rs->capacity &&
          \at(rs->slots[i].state, Pre) == ACE_SLOT_FREE ==> rs->slots[i].state == ACE_SLOT_FREE; */
    touch(rs, slot);
    return first;
}

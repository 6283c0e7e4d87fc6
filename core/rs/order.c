/* The index's order of use, which finds the client that gives way without a search. */
#include "rs/index.h"

#include "rs/table.h"

/* The ring's numbers are checked where they are used. */
/*@ requires \valid(index + (0 .. capacity - 1));
    assigns index[0 .. capacity - 1].older, index[0 .. capacity - 1].newer;
*/
static void link_up(ace_rs_index *index, uint32_t capacity, uint16_t older, uint16_t newer)
{
    if (older >= capacity || newer >= capacity)
        return;
    index[older].newer = newer;
    index[newer].older = older;
}

void ace_order_renew(ace_rs *rs, uint32_t slot)
{
    if (!ace_rs_has_index(rs) || rs->order.oldest >= rs->capacity)
        return;
    ace_rs_index *index = rs->index;
    uint16_t own = (uint16_t)slot, oldest = rs->order.oldest;
    if (own == oldest) {
        rs->order.oldest = index[own].newer;
        return;
    }
    link_up(index, rs->capacity, index[own].older, index[own].newer);
    link_up(index, rs->capacity, index[oldest].older, own);
    link_up(index, rs->capacity, own, oldest);
}

/*@ requires ValidState(rs);
    assigns \nothing;
    ensures \result <= rs->capacity;
*/
static uint32_t count_working(const ace_rs *rs, int64_t now)
{
    uint32_t count = 0;
    /*@ loop invariant count <= i <= rs->capacity;
        loop assigns i, count;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = 0; i < rs->capacity; i++)
        count += ace_rs_is_working(rs, now, i) ? 1u : 0u;
    return count;
}

/*@ requires ValidState(rs) && HasIndex(rs);
    assigns \nothing;
    ensures \result != ACE_NO_SLOT ==> Working(rs, now, \result);
*/
static uint32_t idlest_working(const ace_rs *rs, int64_t now)
{
    uint32_t slot = rs->order.oldest;
    /*@ loop assigns step, slot;
        loop variant rs->capacity - step;
    */
    for (uint32_t step = 0; step < rs->capacity && slot < rs->capacity; step++) {
        if (ace_rs_is_working(rs, now, slot))
            return slot;
        slot = rs->index[slot].newer;
    }
    return ACE_NO_SLOT;
}

uint32_t ace_order_make_way(ace_rs *rs, int64_t now, uint32_t gone)
{
    /* Before the deadline, no slot stops working by itself. */
    bool is_settled = now < ace_rs_deadline(rs);
    uint32_t known = rs->order.working;
    uint32_t working = is_settled && known > gone ? known - gone : count_working(rs, now);
    uint32_t idlest = working >= rs->config->max_clients ? idlest_working(rs, now) : ACE_NO_SLOT;
    if (idlest == ACE_NO_SLOT) {
        working++;
    } else {
        rs->order.oldest = (uint16_t)idlest;
        rs->order.evicted = (uint16_t)idlest;
    }
    rs->order.working = (uint16_t)(is_settled && working <= UINT16_MAX ? working : 0);
    return idlest;
}

/* The table of tokens: setting it up, and finding what is live in it. */
#include "rs/table.h"

#include "base/numbers.h"
#include "base/speed.h"
#include "rs/index.h"
#include "rs/setup.h"

/*@ requires \valid(slot);
    assigns *slot;
    ensures slot->state == ACE_SLOT_FREE && slot->number == 0 && slot->holder.high == 0;
*/
static void clear_slot(ace_rs_slot *slot)
{
    slot->expires = 0;
    slot->holder.high = 0;
    slot->recipient_id = 0;
    slot->serial = 0;
    slot->number = 0;
    slot->has_claims = 0;
    slot->state = ACE_SLOT_FREE;
}

/*@ requires \valid(counters);
    assigns *counters;
    ensures counters->expired == mark && counters->durable == mark;
    ensures \forall integer i; 0 <= i < ACE_CNONCES ==> counters->cnonce_until[i] == 0;
*/
static void start_counters(ace_rs_counters *counters, uint64_t mark)
{
    /*@ loop invariant i <= ACE_CNONCES;
        loop invariant \forall integer j; 0 <= j < i ==> counters->cnonce_until[j] == 0;
        loop assigns i, counters->cnonce[0 .. ACE_CNONCES - 1],
                     counters->cnonce_until[0 .. ACE_CNONCES - 1];
        loop variant ACE_CNONCES - i;
    */
    for (uint32_t i = 0; i < ACE_CNONCES; i++) {
        counters->cnonce[i] = 0;
        counters->cnonce_until[i] = 0;
    }
    counters->stamp = 0;
    counters->taken = 0;
    counters->deadline = INT64_MAX;
    counters->expired = mark;
    counters->durable = mark;
    counters->revoked = 0;
    counters->cut_off = 0;
    counters->far_off = 0;
    counters->rate_second = 0;
    counters->rate_count = 0;
    counters->asked_second = 0;
    counters->asked_count = 0;
}

ace_status ace_rs_init(ace_rs *rs, const ace_rs_config *config, uint64_t mark, ace_rs_slot *slots,
                       uint32_t capacity)
{
    bool usable = ace_rs_is_usable(config, capacity);
    /*@ loop invariant i <= capacity;
        loop invariant \forall integer j; 0 <= j < i ==>
          slots[j].state == ACE_SLOT_FREE && slots[j].number == 0 && slots[j].holder.high == 0;
        loop assigns i, slots[0 .. capacity - 1];
        loop variant capacity - i;
    */
    for (uint32_t i = 0; i < capacity; i++)
        clear_slot(slots + i);
    start_counters(&rs->counters, mark);
    rs->config = config;
    rs->slots = slots;
    rs->index = 0;
    rs->capacity = usable ? capacity : 0;
    return usable ? ACE_OK : ACE_BAD_SETUP;
}

bool ace_rs_is_live(const ace_rs *rs, int64_t now, uint32_t slot)
{
    if (slot >= rs->capacity)
        return false;
    const ace_rs_slot *s = rs->slots + slot;
    return s->state != ACE_SLOT_FREE && now < s->expires &&
           (s->state == ACE_SLOT_CONFIRMED || now < s->pending_until);
}

bool ace_rs_is_working(const ace_rs *rs, int64_t now, uint32_t slot)
{
    return ace_rs_is_live(rs, now, slot) && rs->slots[slot].state == ACE_SLOT_CONFIRMED;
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

/*@ requires \valid_read(slots + (at .. at + ACE_BLOCK - 1));
    assigns \nothing;
    ensures \result != 0 ==> \forall integer j; at <= j < at + ACE_BLOCK ==> slots[j].holder.high != high;
*/
static ACE_HOT bool all_others(const ace_rs_slot *slots, uint32_t at, int64_t high)
{
    const ace_rs_slot *block = slots + at;
    /*@ loop invariant k <= ACE_BLOCK;
        loop invariant \forall integer j; at <= j < at + k ==> slots[j].holder.high != high;
        loop assigns k;
        loop variant ACE_BLOCK - k;
    */
    ACE_UNROLL
    for (uint32_t k = 0; k < ACE_BLOCK; k++) {
        if (block[k].holder.high == high)
            return false;
    }
    return true;
}

uint32_t ace_rs_skip_others(const ace_rs *rs, uint32_t from, int64_t high)
{
    uint32_t i = ace_rs_has_index(rs) ? ace_index_next(rs, from, high) : from;
    /*@ loop invariant from <= i <= rs->capacity;
        loop invariant \forall integer j; from <= j < i ==> rs->slots[j].holder.high != high;
        loop assigns i;
        loop variant rs->capacity - i;
    */
    while (ace_for_speed() && rs->capacity - i >= ACE_BLOCK && all_others(rs->slots, i, high))
        i += ACE_BLOCK;
    /*@ loop invariant from <= i <= rs->capacity;
        loop invariant \forall integer j; from <= j < i ==> rs->slots[j].holder.high != high;
        loop assigns i;
        loop variant rs->capacity - i;
    */
    while (i < rs->capacity && rs->slots[i].holder.high != high)
        i++;
    return i;
}

uint32_t ace_rs_find_key(const ace_rs *rs, int64_t now, ace_holder holder)
{
    /*@ loop invariant i <= rs->capacity;
        loop assigns i;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = ace_rs_skip_others(rs, 0, holder.high); i < rs->capacity;
         i = ace_rs_skip_others(rs, i + 1, holder.high)) {
        if (ace_rs_is_working(rs, now, i) && ace_slot_held_by(rs->slots + i, holder))
            return i;
    }
    return ACE_NO_SLOT;
}

bool ace_slot_held_by(const ace_rs_slot *slot, ace_holder holder)
{
    const ace_holder *own = &slot->holder;
    return own->high == holder.high && own->middle == holder.middle && own->low == holder.low;
}

uint64_t ace_rs_next_stamp(ace_rs *rs)
{
    if (rs->counters.stamp < UINT64_MAX)
        rs->counters.stamp++;
    return rs->counters.stamp;
}

void ace_rs_drop(ace_rs *rs, uint32_t slot)
{
    if (slot < rs->capacity)
        rs->slots[slot].state = ACE_SLOT_FREE;
    ace_order_recount(rs);
}

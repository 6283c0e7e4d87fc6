/* Finding a holder's slots. An entry has a few ways; if more slots belong in it, the table is searched. */
#include "rs/index.h"

bool ace_rs_has_index(const ace_rs *rs)
{
    return ace_with(ACE_PART_INDEX) && rs->index;
}

/*@ requires high > 0 && capacity > 0;
    assigns \nothing;
    ensures \result == Home(high, capacity) < capacity;
*/
static uint32_t home_of(int64_t high, uint32_t capacity)
{
    return (uint32_t)(high % 0x80000000) % capacity;
}

/*@ assigns \nothing;
    ensures \result == way + 0x8000;
*/
static uint32_t slot_in(int16_t way)
{
    return (uint32_t)(way + 0x8000);
}

/* The way's slot if that is the holder's and lies from `from` to before `next`, and else `next`. */
/*@ requires \valid_read(slots + (0 .. next - 1));
    assigns \nothing;
    ensures \let slot = way + 0x8000;
      \result == (from <= slot < next && slots[slot].holder.high == high ? slot : next);
*/
static ACE_HOT uint32_t nearer(const ace_rs_slot *slots, int64_t high, uint32_t from, uint32_t next,
                               int16_t way)
{
    uint32_t slot = slot_in(way);
    return slot >= from && slot < next && slots[slot].holder.high == high ? slot : next;
}

uint32_t ace_index_next(const ace_rs *rs, uint32_t from, int64_t high)
{
    if (high <= 0 || from == rs->capacity)
        return from;
    const ace_rs_index *entry = rs->index + home_of(high, rs->capacity);
    if (entry->ways.overflows != 0)
        return from;
    /*@ assert \forall integer i; 0 <= i < rs->capacity && rs->slots[i].holder.high == high ==>
          Findable(rs->index, rs->slots, rs->capacity, i) && Filed(entry, i); */
    uint32_t next = nearer(rs->slots, high, from, rs->capacity, entry->ways.first);
    next = nearer(rs->slots, high, from, next, entry->ways.second);
    next = nearer(rs->slots, high, from, next, entry->ways.third);
    return nearer(rs->slots, high, from, next, entry->ways.fourth);
}

/*@ predicate Belongs(ace_rs_slot *slots, integer capacity, integer slot, integer home) =
      0 <= slot < capacity && slots[slot].holder.high > 0 && Home(slots[slot].holder.high, capacity) == home;
*/

/*@ requires \valid_read(slots + (0 .. capacity - 1));
    assigns \nothing;
    ensures \result != 0 <==> Belongs(slots, capacity, slot, home);
*/
static bool belongs(const ace_rs_slot *slots, uint32_t capacity, uint32_t slot, uint32_t home)
{
    return slot < capacity && slots[slot].holder.high > 0 &&
           home_of(slots[slot].holder.high, capacity) == home;
}

/*@ predicate InRow(ace_rs_ways row, integer slot) =
      row.overflows != 0 || row.first == slot - 0x8000 || row.second == slot - 0x8000 ||
      row.third == slot - 0x8000 || row.fourth == slot - 0x8000;
*/

/* A way is spare if its slot belongs elsewhere, or if the first way has that slot too. */
/*@ requires \valid_read(slots + (0 .. capacity - 1)) && slot < ACE_MAX_SLOTS;
    assigns \nothing;
    ensures InRow(\result, slot);
    ensures \forall integer i; Belongs(slots, capacity, i, home) && InRow(row, i) ==> InRow(\result, i);
*/
static ace_rs_ways with_slot(ace_rs_ways row, const ace_rs_slot *slots, uint32_t capacity,
                             uint32_t home, uint32_t slot)
{
    ace_rs_ways next = row;
    int16_t way = (int16_t)((int32_t)slot - 0x8000);
    if (row.first == way || row.second == way || row.third == way || row.fourth == way)
        return next;
    if (row.fourth == row.first || !belongs(slots, capacity, slot_in(row.fourth), home))
        next.fourth = way;
    else if (row.third == row.first || !belongs(slots, capacity, slot_in(row.third), home))
        next.third = way;
    else if (row.second == row.first || !belongs(slots, capacity, slot_in(row.second), home))
        next.second = way;
    else if (!belongs(slots, capacity, slot_in(row.first), home))
        next.first = way;
    else
        next.overflows = 1;
    return next;
}

/* Makes an entry anew from the table, so that it overflows no longer than it must. */
/*@ requires \valid_read(slots + (0 .. capacity - 1)) && capacity <= ACE_MAX_SLOTS;
    assigns \nothing;
    ensures \forall integer i; Belongs(slots, capacity, i, home) ==> InRow(\result, i);
*/
static ace_rs_ways searched_row(const ace_rs_slot *slots, uint32_t capacity, uint32_t home)
{
    ace_rs_ways row = {0};
    /*@ loop invariant i <= capacity;
        loop invariant \forall integer j; j < i && Belongs(slots, capacity, j, home) ==> InRow(row, j);
        loop assigns i, row;
        loop variant capacity - i;
    */
    for (uint32_t i = 0; i < capacity; i++)
        if (belongs(slots, capacity, i, home))
            row = with_slot(row, slots, capacity, home, i);
    return row;
}

/*@ requires \valid(index + home);
    assigns index[home].ways;
    ensures \forall integer i; InRow(row, i) ==> Filed(index + home, i);
    ensures \forall integer other, i; other != home && \old(Filed(index + other, i)) ==> Filed(index + other, i);
    ensures \forall ace_rs_slot *s, integer i; \base_addr(s) != \base_addr(index) ==> s[i].aif == \old(s[i].aif);
*/
static void put_row(ace_rs_index *index, uint32_t home, ace_rs_ways row)
{
    index[home].ways.first = row.first;
    index[home].ways.second = row.second;
    index[home].ways.third = row.third;
    index[home].ways.fourth = row.fourth;
    index[home].ways.overflows = row.overflows;
}

void ace_index_file(ace_rs_index *index, const ace_rs_slot *slots, uint32_t capacity, uint32_t slot)
{
    if (slots[slot].holder.high <= 0)
        return;
    uint32_t home = home_of(slots[slot].holder.high, capacity);
    ace_rs_ways row = index[home].ways;
    /*@ assert \forall integer i; i != slot && Belongs(slots, capacity, i, home) ==>
          Findable(index, slots, capacity, i) && InRow(row, i); */
    row = row.overflows != 0 ? searched_row(slots, capacity, home)
                             : with_slot(row, slots, capacity, home, slot);
    //@ assert \forall integer i; Belongs(slots, capacity, i, home) ==> InRow(row, i);
    put_row(index, home, row);
    //@ assert \forall integer i; Belongs(slots, capacity, i, home) ==> Findable(index, slots, capacity, i);
    /*@ assert \forall integer i; 0 <= i < capacity && !Belongs(slots, capacity, i, home) ==>
          Findable{Pre}(index, slots, capacity, i) && Findable(index, slots, capacity, i); */
}

/*@ requires ValidState(rs);
    assigns \nothing;
    ensures \result != 0 ==> \forall integer i; 0 <= i < rs->capacity ==> rs->slots[i].holder.high == 0;
*/
static bool is_unused(const ace_rs *rs)
{
    /*@ loop invariant i <= rs->capacity && \forall integer j; 0 <= j < i ==> rs->slots[j].holder.high == 0;
        loop assigns i;
        loop variant rs->capacity - i;
    */
    for (uint32_t i = 0; i < rs->capacity; i++)
        if (rs->slots[i].holder.high != 0 || rs->slots[i].state != ACE_SLOT_FREE)
            return false;
    return true;
}

/*@ requires \valid(index + (0 .. capacity - 1)) && capacity <= ACE_MAX_SLOTS;
    assigns index[0 .. capacity - 1];
*/
static void start_index(ace_rs_index *index, uint32_t capacity)
{
    /*@ loop assigns i, index[0 .. capacity - 1];
        loop variant capacity - i;
    */
    for (uint32_t i = 0; i < capacity; i++) {
        ace_rs_ways empty = {0};
        put_row(index, i, empty);
        index[i].older = (uint16_t)(i > 0 ? i - 1 : capacity - 1);
        index[i].newer = (uint16_t)(i + 1 < capacity ? i + 1 : 0);
    }
}

ace_status ace_rs_use_index(ace_rs *rs, ace_rs_index *index)
{
    if (!ace_with(ACE_PART_INDEX) || !index || !is_unused(rs))
        return ACE_BAD_SETUP;
    start_index(index, rs->capacity);
    ace_rs_order start = {0, 0, 0};
    rs->order = start;
    rs->index = index;
    return ACE_OK;
}

void ace_order_recount(ace_rs *rs)
{
    if (ace_with(ACE_PART_INDEX))
        rs->order.working = 0;
}

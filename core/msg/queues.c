#include "msg/queues.h"

#include "msg/peer.h"

/*@ requires list.count > 0;
    assigns \nothing;
    ensures \result < list.count;
*/
static uint32_t queue_holder(ace_observers list, ace_peer peer)
{
    return (uint32_t)(ace_peer_digest(list.seed, peer) % 0x100000000) % list.count;
}

/* The link of the entry before this one, or 0. */
/*@ requires ValidObservers(list);
    assigns \nothing;
    ensures \result <= list.count;
*/
static uint16_t link_before(ace_observers list, uint16_t first, uint32_t link)
{
    uint16_t before = 0, at = first;
    /*@ loop invariant before <= list.count;
        loop assigns left, before, at;
        loop variant left;
    */
    for (uint32_t left = list.count; left > 0 && at != link && at > 0 && at <= list.count; left--) {
        before = at;
        at = list.entries[at - 1].next;
    }
    return before;
}

/*@ requires ValidObservers(list) && number < list.count && holder < list.count && side <= 1;
    assigns list.entries[0 .. list.count - 1];
*/
static void leave_queue(ace_observers list, uint32_t holder, uint32_t side, uint32_t number)
{
    uint16_t before = link_before(list, list.entries[holder].first[side], number + 1);
    uint16_t after = list.entries[number].next;
    if (before == 0)
        list.entries[holder].first[side] = after;
    else
        list.entries[before - 1].next = after;
    if (after == 0)
        list.entries[holder].last[side] = before;
}

/*@ requires ValidObservers(list) && number < list.count && holder < list.count && side <= 1;
    assigns list.entries[0 .. list.count - 1];
*/
static void join_queue(ace_observers list, uint32_t holder, uint32_t side, uint32_t number)
{
    uint16_t last = list.entries[holder].last[side], link = (uint16_t)(number + 1);
    if (last == 0 || last > list.count)
        list.entries[holder].first[side] = link;
    else
        list.entries[last - 1].next = link;
    list.entries[holder].last[side] = link;
    list.entries[number].next = 0;
}

void ace_queue_move(ace_observers list, uint32_t number, uint8_t queue)
{
    uint32_t holder = queue_holder(list, list.entries[number].peer);
    uint32_t former = list.entries[number].queue;
    if (former == ACE_WAITING || former == ACE_OUTSTANDING)
        leave_queue(list, holder, former - 1, number);
    if (queue != ACE_IN_NO_QUEUE)
        join_queue(list, holder, queue - 1u, number);
    list.entries[number].queue = queue;
}

uint32_t ace_queue_find(ace_observers list, uint32_t queue, ace_peer peer, uint32_t id)
{
    if (list.count == 0)
        return ACE_NOWHERE;
    uint32_t at = list.entries[queue_holder(list, peer)].first[queue - 1];
    /*@ loop assigns left, at;
        loop variant left;
    */
    for (uint32_t left = list.count; left > 0 && at > 0 && at <= list.count; left--) {
        const ace_observer_entry *entry = list.entries + (at - 1);
        if (ace_same_peer(entry->peer, peer) &&
            (id == 0 || id == entry->id || id == entry->superseded_id))
            return at - 1;
        at = entry->next;
    }
    return ACE_NOWHERE;
}

void ace_observers_drop(ace_observers list, uint32_t number)
{
    if (number >= list.count)
        return;
    ace_queue_move(list, number, ACE_IN_NO_QUEUE);
    list.entries[number].phase = ACE_OBSERVER_FREE;
}

void ace_observers_offer(ace_observers list, uint32_t number)
{
    if (number < list.count && list.entries[number].phase == ACE_OBSERVING &&
        list.entries[number].queue == ACE_IN_NO_QUEUE)
        ace_queue_move(list, number, ACE_WAITING);
}

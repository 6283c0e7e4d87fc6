/* Who is in the list of observers (RFC 7641 section 4.1). */
#include "base/bytes.h"
#include "base/numbers.h"
#include "msg/moment.h"
#include "msg/peer.h"
#include "msg/queues.h"

enum { LONGEST_TOKEN = 8, PING_EVERY_MS = 10000 };

/* An observer that has missed this many transmissions, over 14 seconds or more, seems dead. */
enum { MISSED_BY_THE_DEAD = 3 };

uint32_t ace_observers_find(ace_observers list, ace_peer from, ace_bytes token)
{
    if (token.size > LONGEST_TOKEN)
        return ACE_NOWHERE;
    uint64_t value = ace_big_endian(token);
    /*@ loop invariant i <= list.count;
        loop assigns i;
        loop variant list.count - i;
    */
    for (uint32_t i = 0; i < list.count; i++) {
        const ace_observer_entry *entry = list.entries + i;
        if (entry->phase != ACE_OBSERVER_FREE && entry->token == value &&
            entry->token_size == token.size && ace_same_peer(entry->peer, from))
            return i;
    }
    return ACE_NOWHERE;
}

ace_bytes ace_observers_token(ace_observers list, uint32_t number, uint8_t *room)
{
    ace_buffer out = ace_room(room, LONGEST_TOKEN);
    const ace_observer_entry *entry = list.entries + number;
    return ace_written(ace_put_number(0, entry->token, entry->token_size, out), out);
}

/*@ requires ValidObservers(list);
    assigns \nothing;
*/
static bool has_its_share(ace_observers list, uint64_t owner)
{
    uint32_t count = 0;
    /*@ loop invariant count <= i <= list.count;
        loop assigns i, count;
        loop variant list.count - i;
    */
    for (uint32_t i = 0; i < list.count; i++)
        count += list.entries[i].phase == ACE_OBSERVING && list.entries[i].owner == owner ? 1u : 0u;
    return count >= list.share;
}

/* An owner that has its share can only take the place of its own. */
/*@ requires \valid_read(entry);
    assigns \nothing;
*/
static bool is_in_the_way(const ace_observer_entry *entry, uint64_t owner, bool has_share)
{
    return !has_share || (entry->phase == ACE_OBSERVING && entry->owner == owner);
}

/*@ requires \valid_read(entry);
    assigns \nothing;
*/
static bool may_give_way(const ace_observer_entry *entry)
{
    return entry->phase == ACE_OBSERVER_ENDING ||
           (entry->queue == ACE_OUTSTANDING &&
            (entry->is_unreachable || entry->timer.transmissions > MISSED_BY_THE_DEAD));
}

/*@ requires ValidObservers(list);
    assigns \nothing;
    ensures \result == ACE_NOWHERE || \result < list.count;
*/
static uint32_t room_for_observer(ace_observers list, uint64_t owner, bool has_share)
{
    uint32_t yielding = ACE_NOWHERE;
    /*@ loop invariant i <= list.count && (yielding == ACE_NOWHERE || yielding < i);
        loop assigns i, yielding;
        loop variant list.count - i;
    */
    for (uint32_t i = 0; i < list.count; i++) {
        if (!is_in_the_way(list.entries + i, owner, has_share))
            continue;
        if (list.entries[i].phase == ACE_OBSERVER_FREE)
            return i;
        if (may_give_way(list.entries + i))
            yielding = i;
    }
    return yielding;
}

/*@ requires ValidObservers(list);
    assigns list.entries[0 .. list.count - 1];
*/
static void offer_pings(ace_observers list, int64_t now_ms, uint64_t owner, bool has_share)
{
    /*@ loop invariant i <= list.count;
        loop assigns i, list.entries[0 .. list.count - 1];
        loop variant list.count - i;
    */
    for (uint32_t i = 0; i < list.count; i++) {
        if (!is_in_the_way(list.entries + i, owner, has_share) ||
            ace_moment_of(now_ms) < list.entries[i].may_ping_at)
            continue;
        list.entries[i].may_ping_at = ace_moment_of(ace_later(now_ms, PING_EVERY_MS));
        ace_observers_offer(list, i);
    }
}

/* The queues that the entry holds for other peers stay. */
/*@ requires \valid(entry) && Readable(token) && token.size <= LONGEST_TOKEN;
    assigns *entry;
*/
static void enter_observer(ace_observer_entry *entry, ace_peer from, uint64_t owner,
                           ace_bytes token)
{
    entry->token = ace_big_endian(token);
    entry->token_size = (uint8_t)token.size;
    entry->peer = from;
    entry->owner = owner;
    entry->phase = ACE_OBSERVING;
    entry->is_pinged = false;
    entry->is_unreachable = false;
    entry->has_news = false;
    entry->is_lost = false;
    entry->may_ping_at = ACE_AT_ONCE;
    entry->id = 0;
    entry->superseded_id = 0;
}

uint32_t ace_observers_add(ace_observers list, int64_t now_ms, ace_peer from, uint64_t owner,
                           ace_bytes token)
{
    if (token.size > LONGEST_TOKEN)
        return ACE_NOWHERE;
    ace_observers_drop(list, ace_observers_find(list, from, token));
    bool has_share = has_its_share(list, owner);
    uint32_t number = room_for_observer(list, owner, has_share);
    if (number == ACE_NOWHERE) {
        offer_pings(list, now_ms, owner, has_share);
        return number;
    }
    ace_observers_drop(list, number);
    enter_observer(list.entries + number, from, owner, token);
    return number;
}

void ace_observers_unreachable(ace_observers list, ace_peer address)
{
    /*@ loop invariant i <= list.count;
        loop assigns i, list.entries[0 .. list.count - 1];
        loop variant list.count - i;
    */
    for (uint32_t i = 0; i < list.count; i++) {
        ace_observer_entry *entry = list.entries + i;
        if (entry->queue == ACE_OUTSTANDING && entry->peer.port == address.port &&
            ace_same_host(entry->peer, address))
            entry->is_unreachable = true;
    }
}

/* Separate responses (RFC 7252 section 5.2.2). A place's `value` counts the transmissions to come. */
#include <acecore/msg_server.h>

#include "msg/moment.h"

enum { EMPTY_ACK_SIZE = 4 };

uint32_t ace_separate_transmissions(bool is_confirmable, bool is_verified, uint32_t size)
{
    uint32_t most = is_confirmable ? ACE_MAX_TRANSMISSIONS : 1, count = 0;
    uint32_t left = ACE_UNVERIFIED_LIMIT - EMPTY_ACK_SIZE;
    if (is_verified)
        return most;
    /*@ loop invariant count <= most && EMPTY_ACK_SIZE + count * size + left == ACE_UNVERIFIED_LIMIT;
        loop assigns count, left;
        loop variant most - count;
    */
    for (; count < most && size <= left; count++)
        left -= size;
    return count;
}

uint32_t ace_separate_sent(ace_separates waiting, int64_t now_ms, ace_peer to, uint16_t id,
                           uint32_t transmissions)
{
    ace_table_key key = {to, id};
    ace_retry unsent = {0, 0, 0};
    uint32_t place = transmissions > 1 ? ace_table_claim(waiting.table, now_ms, key) : ACE_NOWHERE;
    if (place == ACE_NOWHERE)
        return place;
    waiting.table.places[place].value = transmissions - 1;
    waiting.timers[place] = ace_timer_of(ace_retry_sent(unsent, now_ms, ACE_ACK_TIMEOUT_MS));
    return place;
}

uint32_t ace_separate_heard(ace_separates waiting, int64_t now_ms, ace_peer from, uint16_t id)
{
    ace_table_key key = {from, id};
    uint32_t place = ace_table_find(waiting.table, now_ms, key);
    ace_table_release(waiting.table, place);
    return place;
}

/*@ requires ValidSeparates(waiting);
    assigns \nothing;
    ensures \result == ACE_NOWHERE || \result < waiting.table.count;
*/
static uint32_t soonest_separate(ace_separates waiting)
{
    uint32_t soonest = ACE_NOWHERE;
    /*@ loop invariant i <= waiting.table.count && (soonest == ACE_NOWHERE || soonest < i);
        loop assigns i, soonest;
        loop variant waiting.table.count - i;
    */
    for (uint32_t i = 0; i < waiting.table.count; i++)
        if (waiting.table.places[i].use != 0 &&
            (soonest == ACE_NOWHERE || waiting.timers[i].due < waiting.timers[soonest].due))
            soonest = i;
    return soonest;
}

ace_separate_turn ace_separate_due(ace_separates waiting, int64_t now_ms)
{
    ace_separate_turn turn = {ACE_NOWHERE, false, ACE_NEVER};
    uint32_t place = soonest_separate(waiting);
    if (place == ACE_NOWHERE)
        return turn;
    ace_retry timer = ace_retry_of(waiting.timers[place]);
    turn.next_ms = timer.due_ms;
    if (now_ms < timer.due_ms)
        return turn;
    uint64_t left = waiting.table.places[place].value;
    turn.place = place;
    turn.is_last = left <= 1;
    waiting.timers[place] = ace_timer_of(ace_retry_sent(timer, now_ms, ACE_ACK_TIMEOUT_MS));
    if (turn.is_last)
        ace_table_release(waiting.table, place);
    else
        waiting.table.places[place].value = left - 1;
    return turn;
}

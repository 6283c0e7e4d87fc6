/* The turns and timers of notifications (RFC 7641 section 4.5). */
#include "msg/moment.h"
#include "msg/queues.h"

uint32_t ace_observers_next(ace_observers list, ace_peer to)
{
    return ace_queue_find(list, ACE_OUTSTANDING, to, 0) == ACE_NOWHERE
               ? ace_queue_find(list, ACE_WAITING, to, 0)
               : ACE_NOWHERE;
}

/* A Reset for a superseded ping would pass for the end of the observation, so that ID is forgotten. */
/*@ requires \valid(entry);
    assigns entry->superseded_id, entry->id, entry->is_pinged, entry->phase;
*/
static void note_message(ace_observer_entry *entry, uint32_t what, uint16_t id)
{
    if (what == ACE_SENT_AGAIN)
        return;
    entry->superseded_id = entry->is_pinged || what == ACE_SENT_PING ? 0 : entry->id;
    entry->id = id + 1u;
    entry->is_pinged = what == ACE_SENT_PING;
    if (what == ACE_SENT_LAST)
        entry->phase = ACE_OBSERVER_ENDING;
}

int64_t ace_observers_sent(ace_observers list, int64_t now_ms, uint32_t number, uint32_t what,
                           uint16_t id)
{
    if (number >= list.count)
        return ACE_NEVER;
    ace_observer_entry *entry = list.entries + number;
    ace_retry retry = ace_retry_of(entry->timer);
    if (entry->queue != ACE_OUTSTANDING || what == ACE_SENT_LAST)
        retry.transmissions = 0;
    retry = ace_retry_sent(retry, now_ms, ACE_ACK_TIMEOUT_MS);
    entry->timer = ace_timer_of(retry);
    note_message(entry, what, id);
    ace_queue_move(list, number, ACE_OUTSTANDING);
    return retry.due_ms;
}

int64_t ace_observers_due(ace_observers list, uint32_t number)
{
    return number < list.count && list.entries[number].queue == ACE_OUTSTANDING
               ? ace_time_of(list.entries[number].timer.due)
               : ACE_NEVER;
}

bool ace_observers_persist(ace_observers list, uint32_t number)
{
    if (number < list.count && list.entries[number].timer.transmissions < ACE_MAX_TRANSMISSIONS)
        return true;
    ace_observers_drop(list, number);
    return false;
}

ace_heard ace_observers_heard(ace_observers list, ace_peer from, bool is_reset, uint16_t id)
{
    uint32_t number = ace_queue_find(list, ACE_OUTSTANDING, from, id + 1u);
    ace_heard heard = {number, false};
    if (number == ACE_NOWHERE)
        return heard;
    ace_observer_entry *entry = list.entries + number;
    bool is_latest = entry->id == id + 1u, is_pong = entry->is_pinged;
    entry->is_unreachable = false;
    if ((is_reset && !is_pong) || (is_latest && entry->phase == ACE_OBSERVER_ENDING))
        ace_observers_drop(list, number);
    else if (is_latest)
        ace_queue_move(list, number, ACE_IN_NO_QUEUE);
    else
        entry->timer.transmissions = 1; /* the client is slow, but still there (section 4.5.2) */
    heard.has_arrived = is_latest && !is_reset && !is_pong;
    return heard;
}

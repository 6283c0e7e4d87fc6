/* Whose turn it is among the observers (RFC 7641 section 4.5). One that may have something to send is
 * stirred: it joins a queue, so that no news and no ACK costs a pass over the whole list. A link in that
 * queue is one more than an observer's number, or 0. */
#include "base/numbers.h"
#include "endpoint/responder.h"
#include "msg/queues.h"

/* Timers that fall due together are served by one pass over the list. */
enum { TIMER_STEP_MS = 20 };

/*@ requires ValidResponder(r);
    assigns \nothing;
    ensures ValidObservers(\result);
    ensures \result.entries == r->entries && \result.count == r->observers.count;
*/
static ACE_HOT ace_observers list_of(const ace_responder *r)
{
    ace_observers list = {r->entries, r->observers.count, r->observers.share, r->state->seed};
    return list;
}

uint32_t ace_observer_extent(const ace_responder *r)
{
    return r->state->extent < r->observers.count ? r->state->extent : r->observers.count;
}

/*@ requires ValidResponder(r);
    assigns *r->state, OBSERVERS(r);
*/
static void stir_observer(const ace_responder *r, uint32_t number)
{
    ace_observer_entry *entries = r->entries;
    if (number >= r->observers.count || entries[number].is_stirred)
        return;
    uint16_t link = (uint16_t)(number + 1), last = r->state->last_stirred;
    entries[number].is_stirred = true;
    entries[number].next_stirred = 0;
    if (r->state->first_stirred > 0 && last > 0 && last <= r->observers.count)
        entries[last - 1].next_stirred = link;
    else
        r->state->first_stirred = link;
    r->state->last_stirred = link;
}

/*@ requires ValidResponder(r);
    assigns *r->state, OBSERVERS(r);
    ensures \result == ACE_NOWHERE || \result < r->observers.count;
*/
static uint32_t next_stirred(const ace_responder *r)
{
    uint32_t link = r->state->first_stirred;
    r->state->first_stirred = 0;
    if (link == 0 || link > r->observers.count)
        return ACE_NOWHERE;
    r->state->first_stirred = r->entries[link - 1].next_stirred;
    r->entries[link - 1].is_stirred = false;
    return link - 1;
}

/* Its peer's next observer may then have its turn. */
/*@ requires ValidResponder(r);
    assigns *r->state, OBSERVERS(r);
*/
static void drop_observer(const ace_responder *r, uint32_t number)
{
    ace_observers_drop(list_of(r), number);
    stir_observer(r, number);
}

/*@ requires ValidResponder(r);
    assigns *r->state, OBSERVERS(r);
*/
static void stir_those_waiting(const ace_responder *r)
{
    uint32_t extent = ace_observer_extent(r);
    /*@ loop invariant i <= extent;
        loop assigns i, *r->state, OBSERVERS(r);
        loop variant extent - i;
    */
    for (uint32_t i = 0; i < extent; i++)
        if (r->entries[i].queue == ACE_WAITING)
            stir_observer(r, i);
}

/* Unless the place is a new one, another may have given way, or have been offered a ping. */
uint32_t ace_responder_observe(const ace_responder *r, int64_t now_ms, uint64_t owner)
{
    ace_peer from = r->state->current.peer;
    ace_bytes token = ace_current_token(r);
    uint32_t number = ace_observers_add(list_of(r), now_ms, from, owner, token);
    if (number != ACE_NOWHERE && number >= r->state->extent)
        r->state->extent = (uint16_t)(number + 1);
    else
        stir_those_waiting(r);
    return number;
}

void ace_responder_forget(const ace_responder *r, uint64_t owner)
{
    ace_peer from = r->state->current.peer;
    ace_bytes token = ace_current_token(r);
    uint32_t number = ace_observers_find(list_of(r), from, token);
    if (number != ACE_NOWHERE && r->entries[number].owner == owner)
        drop_observer(r, number);
}

void ace_responder_stir(const ace_responder *r, uint32_t number, bool is_lost)
{
    if (number >= r->observers.count || r->entries[number].phase != ACE_OBSERVING)
        return;
    r->entries[number].has_news = true;
    r->entries[number].is_lost = r->entries[number].is_lost || is_lost;
    stir_observer(r, number);
}

/*@ requires ValidResponder(r) && number < r->observers.count;
    assigns \nothing;
*/
static bool is_in_session(const ace_responder *r, uint32_t number, uint64_t session)
{
    return r->entries[number].phase != ACE_OBSERVER_FREE &&
           r->entries[number].peer.session == session;
}

void ace_responder_close(const ace_responder *r, uint64_t session)
{
    uint32_t extent = session != 0 ? ace_observer_extent(r) : 0;
    /*@ loop invariant i <= extent;
        loop assigns i, OBSERVERS(r);
        loop variant extent - i;
    */
    for (uint32_t i = 0; i < extent; i++)
        if (is_in_session(r, i, session))
            ace_observers_drop(list_of(r), i);
}

void ace_responder_unreachable(const ace_responder *r, ace_peer address)
{
    ace_observers_unreachable(list_of(r), address);
}

bool ace_responder_uses(const ace_responder *r, uint64_t session)
{
    uint32_t extent = ace_observer_extent(r);
    /*@ loop invariant i <= extent;
        loop assigns i;
        loop variant extent - i;
    */
    for (uint32_t i = 0; i < extent; i++)
        if (is_in_session(r, i, session))
            return true;
    return false;
}

uint32_t ace_hear_observer(const ace_responder *r, ace_peer from, bool is_reset, uint16_t id)
{
    ace_heard heard = ace_observers_heard(list_of(r), from, is_reset, id);
    stir_observer(r, heard.number);
    bool was_sent = ace_string_get(&r->pool, &r->observers, heard.number).size > 0;
    return heard.has_arrived && was_sent ? heard.number : ACE_NOWHERE;
}

/*@ requires ValidResponder(r) && number < r->observers.count && Readable(datagram);
    assigns *r->state, BYTES(&r->pool), OBSERVERS(r);
*/
static void transmit_to(const ace_responder *r, int64_t now_ms, uint32_t number, uint32_t what,
                        uint32_t id, ace_bytes datagram)
{
    int64_t due_ms = ace_observers_sent(list_of(r), now_ms, number, what, (uint16_t)(id % 0x10000));
    r->state->observers_due = ace_sooner(r->state->observers_due, ace_moment_of(due_ms));
    ace_queue_copy(r, r->entries[number].peer, datagram);
}

ace_message ace_responder_head(const ace_responder *r, int64_t now_ms, uint32_t observer)
{
    ace_message none = {0};
    if (observer >= r->observers.count)
        return none;
    uint32_t id = ace_next_id(r, now_ms, r->entries[observer].peer);
    ace_message head = {.type = ACE_CON,
                        .id = id,
                        .token = ace_observers_token(list_of(r), observer, r->state->token)};
    return head;
}

/* One that is too long to be held could not be sent again, so it is sent once and ends all. */
void ace_responder_notified(const ace_responder *r, int64_t now_ms, uint32_t observer, uint32_t id,
                            ace_bytes datagram, bool is_last)
{
    if (observer >= r->observers.count)
        return;
    bool is_held = ace_string_put(&r->pool, &r->observers, observer, datagram);
    if (!is_last && datagram.size == 0)
        r->entries[observer].has_news = true;
    transmit_to(r, now_ms, observer, is_last ? ACE_SENT_LAST : ACE_SENT_NOTIFICATION, id, datagram);
    if (!is_held || (is_last && datagram.size == 0))
        drop_observer(r, observer);
}

/*@ requires ValidResponder(r) && number < r->observers.count;
    assigns *r->state, POOL(r), OBSERVERS(r);
*/
static void ping_observer(const ace_responder *r, int64_t now_ms, uint32_t number)
{
    ace_message ping = {.type = ACE_CON, .id = ace_next_id(r, now_ms, r->entries[number].peer)};
    ace_string_write(&r->pool, &r->observers, number, ping);
    transmit_to(r, now_ms, number, ACE_SENT_PING, ping.id,
                ace_string_get(&r->pool, &r->observers, number));
}

/*@ requires ValidResponder(r) && number < r->observers.count;
    assigns \nothing;
*/
static bool has_news_for(const ace_responder *r, uint32_t number)
{
    return r->entries[number].phase == ACE_OBSERVING && r->entries[number].has_news;
}

/* Gives the observer to notify, or ACE_NOWHERE. News takes the place of a retransmission. */
/*@ requires ValidResponder(r) && number < r->observers.count;
    assigns *r->state, BYTES(&r->pool), OBSERVERS(r);
*/
static uint32_t serve_timer(const ace_responder *r, int64_t now_ms, uint32_t number)
{
    if (!ace_observers_persist(list_of(r), number)) {
        stir_observer(r, number);
        return ACE_NOWHERE;
    }
    if (has_news_for(r, number))
        return number;
    transmit_to(r, now_ms, number, ACE_SENT_AGAIN, 0,
                ace_string_get(&r->pool, &r->observers, number));
    return ACE_NOWHERE;
}

/* The same, for whoever is next at this observer's peer. */
/*@ requires ValidResponder(r) && number < r->observers.count;
    assigns *r->state, POOL(r), OBSERVERS(r);
*/
static uint32_t serve_peer(const ace_responder *r, int64_t now_ms, uint32_t number)
{
    if (has_news_for(r, number))
        ace_observers_offer(list_of(r), number);
    uint32_t next = ace_observers_next(list_of(r), r->entries[number].peer);
    if (next == ACE_NOWHERE || has_news_for(r, next))
        return next;
    ping_observer(r, now_ms, next);
    return ACE_NOWHERE;
}

/*@ requires ValidResponder(r);
    assigns *r->state, OBSERVERS(r);
*/
static void stir_those_due(const ace_responder *r, int64_t now_ms)
{
    uint32_t extent = ace_observer_extent(r);
    int64_t soonest_ms = ACE_NEVER, least_ms = ace_later(now_ms, TIMER_STEP_MS);
    /*@ loop invariant i <= extent;
        loop assigns i, soonest_ms, *r->state, OBSERVERS(r);
        loop variant extent - i;
    */
    for (uint32_t i = 0; i < extent; i++) {
        int64_t due_ms = ace_observers_due(list_of(r), i);
        if (due_ms <= now_ms)
            stir_observer(r, i);
        else if (due_ms < soonest_ms)
            soonest_ms = due_ms;
    }
    r->state->observers_due = ace_moment_of(soonest_ms > least_ms ? soonest_ms : least_ms);
}

/*@ requires ValidResponder(r) && number < r->observers.count;
    assigns *r->state, POOL(r), OBSERVERS(r);
*/
static uint32_t serve_stirred(const ace_responder *r, int64_t now_ms, uint32_t number)
{
    if (has_news_for(r, number) && r->entries[number].is_lost)
        return number;
    return ace_observers_due(list_of(r), number) <= now_ms ? serve_timer(r, now_ms, number)
                                                           : serve_peer(r, now_ms, number);
}

ace_turn ace_tend_observers(const ace_responder *r, int64_t now_ms)
{
    ace_peer nobody = {0, 0, 0, 0};
    if (ace_moment_of(now_ms) >= r->state->observers_due)
        stir_those_due(r, now_ms);
    uint32_t number = next_stirred(r);
    uint32_t notified = number != ACE_NOWHERE ? serve_stirred(r, now_ms, number) : ACE_NOWHERE;
    if (r->state->out_size > 0)
        return ace_responder_take(r);
    if (notified < r->observers.count) /* what changes from here on is news again */
        r->entries[notified].has_news = false;
    uint32_t kind = notified != ACE_NOWHERE ? ACE_SERVE : ACE_REPORT;
    return ace_turn_of(number != ACE_NOWHERE ? kind : ACE_IDLE, nobody, ace_view(0, 0), notified);
}

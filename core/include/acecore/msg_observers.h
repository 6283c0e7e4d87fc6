/* A server's list of observers, and the message layer of their notifications (RFC 7641 section 4).
 *
 * Every notification is confirmable, so the latest state always arrives and no estimate of the round
 * trip is needed. A peer has one outstanding at a time. The caller holds each observer's subject and
 * its latest datagram, by its number here. Taking an ACK and finding what to send next take the same
 * time however long the list is. */
#ifndef ACECORE_MSG_OBSERVERS_H
#define ACECORE_MSG_OBSERVERS_H

#include "msg_table.h"

enum {
    ACE_OBSERVER_FREE,
    ACE_OBSERVING,
    ACE_OBSERVER_ENDING /* only its last message is left to deliver */
};

/* Start from zero. All but `peer`, `owner` and `phase` is private. */
typedef struct {
    ace_peer peer;
    uint64_t owner; /* the context or session that registered it */
    uint8_t phase, queue, token_size;
    bool is_pinged; /* what is outstanding is a ping, and no notification */
    bool is_unreachable;
    bool has_news, is_lost, is_stirred; /* for endpoint_responder.h, as is `next_stirred` */
    uint64_t token;
    ace_moment may_ping_at;
    uint64_t id, superseded_id; /* each one more than the Message ID, or 0 */
    ace_timer timer;
    uint16_t next, next_stirred;
    uint16_t first[2], last[2]; /* of the queues of the peers whose digest is this entry's number */
} ace_observer_entry;

typedef struct {
    ace_observer_entry *entries;
    uint32_t count; /* at most 65,535 */
    uint32_t share; /* how many one owner may have */
    uint64_t seed;  /* as for ace_peer_digest */
} ace_observers;

/*@ predicate ValidObservers(ace_observers o) =
      \valid(o.entries + (0 .. o.count - 1)) && o.count <= UINT16_MAX;
*/

/* The observer with this peer and token, or ACE_NOWHERE. */
/*@ requires ValidObservers(list) && Readable(token);
    assigns \nothing;
    ensures \result == ACE_NOWHERE || \result < list.count;
*/
uint32_t ace_observers_find(ace_observers list, ace_peer from, ace_bytes token);

/* Registers the sender of a verified request, in place of any entry with its peer and token. Where there
 * is no room, an observer that seems dead gives way. If none does, it gives ACE_NOWHERE and offers each
 * that is in the way a ping, so that the dead among them soon show. */
/*@ requires ValidObservers(list) && Readable(token);
    assigns list.entries[0 .. list.count - 1];
    ensures \result == ACE_NOWHERE || \result < list.count;
*/
uint32_t ace_observers_add(ace_observers list, int64_t now_ms, ace_peer from, uint64_t owner,
                           ace_bytes token);

/* Forgets an observer at once. Call ace_observers_next for its peer afterwards. */
/*@ requires ValidObservers(list);
    assigns list.entries[0 .. list.count - 1];
*/
void ace_observers_drop(ace_observers list, uint32_t number);

/* Has an observer wait for its turn, unless it is waiting or has a message outstanding. */
/*@ requires ValidObservers(list);
    assigns list.entries[0 .. list.count - 1];
*/
void ace_observers_offer(ace_observers list, uint32_t number);

/* The observer of this peer whose turn it is, or ACE_NOWHERE while the peer has a message outstanding
 * (section 4.5.1). Send it a notification or, with no news, a ping; or drop it. */
/*@ requires ValidObservers(list);
    assigns \nothing;
    ensures \result == ACE_NOWHERE || \result < list.count;
*/
uint32_t ace_observers_next(ace_observers list, ace_peer to);

enum {
    ACE_SENT_AGAIN,        /* the outstanding message */
    ACE_SENT_NOTIFICATION, /* it keeps the counter of one that it supersedes (section 4.5.2) */
    ACE_SENT_LAST,         /* the end of the observation, which waits for nothing */
    ACE_SENT_PING          /* an empty confirmable message (RFC 7252 section 4.3) */
};

/* Notes what was just sent to an observer, with which Message ID. Returns when it is next due. */
/*@ requires ValidObservers(list);
    assigns list.entries[0 .. list.count - 1];
*/
int64_t ace_observers_sent(ace_observers list, int64_t now_ms, uint32_t number, uint32_t what,
                           uint16_t id);

/* When an observer's outstanding message is due, or ACE_NEVER. */
/*@ requires ValidObservers(list);
    assigns \nothing;
*/
int64_t ace_observers_due(ace_observers list, uint32_t number);

/* At that time: whether to send again. If not, the observer is dropped. */
/*@ requires ValidObservers(list);
    assigns list.entries[0 .. list.count - 1];
*/
bool ace_observers_persist(ace_observers list, uint32_t number);

typedef struct {
    uint32_t number;  /* of the observer that has answered, or ACE_NOWHERE */
    bool has_arrived; /* its latest notification */
} ace_heard;

/* Takes an empty ACK or a Reset, which ends the observation unless it answers a ping. Call
 * ace_observers_next for the peer afterwards. */
/*@ requires ValidObservers(list);
    assigns list.entries[0 .. list.count - 1];
    ensures \result.number == ACE_NOWHERE || \result.number < list.count;
*/
ace_heard ace_observers_heard(ace_observers list, ace_peer from, bool is_reset, uint16_t id);

/* Takes a report that nobody listens at this address, whatever its session. Anyone can forge one, so it
 * ends nothing: an observer there that has not answered may give way to a newcomer. */
/*@ requires ValidObservers(list);
    assigns list.entries[0 .. list.count - 1];
*/
void ace_observers_unreachable(ace_observers list, ace_peer address);

/* Writes an observer's token into `room`, which has 8 bytes. */
/*@ requires ValidObservers(list) && number < list.count && \valid(room + (0 .. 7));
    assigns room[0 .. 7];
    ensures Readable(\result);
*/
ace_bytes ace_observers_token(ace_observers list, uint32_t number, uint8_t *room);

#endif

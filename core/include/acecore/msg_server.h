/* A server's side of CoAP's messaging: duplicates, Message IDs, the limit on amplification, shares of a
 * rate, and separate responses. Blocks are in msg_blocks.h, and Observe is in msg_observers.h.
 *
 * For each request: ace_request_name_of and ace_replies_recall; then, unless it is a duplicate, serve
 * it, pass the response through ace_limit_amplification, and call ace_replies_keep. */
#ifndef ACECORE_MSG_SERVER_H
#define ACECORE_MSG_SERVER_H

#include "msg_table.h"

/* The requests that were answered (RFC 7252 section 4.5). The tables are apart, so that strangers push
 * out no verified request, and requests that may safely run again none that may not. The caller holds
 * the response for each place. */
enum { ACE_REPLY_UNVERIFIED, ACE_REPLY_SAFE, ACE_REPLY_UNSAFE, ACE_REPLY_KINDS };

typedef struct {
    ace_table unverified, safe, unsafe;
    ace_table
        latest; /* each OSCORE context's last unsafe request, which may come from a new port */
} ace_replies;

/*@ predicate ValidReplies(ace_replies r) =
      ValidTable(r.unverified) && ValidTable(r.safe) && ValidTable(r.unsafe) && ValidTable(r.latest) &&
      \separated(r.unsafe.places + (0 .. r.unsafe.count - 1),
                 r.latest.places + (0 .. r.latest.count - 1));
*/

/* What a request is known by. Its keys are private. */
typedef struct {
    ace_table_key by_peer, by_sender;
    bool may_move; /* it is protected; clear this to answer it again only where it came from */
} ace_request_name;

/* A duplicate repeats the whole datagram, and not just its Message ID. A short forged request thus draws
 * no long response, and takes the place of no real request. `seed` is as for ace_peer_digest. */
/*@ requires Readable(datagram);
    assigns \nothing;
    ensures SamePeer(\result.by_peer.sender, from);
*/
ace_request_name ace_request_name_of(uint64_t seed, ace_peer from, ace_bytes datagram);

typedef struct {
    uint32_t kind;  /* an ACE_REPLY_ value */
    uint32_t place; /* in that kind's table, or ACE_NOWHERE */
} ace_reply_place;

/*@ predicate Answered(ace_replies r, integer now, ace_request_name n) =
      Remembers(r.unverified, now, n.by_peer) || Remembers(r.safe, now, n.by_sender) ||
      Remembers(r.unsafe, now, n.by_sender);
*/

/* Finds the response to a duplicate. Send that again if the request is confirmable, and serve nothing. */
/*@ requires ValidReplies(replies);
    assigns \nothing;
    ensures once: Answered(replies, now_ms, name) ==> \result.place != ACE_NOWHERE;
    ensures fresh: !Answered(replies, now_ms, name) && name.may_move == 0 ==>
      \result.place == ACE_NOWHERE;
*/
ace_reply_place ace_replies_recall(ace_replies replies, int64_t now_ms, ace_request_name name);

/* Notes that a request was answered with `size` bytes, and says where to hold them. `method` is the one
 * inside any protection. */
/*@ requires ValidReplies(replies);
    assigns replies.unverified.places[0 .. replies.unverified.count - 1],
            replies.safe.places[0 .. replies.safe.count - 1],
            replies.unsafe.places[0 .. replies.unsafe.count - 1],
            replies.latest.places[0 .. replies.latest.count - 1];
    ensures unverified: !is_verified && replies.unverified.count > 0 ==>
      Keeps(replies.unverified, now_ms, name.by_peer, \result.place);
    ensures safe: is_verified && (method == ACE_GET || method == ACE_FETCH) && replies.safe.count > 0 ==>
      Keeps(replies.safe, now_ms, name.by_sender, \result.place);
    ensures unsafe: is_verified && method != ACE_GET && method != ACE_FETCH &&
      replies.unsafe.count > 0 ==> Keeps(replies.unsafe, now_ms, name.by_sender, \result.place);
*/
ace_reply_place ace_replies_keep(ace_replies replies, int64_t now_ms, ace_request_name name,
                                 bool is_verified, uint32_t method, uint32_t size);

/* The next Message ID for this peer. Each peer has a counter of its own, which starts at random. */
/*@ requires ValidTable(counters);
    assigns counters.places[0 .. counters.count - 1];
*/
uint16_t ace_message_id(ace_table counters, uint64_t seed, int64_t now_ms, ace_peer to);

/* What an address gets before it has shown that it receives (RFC 9175 section 2.4, item 3). An Echo
 * value holds for the rest of its period and all of the next. */
enum { ACE_UNVERIFIED_LIMIT = 136, ACE_ECHO_SIZE = 8, ACE_ECHO_PERIOD_MS = 120000 };

/* Pass each response to a request that was not verified: it is the first `size` bytes of `out`, and
 * `echo` is the value of the request's Echo option. Gives the size to send. If that has ACE_NO_TOKEN
 * beside it, a 4.01 with an Echo challenge has taken the response's place. `secret` is 32 random bytes. */
/*@ requires \valid_read(secret + (0 .. 31)) && Readable(echo) && Writable(out) && size <= out.size;
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
    ensures limit: \result.size > ACE_UNVERIFIED_LIMIT ==> echo.size == ACE_ECHO_SIZE;
    ensures passed: size <= ACE_UNVERIFIED_LIMIT ==> \result.status == ACE_OK && \result.size == size;
*/
ace_result ace_limit_amplification(const uint8_t *secret, int64_t now_ms, ace_peer to,
                                   ace_bytes echo, uint32_t size, ace_buffer out) ACE_CHECK;

/* Counts one request against its host's share of `rate` a second, and says whether it is within that.
 * The hosts that asked in the last three seconds get equal shares. One that wanted more than its share
 * in the second before leaves room for a newcomer too. `hosts` is read whole, so keep it small. */
/*@ requires ValidTable(hosts);
    assigns hosts.places[0 .. hosts.count - 1];
*/
bool ace_share_admits(ace_table hosts, int64_t now_ms, ace_peer from, uint32_t rate);

/* Separate responses (RFC 7252 section 5.2.2) that wait for their ACK. The caller holds the datagram
 * for each place. */
typedef struct {
    ace_table table;
    ace_timer *timers; /* one for each place */
} ace_separates;

/*@ predicate ValidSeparates(ace_separates s) =
      ValidTable(s.table) && \valid(s.timers + (0 .. s.table.count - 1));
*/

/* How often a separate response of this size may be sent. All that an unverified address gets, the
 * empty ACK included, stays within the limit. */
/*@ assigns \nothing;
    ensures \result <= (is_confirmable ? ACE_MAX_TRANSMISSIONS : 1);
    ensures limit: !is_verified ==> 4 + \result * size <= ACE_UNVERIFIED_LIMIT;
*/
uint32_t ace_separate_transmissions(bool is_confirmable, bool is_verified, uint32_t size);

/* Notes a response that was just sent for the first of `transmissions` times. Gives its place, or
 * ACE_NOWHERE if it will not be sent again. */
/*@ requires ValidSeparates(waiting);
    assigns waiting.table.places[0 .. waiting.table.count - 1],
            waiting.timers[0 .. waiting.table.count - 1];
    ensures \result == ACE_NOWHERE || \result < waiting.table.count;
*/
uint32_t ace_separate_sent(ace_separates waiting, int64_t now_ms, ace_peer to, uint16_t id,
                           uint32_t transmissions);

/* Takes an empty ACK or a Reset. Gives the place that it has freed, or ACE_NOWHERE. */
/*@ requires ValidSeparates(waiting);
    assigns waiting.table.places[0 .. waiting.table.count - 1];
*/
uint32_t ace_separate_heard(ace_separates waiting, int64_t now_ms, ace_peer from, uint16_t id);

typedef struct {
    uint32_t place;  /* of a response to send again now, or ACE_NOWHERE */
    bool is_last;    /* its place is free from now on */
    int64_t next_ms; /* with ACE_NOWHERE: when to ask again, or ACE_NEVER */
} ace_separate_turn;

/* Call it until it gives no place. */
/*@ requires ValidSeparates(waiting);
    assigns waiting.table.places[0 .. waiting.table.count - 1],
            waiting.timers[0 .. waiting.table.count - 1];
*/
ace_separate_turn ace_separate_due(ace_separates waiting, int64_t now_ms);

#endif

/* All of a server's messaging, whatever its role: duplicates, blocks, the limit on amplification,
 * separate responses and notifications. The role sees whole requests, and gives whole responses.
 * A resource server needs none of these functions, since endpoint.h calls them.
 *
 * Pass each datagram to ace_responder_receive, and the response to what that gives to
 * ace_responder_answer. After either, and at ace_responder_deadline, call ace_responder_next until it
 * gives ACE_IDLE. */
#ifndef ACECORE_ENDPOINT_RESPONDER_H
#define ACECORE_ENDPOINT_RESPONDER_H

#include "endpoint_pool.h"
#include "endpoint_task.h"
#include "msg_blocks.h"
#include "msg_observers.h"
#include "msg_server.h"

/* How a response is to be cut into blocks. The fields are private. */
typedef struct {
    ace_table_key key;
    uint64_t offset, size;
    uint64_t block1; /* one more than the option's value, or 0 */
    bool is_asked;   /* the request had a Block2 option */
} ace_cutting;

/* What a response needs of its request. The fields from `token_size` on are private. */
typedef struct {
    ace_peer peer;
    uint16_t id;         /* the response's Message ID */
    uint16_t block_size; /* the largest that suits both the server and the session */
    bool is_confirmable;
    uint8_t token_size;
    uint64_t token;
    ace_cutting outer, inner;
} ace_reply_to;

/* Start from zero. All but `current` and `extent` is private. */
typedef struct {
    ace_reply_to current; /* of the request that is being served */
    ace_request_name name;
    uint64_t upload;
    bool is_late, is_to_many, has_echo;
    uint8_t echo[ACE_ECHO_SIZE], token[8];
    ace_peer out_peer;
    uint64_t out_size;
    uint16_t extent; /* the observers from here on have never been used */
    uint16_t first_stirred, last_stirred;
    ace_moment separates_due, observers_due;
    uint64_t seed;
    uint8_t secret[32];
} ace_responder_state;

/* Bodies in blocks, as in ace_transfers. */
typedef struct {
    ace_part uploads, verified, unverified;
} ace_transfer_parts;

/* Set the sizes, call ace_responder_lay_out, and provide the memory, all zeroed. */
typedef struct {
    ace_responder_state *state;
    ace_pool pool;
    uint32_t block_size; /* a longer payload goes out in blocks; 0 means 1,024 */
    ace_part out;        /* a buffer for the longest datagram to send */
    ace_part options;    /* one for a message's options, and ACE_EDITS_GROWTH */
    /* As in ace_replies. A duplicate that is remembered is not served again, and it is answered again if
     * its response has found room. `latest` needs none. */
    ace_part unverified, safe, unsafe, latest;
    /* For large tables: responses within this `room` lie close together, which spares memory and caches.
     * It needs a `count` of all three tables together. */
    ace_part short_responses;
    ace_part message_ids; /* one entry for each peer */
    ace_transfer_parts transfers;
    ace_part separates; /* with room for a response each */
    ace_timer *timers;  /* one for each of those */
    ace_part observers; /* with room for a notification each; `share` is what one owner may have */
    ace_observer_entry *entries; /* one for each of those; at most 65,535 */
} ace_responder;

/* Where a datagram has come from. Only `peer` is needed. */
typedef struct {
    ace_peer peer;
    uint32_t max_message; /* the longest that its DTLS session can carry, or 0 */
    bool is_to_many;      /* it went to a broadcast or multicast address */
} ace_origin;

#ifdef ACE_LOGIC
#include "responder.acsl"
#endif

/* Shares out the pool, and sets its `places_needed` and `bytes_needed`. */
/*@ requires \valid(r);
    assigns *r;
*/
void ace_responder_lay_out(ace_responder *r);

/* Draws the secrets. It gives ACE_NO_ROOM if the pool is too small or not laid out. */
/*@ requires ValidResponder(r);
    assigns *r->state;
*/
ace_status ace_responder_start(const ace_responder *r) ACE_CHECK;

/* Whether a datagram is well formed, and neither a response nor empty. */
/*@ assigns \nothing; */
bool ace_is_request(ace_parsed parsed) ACE_CHECK;

/* With ACE_SERVE, `bytes` are a whole request, or a message that the role is to reject. */
typedef struct {
    uint32_t kind;
    ace_bytes bytes;
    bool is_gathered; /* they lie in `room` */
    uint32_t arrived; /* the observer whose latest notification was acknowledged, or ACE_NOWHERE */
    ace_reply_place kept; /* as from ace_responder_answer, if a block has been answered */
} ace_intake;

/* Takes one datagram. A request that came in blocks is put together in `room`, without its Block options;
 * any other stays where it is. With `leaves_blocks`, those are the role's own to deal with. */
/*@ requires ValidResponder(r) && Readable(datagram) && Writable(room);
    assigns RESPONDER(r), BUFFER(room);
    ensures Readable(\result.bytes);
*/
ace_intake ace_responder_receive(const ace_responder *r, int64_t now_ms, ace_origin from,
                                 bool leaves_blocks, ace_bytes datagram, ace_buffer room);

/* Takes in the blocks inside OSCORE, given the verified request and a name for its context. The
 * bytes lie in `room`. With ACE_SEND they are the answer to a block, which is still to be protected. */
/*@ requires ValidResponder(r) && ReadableMessage(plain) && Writable(room);
    assigns *r->state, POOL(r), BUFFER(room);
    ensures Readable(\result.bytes);
*/
ace_intake ace_responder_open(const ace_responder *r, int64_t now_ms, uint64_t context,
                              ace_message plain, ace_buffer room);

/* Gives the block to protect of the response to such a request. It lasts until the next call. */
/*@ requires ValidResponder(r) && ReadableMessage(response);
    assigns POOL(r);
    ensures ReadableMessage(\result.message);
*/
ace_parsed ace_responder_cut(const ace_responder *r, int64_t now_ms, ace_message response);

/* Writes an unprotected response with no payload. A negative `max_age` is left out. */
/*@ requires ValidResponder(r) && Writable(room);
    assigns *r->state, BUFFER(room);
    ensures \result <= room.size;
*/
uint32_t ace_responder_refusal(const ace_responder *r, ace_status status, int32_t max_age,
                               ace_buffer room);

typedef struct {
    ace_bytes datagram; /* an empty ACK, or nothing, if the response will be a separate one */
    uint32_t method;    /* of the request, inside any protection */
    bool is_verified;   /* the request was */
    bool has_effect;    /* if neither, a duplicate is served again */
    bool is_cut;        /* inside OSCORE, so it is cut again only if the client asks for that */
    bool is_pinned;     /* a duplicate from another address counts as a replay */
} ace_response;

/* Queues the response, which must not lie in `out`. Gives the place where it is remembered. */
/*@ requires ValidResponder(r) && Readable(response.datagram);
    assigns *r->state, POOL(r), TIMERS(r);
*/
ace_reply_place ace_responder_answer(const ace_responder *r, int64_t now_ms, ace_response response);

/* Forgets a response that will not be sent after all. */
/*@ requires ValidResponder(r);
    assigns PLACES(&r->pool);
*/
void ace_responder_unremember(const ace_responder *r, ace_reply_place at);

/* Forgets the later blocks of all responses to verified requests. */
/*@ requires ValidResponder(r);
    assigns PLACES(&r->pool);
*/
void ace_responder_unremember_blocks(const ace_responder *r);

/* Goes back to a request that was only acknowledged; `to` is a copy of `state->current` from then. The
 * next answer is its separate response (RFC 7252 section 5.2.2). */
/*@ requires ValidResponder(r);
    assigns *r->state;
*/
void ace_responder_resume(const ace_responder *r, ace_reply_to to);

/* Registers the sender of the current request, which was verified, under a name for its context or key.
 * Gives the observer's number, or ACE_NOWHERE if there is no room. */
/*@ requires ValidResponder(r);
    assigns *r->state, OBSERVERS(r);
    ensures \result == ACE_NOWHERE || \result < r->observers.count;
*/
uint32_t ace_responder_observe(const ace_responder *r, int64_t now_ms, uint64_t owner);

/* Ends the observation that has the current request's sender and token, if it is this owner's. */
/*@ requires ValidResponder(r);
    assigns *r->state, OBSERVERS(r);
*/
void ace_responder_forget(const ace_responder *r, uint64_t owner);

/* Says that an observer has news or, with `is_lost`, has lost its right. That waits for nothing. */
/*@ requires ValidResponder(r);
    assigns *r->state, OBSERVERS(r);
*/
void ace_responder_stir(const ace_responder *r, uint32_t number, bool is_lost);

/* Forgets the observers in a DTLS session that has ended. */
/*@ requires ValidResponder(r);
    assigns *r->state, OBSERVERS(r);
*/
void ace_responder_close(const ace_responder *r, uint64_t session);

/* Takes a report that nobody listens at this address. An observer there may then give way to a newcomer. */
/*@ requires ValidResponder(r);
    assigns OBSERVERS(r);
*/
void ace_responder_unreachable(const ace_responder *r, ace_peer address);

/* Whether anything may yet be sent to an observer in this DTLS session. */
/*@ requires ValidResponder(r);
    assigns \nothing;
*/
bool ace_responder_uses(const ace_responder *r, uint64_t session) ACE_CHECK;

/* With ACE_SEND, send `bytes` to `peer`. With ACE_SERVE, notify `observer`. ACE_REPORT means only that
 * there is more to do. */
typedef struct {
    uint32_t kind;
    ace_peer peer;
    ace_bytes bytes;
    uint32_t observer;
} ace_turn;

/* Gives only the datagram that the last call has queued, or ACE_IDLE. */
/*@ requires ValidResponder(r);
    assigns r->state->out_size;
    ensures Readable(\result.bytes) && (\result.kind == ACE_IDLE || \result.kind == ACE_SEND);
*/
ace_turn ace_responder_take(const ace_responder *r);

/* Gives the next thing to do. The bytes last until the next call. */
/*@ requires ValidResponder(r);
    assigns RESPONDER(r);
    ensures Readable(\result.bytes);
*/
ace_turn ace_responder_next(const ace_responder *r, int64_t now_ms);

/* The type, Message ID and token for a notification. They last until the next call. */
/*@ requires ValidResponder(r);
    assigns *r->state, PLACES(&r->pool);
    ensures ReadableMessage(\result);
*/
ace_message ace_responder_head(const ace_responder *r, int64_t now_ms, uint32_t observer);

/* Queues the notification with this Message ID. One that is empty, and not the last, counts as a
 * transmission that was lost. */
/*@ requires ValidResponder(r) && Readable(datagram);
    assigns *r->state, OBSERVERS(r), BYTES(&r->pool);
*/
void ace_responder_notified(const ace_responder *r, int64_t now_ms, uint32_t observer, uint32_t id,
                            ace_bytes datagram, bool is_last);

/* When to call ace_responder_next again, or ACE_NEVER. */
/*@ requires ValidResponder(r);
    assigns \nothing;
*/
int64_t ace_responder_deadline(const ace_responder *r);

#endif

/* What the responder's files share. */
#ifndef ACE_ENDPOINT_RESPONDER_H
#define ACE_ENDPOINT_RESPONDER_H

#include "endpoint/responder_tables.h"

/* The observers from this one on have never been used. */
/*@ requires ValidResponder(r);
    assigns \nothing;
    ensures \result <= r->observers.count;
*/
ACE_HOT uint32_t ace_observer_extent(const ace_responder *r);

/* The current request's token. It lasts until the next call. */
/*@ requires ValidResponder(r);
    assigns r->state->token[0 .. 7];
    ensures Readable(\result);
*/
ace_bytes ace_current_token(const ace_responder *r);

/* `response`, with the header that answers the current request. */
/*@ requires ValidResponder(r) && ReadableMessage(response);
    assigns r->state->token[0 .. 7];
    ensures ReadableMessage(\result);
*/
ace_message ace_addressed(const ace_responder *r, ace_message response);

/*@ assigns \nothing; */
ace_cutting ace_cutting_of(ace_table_key key, ace_block wanted, ace_edit block1, bool is_asked);

/* The passage of the request that a cutting was made for. */
/*@ assigns \nothing; */
ace_passage ace_passage_of(ace_cutting cutting);

/* Gives the block that is due of a response, and keeps the rest. */
/*@ requires ValidResponder(r) && \valid_read(parts) && ReadableMessage(response);
    assigns POOL(r);
    ensures ReadableMessage(\result.message);
*/
ace_parsed ace_cut_response(const ace_responder *r, const ace_transfer_parts *parts, int64_t now_ms,
                            ace_cutting cutting, bool only_if_asked, bool is_verified,
                            ace_message response);

/* Has the first `size` bytes of `r->out` sent next. */
/*@ requires ValidResponder(r);
    assigns r->state->out_peer, r->state->out_size;
*/
void ace_queue_datagram(const ace_responder *r, ace_peer to, uint32_t size);

/* The same for a copy of these bytes. */
/*@ requires ValidResponder(r) && Readable(datagram);
    assigns r->state->out_peer, r->state->out_size, BYTES(&r->pool);
*/
void ace_queue_copy(const ace_responder *r, ace_peer to, ace_bytes datagram);

/*@ requires Readable(bytes);
    assigns \nothing;
    ensures Readable(\result.bytes) && \result.kind == kind;
*/
ace_turn ace_turn_of(uint32_t kind, ace_peer peer, ace_bytes bytes, uint32_t observer);

/* Takes an empty ACK or a Reset. Gives the observer whose latest notification has arrived, or
 * ACE_NOWHERE. */
/*@ requires ValidResponder(r);
    assigns *r->state, OBSERVERS(r);
*/
uint32_t ace_hear_observer(const ace_responder *r, ace_peer from, bool is_reset, uint16_t id);

/* The observers' part of ace_responder_next. */
/*@ requires ValidResponder(r);
    assigns *r->state, POOL(r), OBSERVERS(r);
    ensures Readable(\result.bytes);
*/
ace_turn ace_tend_observers(const ace_responder *r, int64_t now_ms);

#endif

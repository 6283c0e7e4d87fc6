/* The calls of core/msg, on the tables in a responder's pool. */
#ifndef ACE_ENDPOINT_RESPONDER_TABLES_H
#define ACE_ENDPOINT_RESPONDER_TABLES_H

#include <acecore/endpoint_responder.h>

#include "endpoint/pool.h"

/*@ requires \valid(pool) && \valid(parts);
    assigns pool->places_needed, pool->bytes_needed, *parts;
*/
void ace_lay_out_transfers(ace_pool *pool, ace_transfer_parts *parts);

/*@ requires ValidResponder(r);
    assigns PLACES(&r->pool);
*/
uint16_t ace_next_id(const ace_responder *r, int64_t now_ms, ace_peer to);

/* The response to the current request, if that is a duplicate. */
typedef struct {
    bool is_known;
    ace_bytes response;
} ace_recalled;

/*@ requires ValidResponder(r);
    assigns \nothing;
    ensures Readable(\result.response);
*/
ace_recalled ace_recall_response(const ace_responder *r, int64_t now_ms);

/*@ requires ValidResponder(r) && Readable(datagram);
    assigns POOL(r);
*/
ace_reply_place ace_keep_response(const ace_responder *r, int64_t now_ms, ace_response response,
                                  ace_bytes datagram);

/* As ace_transfer_receive, in the current request's block size. */
/*@ requires ValidResponder(r) && \valid_read(parts) && ReadableMessage(request);
    assigns POOL(r);
    ensures ReadableMessage(\result.message);
*/
ace_passage ace_take_block(const ace_responder *r, const ace_transfer_parts *parts, int64_t now_ms,
                           ace_peer sender, ace_message request, bool may_rerun);

/* As ace_transfer_respond. The options last until the next call. */
/*@ requires ValidResponder(r) && \valid_read(parts) && ReadableMessage(response);
    assigns POOL(r);
    ensures ReadableMessage(\result.message);
*/
ace_parsed ace_give_block(const ace_responder *r, const ace_transfer_parts *parts, int64_t now_ms,
                          ace_passage passage, bool is_verified, ace_message response);

/*@ requires ValidResponder(r) && \valid_read(part);
    assigns PLACES(&r->pool);
*/
void ace_release_place(const ace_responder *r, const ace_part *part, uint64_t place);

/*@ requires ValidResponder(r);
    assigns \nothing;
    ensures ValidSeparates(\result) && InPlaces(&r->pool, \result.table);
    ensures \result.timers == r->timers && \result.table.count <= r->separates.count;
*/
ace_separates ace_separates_of(const ace_responder *r);

#endif

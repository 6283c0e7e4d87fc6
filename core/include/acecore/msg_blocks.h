/* A server's side of block-wise transfer (RFC 7959). The same calls serve outside OSCORE, where the
 * sender is an address, and inside OSCORE or DTLS, where it is from ace_peer_named.
 *
 * Pass each request to ace_transfer_receive. Unless that has answered it, serve the whole request. Pass
 * the response to ace_transfer_respond either way. */
#ifndef ACECORE_MSG_BLOCKS_H
#define ACECORE_MSG_BLOCKS_H

#include "msg_table.h"

/* A table with `room` bytes for each place. A place's `value` counts those in use. */
typedef struct {
    ace_table table;
    uint8_t *bytes;
    uint32_t room;
} ace_shelf;

/* Responses are kept for their later blocks. Those to verified requests lie apart, so that strangers
 * cannot push them out. */
typedef struct {
    ace_shelf uploads, verified, unverified;
    uint64_t seed; /* as for ace_peer_digest */
} ace_transfers;

#ifdef ACE_LOGIC
#include "blocks.acsl"
#endif

/* The key of a request's transfer: its sender, its method, and the options that all blocks share. */
/*@ requires ReadableMessage(request);
    assigns \nothing;
    ensures SamePeer(\result.sender, sender);
*/
ace_table_key ace_transfer_key(uint64_t seed, ace_peer sender, ace_message request);

typedef struct {
    uint32_t code;  /* the whole answer, or 0 if the body is complete */
    uint32_t place; /* where it lies; release that once it is used */
    ace_bytes body;
} ace_upload;

/* Adds the payload of one Block1 message to its body (section 2.5). A late duplicate changes nothing.
 * Other bytes in a known place mean that the client has started over, so what followed them is void. */
/*@ requires ValidShelf(uploads) && ValidBlock(part) && Readable(payload);
    assigns SHELF(uploads);
    ensures Readable(\result.body);
    ensures one_sender: Taken(\result.code) ==> Keeps(uploads.table, now_ms, key, \result.place);
    ensures in_order: Taken(\result.code) && part.offset > 0 ==> \let i = \result.place;
      \old(Holds(uploads.table, now_ms, key, i) && part.offset <= uploads.table.places[i].value);
    ensures whole: \result.code == 0 ==> part.more == 0 &&
      \result.body.size == part.offset + payload.size &&
      \result.body.data == uploads.bytes + \result.place * uploads.room;
    ensures placed: Taken(\result.code) && Apart(payload, uploads) ==> \forall integer i;
      0 <= i < payload.size ==> \result.body.data[part.offset + i] == \old(payload.data[i]);
    ensures earlier_kept: Taken(\result.code) ==> \let body = \result.body.data; \forall integer i;
      0 <= i < part.offset ==> body[i] == \old(body[i]);
    ensures first: part.offset == 0 && payload.size <= uploads.room && uploads.table.count > 0 &&
      (part.more == 0 || payload.size == part.size) ==> Taken(\result.code);
*/
ace_upload ace_upload_take(ace_shelf uploads, int64_t now_ms, ace_table_key key, ace_block part,
                           ace_bytes payload);

/* One request on its way through. */
typedef struct {
    bool is_answered;    /* `message` is the response; otherwise it is the whole request */
    ace_message message; /* a request's Block options are still in it */
    ace_block wanted;    /* of the response; its size is 0 if the response is to stay whole */
    uint32_t upload;     /* the place of the request's body, or ACE_NOWHERE */
    /* Private. */
    ace_table_key key;
    ace_edit block1, size1;
} ace_passage;

/* Takes one block, or a request with none. `block_size` is the largest that this sender is to get and to
 * send, or 0. A later block of a response that is not kept is served anew only if `may_rerun`. */
/*@ requires ValidTransfers(transfers) && ReadableMessage(request);
    assigns SHELF(transfers.uploads), SHELF(transfers.verified), SHELF(transfers.unverified);
    ensures ReadableMessage(\result.message);
*/
ace_passage ace_transfer_receive(ace_transfers transfers, int64_t now_ms, ace_peer sender,
                                 ace_message request, uint32_t block_size, bool may_rerun);

/* Narrows a response to the block `wanted`, and writes its options into `room`, with those of `edits`
 * and those that say so. One that fits in the first block stays whole. Past the end it becomes a 4.00.
 * An `etag` of 0 is left out. */
/*@ requires ReadableMessage(response) && Readable(edits.echo) && Writable(room);
    assigns room.data[0 .. room.size - 1];
    ensures ReadableMessage(\result.message);
    ensures fits: wanted.size > 0 ==> \result.message.payload.size <= wanted.size;
    ensures place: \result.message.payload.size > 0 && wanted.size > 0 ==>
      \result.message.payload.data == response.payload.data + wanted.offset;
*/
ace_parsed ace_block_cut(ace_message response, ace_block wanted, uint64_t etag, ace_edits edits,
                         ace_buffer room);

/* Cuts the wanted block from a response whose payload begins at `wanted.offset` of a body of `total` bytes, and has at
 * least that block. */
/*@ requires ReadableMessage(response) && Readable(edits.echo) && Writable(room);
    assigns room.data[0 .. room.size - 1];
    ensures ReadableMessage(\result.message);
    ensures fits: \result.message.payload.size <= wanted.size;
*/
ace_parsed ace_block_of_part(ace_message response, uint32_t total, ace_block wanted, uint64_t etag,
                             ace_edits edits, ace_buffer room);

/* Gives the message to send, whose options lie in `room`, and keeps a longer response for its later
 * blocks. A protected response gets no ETag, since its tag covers all of its blocks. */
/*@ requires ValidTransfers(transfers) && ReadableMessage(response) && Writable(room);
    assigns SHELF(transfers.verified), SHELF(transfers.unverified), room.data[0 .. room.size - 1];
    ensures ReadableMessage(\result.message);
    ensures fits: passage.wanted.size > 0 ==> \result.message.payload.size <= passage.wanted.size;
*/
ace_parsed ace_transfer_respond(ace_transfers transfers, int64_t now_ms, ace_passage passage,
                                bool is_verified, ace_message response, ace_buffer room);

#endif

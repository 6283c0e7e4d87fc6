/* Whole requests from their blocks, and blocks from whole responses (RFC 7959 sections 2.4 and 2.5). */
#include "base/bytes.h"
#include "msg/peer.h"
#include "msg/shelf.h"

/*@ assigns \nothing;
    ensures ReadableMessage(\result) && \result.payload.size == 0;
*/
static ace_message only_code(uint32_t code)
{
    ace_message message = {.code = code};
    return message;
}

/* The kept response as a datagram, or nothing. */
/*@ requires ValidShelf(shelf);
    assigns shelf.table.places[0 .. shelf.table.count - 1];
    ensures Readable(\result);
*/
static ace_bytes kept_on(ace_shelf shelf, int64_t now_ms, ace_table_key key)
{
    if (ace_table_find(shelf.table, now_ms, key) == ACE_NOWHERE)
        return ace_view(0, 0);
    uint32_t place = ace_table_claim(shelf.table, now_ms, key);
    uint64_t size = shelf.table.places[place].value;
    return ace_view(ace_shelf_room(shelf, place).data, size <= shelf.room ? (uint32_t)size : 0);
}

/*@ requires ValidTransfers(transfers);
    assigns transfers.verified.table.places[0 .. transfers.verified.table.count - 1],
            transfers.unverified.table.places[0 .. transfers.unverified.table.count - 1];
    ensures Readable(\result);
*/
static ace_bytes kept_response(ace_transfers transfers, int64_t now_ms, ace_table_key key)
{
    ace_bytes kept = kept_on(transfers.verified, now_ms, key);
    return kept.size > 0 ? kept : kept_on(transfers.unverified, now_ms, key);
}

/*@ requires ValidShelf(uploads) && ReadableMessage(request) && ValidBlock(part);
    assigns SHELF(uploads);
    ensures Readable(\result.body);
*/
static ace_upload gather(ace_shelf uploads, int64_t now_ms, ace_table_key key, ace_message request,
                         ace_block part)
{
    ace_upload upload = {0, ACE_NOWHERE, request.payload};
    if (part.size == 0)
        return upload;
    upload.code = ACE_CODE_TOO_LARGE;
    if (ace_option_uint(request.options, ACE_OPTION_SIZE1) > uploads.room)
        return upload;
    return ace_upload_take(uploads, now_ms, key, part, request.payload);
}

/* It may name a smaller size for the blocks to come, and keeps the block's number (figure 9). */
/*@ assigns \nothing; */
static ace_edit receipt_for(ace_block part, uint32_t code, uint32_t block_size)
{
    ace_edit none = {ACE_EDIT_KEEP, 0, 0};
    if (part.size == 0 || (code != 0 && code != ACE_CODE_CONTINUE))
        return none;
    uint32_t size = part.more ? ace_block_at_most(part, block_size).size : part.size;
    /*@ loop assigns part.offset, part.size;
        loop variant part.size;
    */
    while (part.size > size) {
        part.offset /= 2;
        part.size /= 2;
    }
    return ace_block_edit(part);
}

/*@ requires ValidShelf(uploads) && ReadableMessage(request) && ValidBlock(part);
    assigns SHELF(uploads);
    ensures ReadableMessage(\result.message);
*/
static ace_passage first_block(ace_shelf uploads, int64_t now_ms, ace_table_key key,
                               ace_message request, ace_block part, ace_block wanted,
                               uint32_t block_size)
{
    ace_upload upload = gather(uploads, now_ms, key, request, part);
    ace_message whole = {request.type,  request.code,    request.id,
                         request.token, request.options, upload.body};
    ace_passage passage = {.is_answered = upload.code != 0,
                           .message = upload.code != 0 ? only_code(upload.code) : whole,
                           .wanted = wanted,
                           .upload = upload.code != 0 ? ACE_NOWHERE : upload.place,
                           .key = key,
                           .block1 = receipt_for(part, upload.code, block_size)};
    if (upload.code == ACE_CODE_TOO_LARGE)
        passage.size1 = ace_edit_number(uploads.room);
    return passage;
}

/*@ requires ReadableMessage(message);
    assigns \nothing;
    ensures ReadableMessage(\result.message);
*/
static ace_passage passage_of(bool is_answered, ace_message message, ace_block wanted,
                              ace_table_key key)
{
    ace_passage passage = {.is_answered = is_answered,
                           .message = message,
                           .wanted = wanted,
                           .upload = ACE_NOWHERE,
                           .key = key};
    return passage;
}

ace_passage ace_transfer_receive(ace_transfers transfers, int64_t now_ms, ace_peer sender,
                                 ace_message request, uint32_t block_size, bool may_rerun)
{
    ace_blocks blocks = ace_blocks_read(request.options);
    ace_table_key key = ace_transfer_key(transfers.seed, sender, request);
    ace_block wanted = ace_block_at_most(blocks.block2, block_size), whole = {0, 0, false};
    if (blocks.refusal != 0)
        return passage_of(true, only_code(blocks.refusal), whole, key);
    if (wanted.offset == 0)
        return first_block(transfers.uploads, now_ms, key, request, blocks.block1, wanted,
                           block_size);
    ace_bytes kept = kept_response(transfers, now_ms, key);
    if (kept.size > 0)
        return passage_of(true, ace_coap_read(kept).message, wanted, key);
    return may_rerun ? passage_of(false, request, wanted, key)
                     : passage_of(true, only_code(ACE_CODE_INCOMPLETE), whole, key);
}

/*@ assigns \nothing;
    ensures \result.echo == edits.echo;
*/
static ace_edits with_block(ace_edits edits, ace_block block, uint32_t total, uint64_t etag)
{
    ace_edit tag = {ACE_EDIT_SET, sizeof etag, etag};
    edits.block2 = ace_block_edit(block);
    if (block.offset == 0)
        edits.size2 = ace_edit_number(total);
    if (etag != 0)
        edits.etag = tag;
    return edits;
}

ace_parsed ace_block_cut(ace_message response, ace_block wanted, uint64_t etag, ace_edits edits,
                         ace_buffer room)
{
    ace_bytes body = response.payload;
    if (wanted.size == 0 || (wanted.offset == 0 && body.size <= wanted.size))
        return ace_edits_apply(edits, response, room);
    if (wanted.offset >= body.size) {
        ace_message refusal = {
            response.type, ACE_CODE_BAD_REQUEST, response.id, response.token, {0, 0}, {0, 0}};
        return ace_edits_apply(edits, refusal, room);
    }
    ace_slice slice = ace_block_slice(body, wanted);
    ace_message part = {response.type,  response.code,    response.id,
                        response.token, response.options, slice.payload};
    return ace_edits_apply(with_block(edits, slice.block, body.size, etag), part, room);
}

ace_parsed ace_block_of_part(ace_message response, uint32_t total, ace_block wanted, uint64_t etag,
                             ace_edits edits, ace_buffer room)
{
    uint32_t left = wanted.offset < total ? total - wanted.offset : 0;
    uint32_t size = left < wanted.size ? left : wanted.size;
    if (size == 0 || size > response.payload.size) {
        uint32_t code = size == 0 ? ACE_CODE_BAD_REQUEST : ace_status_code(ACE_NO_ROOM);
        return ace_edits_apply(edits, only_code(code), room);
    }
    ace_block block = {wanted.offset, wanted.size, size < left};
    ace_message part = {response.type,  response.code,    response.id,
                        response.token, response.options, ace_view(response.payload.data, size)};
    return ace_edits_apply(size < total ? with_block(edits, block, total, etag) : edits, part,
                           room);
}

/*@ requires ValidShelf(shelf) && ReadableMessage(response);
    assigns SHELF(shelf);
*/
static void keep_on(ace_shelf shelf, int64_t now_ms, ace_table_key key, ace_message response)
{
    uint32_t place = ace_table_claim(shelf.table, now_ms, key);
    if (place != ACE_NOWHERE)
        shelf.table.places[place].value =
            ace_coap_write(response, ace_shelf_room(shelf, place)).size;
}

/*@ requires ReadableMessage(response);
    assigns \nothing;
*/
static uint64_t etag_of(ace_message response)
{
    if (ace_option_find(response.options, ACE_OPTION_OSCORE).found)
        return 0;
    return ace_digest(ace_digest(1, response.options), response.payload);
}

ace_parsed ace_transfer_respond(ace_transfers transfers, int64_t now_ms, ace_passage passage,
                                bool is_verified, ace_message response, ace_buffer room)
{
    ace_edits edits = {.block1 = passage.block1, .size1 = passage.size1};
    ace_block wanted = passage.wanted;
    if (wanted.size == 0 || (wanted.offset == 0 && response.payload.size <= wanted.size))
        return ace_block_cut(response, wanted, 0, edits, room);
    if (!passage.is_answered && is_verified)
        keep_on(transfers.verified, now_ms, passage.key, response);
    else if (!passage.is_answered)
        keep_on(transfers.unverified, now_ms, passage.key, response);
    return ace_block_cut(response, wanted, etag_of(response), edits, room);
}

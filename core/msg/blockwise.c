/* A client's side of block-wise transfer (RFC 7959), outside and inside OSCORE. */
#include <acecore/msg_client.h>

#include "base/bytes.h"
#include "msg/fresh.h"

/* The header, a token, Block1, Block2, Size1, a Request-Tag and the payload marker. */
enum { AROUND_A_BLOCK = 4 + ACE_TOKEN_SIZE + 5 + 5 + 6 + 7 + 1 };

/* A new Request-Tag keeps out the blocks of any earlier attempt (RFC 9175 section 3.5.1). */
/*@ assigns \nothing;
    ensures \result.sent == 0 && \result.received == 0;
*/
static ace_blockwise rewound(ace_blockwise blocks, uint32_t send_size, uint32_t payload_size)
{
    bool is_cut = send_size > 0 && payload_size > send_size;
    ace_blockwise first = {.send_size = send_size,
                           .fetch_size = blocks.fetch_size,
                           .restarts = blocks.restarts,
                           .is_cut = is_cut,
                           .tag = is_cut ? ace_fresh_number(blocks.tag) : 0};
    return first;
}

/*@ assigns \nothing;
    ensures \result.verdict == verdict && \result.blocks == blocks && \result.gathered == 0;
    ensures ReadableMessage(\result.response);
*/
static ace_block_turn turn_to(uint32_t verdict, ace_blockwise blocks)
{
    ace_block_turn turn = {verdict, blocks, false, {0, 0, 0, {0, 0}, {0, 0}, {0, 0}}};
    return turn;
}

ace_blockwise ace_blockwise_start(ace_message request, ace_block_sizes sizes)
{
    ace_blockwise blocks = {.fetch_size = sizes.fetch};
    return rewound(blocks, sizes.send, request.payload.size);
}

ace_blockwise ace_blockwise_fit(ace_blockwise blocks, ace_message request, uint32_t limit)
{
    uint32_t options = request.options.size < UINT16_MAX ? request.options.size : UINT16_MAX;
    uint32_t size = ace_block_size_within(blocks.send_size, limit, options + AROUND_A_BLOCK);
    if (!blocks.is_cut && blocks.received == 0)
        return rewound(blocks, size, request.payload.size);
    blocks.send_size = size;
    return blocks;
}

ace_block_turn ace_blockwise_restart(ace_blockwise blocks, ace_message request)
{
    bool was_carried_out = blocks.received > 0 && request.code != ACE_GET;
    if (was_carried_out || blocks.restarts >= ACE_MAX_RESTARTS)
        return turn_to(ACE_ASK_CHANGED, blocks);
    blocks.restarts++;
    return turn_to(ACE_ASK_SEND, rewound(blocks, blocks.send_size, request.payload.size));
}

/* The current request's Block1, which may be absent (section 2.7). */
/*@ assigns \nothing;
    ensures \result.more != 0 ==> blocks.sent + \result.size < payload_size;
*/
static ace_block block1_due(ace_blockwise blocks, uint32_t payload_size)
{
    ace_block absent = {0, 0, false};
    ace_block part = {blocks.sent, blocks.send_size,
                      (uint64_t)blocks.sent + blocks.send_size < payload_size};
    return blocks.is_cut && blocks.received == 0 ? part : absent;
}

/*@ assigns \nothing;
    ensures \result.echo == echo;
*/
static ace_edits edits_due(ace_blockwise blocks, ace_block part, uint32_t payload_size,
                           ace_bytes echo)
{
    ace_edit kept = {ACE_EDIT_KEEP, 0, 0}, dropped = {ACE_EDIT_DROP, 0, 0};
    ace_edit tag = {blocks.is_cut ? ACE_EDIT_SET : ACE_EDIT_KEEP, 4, blocks.tag};
    ace_block wanted = {blocks.received, blocks.fetch_size, false};
    ace_edits edits = {.observe = blocks.received > 0 ? dropped : kept, /* section 2.6 */
                       .block2 = !part.more && wanted.size > 0 ? ace_block_edit(wanted) : kept,
                       .block1 = ace_block_edit(part),
                       .size1 =
                           part.more && part.offset == 0 ? ace_edit_number(payload_size) : kept,
                       .request_tag = tag,
                       .echo = echo};
    return edits;
}

ace_parsed ace_blockwise_next(ace_blockwise blocks, ace_message request, ace_bytes echo,
                              ace_buffer room)
{
    ace_block part = block1_due(blocks, request.payload.size);
    ace_edits edits = edits_due(blocks, part, request.payload.size, echo);
    if (blocks.received > 0)
        request.payload.size = 0;
    else if (part.size > 0)
        request.payload = ace_block_slice(request.payload, part).payload;
    return ace_edits_apply(edits, request, room);
}

/* The smaller blocks that a 4.13 asks for, with Block1 or Size1 (section 2.9.3), or 0. */
/*@ requires ReadableMessage(response);
    assigns \nothing;
*/
static uint32_t size_hinted(ace_block part, uint32_t payload_size, ace_message response,
                            ace_block hint)
{
    uint32_t tried = part.size > 0 ? part.size : payload_size;
    int64_t most = hint.size > 0 ? hint.size : ace_option_uint(response.options, ACE_OPTION_SIZE1);
    bool is_no_smaller = most >= tried;
    if (response.code != ACE_CODE_TOO_LARGE || most < 0 || tried <= ACE_MIN_BLOCK ||
        (is_no_smaller && (part.size > 0 || hint.size > 0)))
        return 0;
    return ace_block_size_within(0, is_no_smaller ? tried - 1 : (uint32_t)most, 0);
}

/* The server may name a smaller size for the blocks to come (section 2.5). It then gives either the
 * number or the offset that was sent. */
/*@ requires blocks.sent + part.size <= UINT32_MAX;
    assigns \nothing;
    ensures \result.gathered == 0 && \result.blocks.received == blocks.received;
    ensures \result.verdict == ACE_ASK_SEND || \result.verdict == ACE_ASK_UNACKNOWLEDGED;
    ensures ReadableMessage(\result.response);
*/
static ace_block_turn after_block1(ace_blockwise blocks, ace_block part, ace_block receipt)
{
    if (receipt.size == 0 || part.size == 0 ||
        (receipt.offset != part.offset && receipt.offset / receipt.size != part.offset / part.size))
        return turn_to(ACE_ASK_UNACKNOWLEDGED, blocks);
    blocks.sent += part.size;
    blocks.send_size = ace_block_at_most(receipt, part.size).size;
    return turn_to(ACE_ASK_SEND, blocks);
}

/* ACE_ASK_DONE from these two means that the message is the response, or its next block. */
/*@ predicate Judged(ace_block_turn turn, ace_blockwise blocks) =
      turn.gathered == 0 && turn.verdict >= ACE_ASK_SEND && turn.verdict != ACE_ASK_CRITICAL &&
      ReadableMessage(turn.response) &&
      (turn.blocks.received == blocks.received || turn.blocks.received == 0);
*/

/*@ requires ReadableMessage(response);
    assigns \nothing;
    ensures Judged(\result, blocks);
*/
static ace_block_turn judge_first(ace_blockwise blocks, ace_message request, ace_message response,
                                  ace_block block1)
{
    ace_block part = block1_due(blocks, request.payload.size);
    uint32_t smaller = size_hinted(part, request.payload.size, response, block1);
    if (smaller > 0)
        return turn_to(ACE_ASK_SEND, rewound(blocks, smaller, request.payload.size));
    if (response.code == ACE_CODE_INCOMPLETE && blocks.sent > 0) {
        ace_block_turn again = ace_blockwise_restart(blocks, request);
        return again.verdict == ACE_ASK_SEND ? again : turn_to(ACE_ASK_LOST, blocks);
    }
    if (part.more && response.code / 32 == 2)
        return after_block1(blocks, part, block1);
    return turn_to(response.code == ACE_CODE_CONTINUE ? ACE_ASK_WANTS_MORE : ACE_ASK_DONE, blocks);
}

/*@ requires Readable(a) && Readable(b);
    assigns \nothing;
*/
static bool have_same_option(ace_bytes a, ace_bytes b, uint32_t number)
{
    ace_option in_a = ace_option_find(a, number), in_b = ace_option_find(b, number);
    return in_a.found == in_b.found && ace_same(in_a.value, in_b.value);
}

bool ace_means_no_such_block(uint32_t code)
{
    return code == ACE_CODE_BAD_REQUEST || code == ACE_CODE_BAD_OPTION ||
           code == ACE_CODE_INCOMPLETE;
}

/* A later block must be of the first one's representation (section 2.4). */
/*@ requires ReadableMessage(response) && Readable(first);
    assigns \nothing;
    ensures Judged(\result, blocks);
*/
static ace_block_turn judge_later(ace_blockwise blocks, ace_message request, ace_message response,
                                  ace_block block2, ace_bytes first)
{
    bool stands = block2.size > 0
                      ? response.code == blocks.first_code &&
                            have_same_option(first, response.options, ACE_OPTION_ETAG) &&
                            have_same_option(first, response.options, ACE_OPTION_CONTENT_FORMAT)
                      : response.code / 32 != 2 && !ace_means_no_such_block(response.code);
    return stands ? turn_to(ACE_ASK_DONE, blocks) : ace_blockwise_restart(blocks, request);
}

/*@ requires Writable(room);
    assigns \nothing;
    ensures Readable(\result);
*/
static ace_bytes first_options(ace_blockwise blocks, ace_buffer room)
{
    return ace_view(room.data, blocks.first_size <= room.size ? blocks.first_size : 0);
}

/* Adds a payload to the body, and gives the options of the response's first block. */
/*@ requires ReadableMessage(response) && ValidGathering(room);
    requires blocks.received + response.payload.size <= room.body.size;
    assigns room.body.data[blocks.received .. room.body.size - 1],
            room.options.data[0 .. room.options.size - 1];
    ensures Readable(\result.message.options);
    ensures Appended{Pre, Post}(room, blocks.received, response.payload);
*/
static ace_parsed append_block(ace_blockwise blocks, ace_message response, ace_gathering room)
{
    if (response.payload.size > 0)
        ace_copy(response.payload, room.body.data + blocks.received);
    if (blocks.received > 0) {
        ace_parsed kept = {.message = {.options = first_options(blocks, room.options)}};
        return kept;
    }
    ace_edits edits = {.block2 = {ACE_EDIT_DROP, 0, 0}, .block1 = {ACE_EDIT_DROP, 0, 0}};
    return ace_edits_apply(edits, response, room.options);
}

/*@ requires ReadableMessage(response) && Readable(options) && Writable(body);
    requires blocks.received + response.payload.size <= body.size;
    assigns \nothing;
    ensures ReadableMessage(\result.response) && \result.gathered != 0;
    ensures Grows(\result, blocks.received, response.payload, body);
*/
static ace_block_turn after_block2(ace_blockwise blocks, ace_message response, ace_block part,
                                   ace_bytes options, ace_buffer body)
{
    uint32_t end = blocks.received + response.payload.size;
    ace_blockwise next = {blocks.send_size, part.size,  blocks.sent,   end,         blocks.restarts,
                          blocks.is_cut,    blocks.tag, response.code, options.size};
    ace_block_turn turn = {part.more ? ACE_ASK_SEND : ACE_ASK_DONE,
                           part.more ? next : blocks,
                           true,
                           {response.type, response.code, response.id, response.token, options,
                            ace_view(body.data, end)}};
    return turn;
}

/*@ requires ReadableMessage(response) && ValidGathering(room);
    assigns room.body.data[blocks.received .. room.body.size - 1],
            room.options.data[0 .. room.options.size - 1];
    ensures ReadableMessage(\result.response);
    ensures \result.verdict >= ACE_ASK_SEND && \result.verdict != ACE_ASK_CRITICAL;
    ensures Grows(\result, blocks.received, response.payload, room.body);
    ensures \result.gathered != 0 ==> Appended{Pre, Post}(room, blocks.received, response.payload);
    ensures in_place: \result.gathered != 0 ==> part.offset == blocks.received;
*/
static ace_block_turn gather_block2(ace_blockwise blocks, ace_message response, ace_block part,
                                    ace_gathering room)
{
    if (part.offset != blocks.received || (part.more && response.payload.size != part.size))
        return turn_to(ACE_ASK_MISPLACED, blocks);
    if ((uint64_t)blocks.received + response.payload.size > room.body.size)
        return turn_to(ACE_ASK_TOO_LARGE, blocks);
    ace_parsed first = append_block(blocks, response, room);
    if (first.status != ACE_OK)
        return turn_to(ACE_ASK_NO_ROOM, blocks);
    return after_block2(blocks, response, part, first.message.options, room.body);
}

ace_block_turn ace_blockwise_take(ace_blockwise blocks, ace_message request, ace_message response,
                                  ace_gathering room)
{
    ace_blocks named = ace_blocks_read(response.options);
    if (named.refusal != 0)
        return turn_to(ACE_ASK_BAD_BLOCK, blocks);
    ace_block_turn judged = blocks.received == 0
                                ? judge_first(blocks, request, response, named.block1)
                                : judge_later(blocks, request, response, named.block2,
                                              first_options(blocks, room.options));
    if (judged.verdict != ACE_ASK_DONE)
        return judged;
    if (named.block2.size > 0)
        return gather_block2(blocks, response, named.block2, room);
    ace_block_turn whole = {ACE_ASK_DONE, blocks, false, response};
    return whole;
}

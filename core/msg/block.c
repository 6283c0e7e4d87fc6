/* The Block options (RFC 7959 section 2.2), and the cutting of a body. */
#include <acecore/msg.h>

#include "base/bytes.h"

enum { LONGEST_BLOCK_VALUE = 3, RESERVED_SZX = 7 };

typedef struct {
    uint32_t refusal;
    ace_block block;
} block_reading;

/*@ requires value <= 0xFFFFFF;
    assigns \nothing;
    ensures ValidBlock(\result);
*/
static ace_block block_of(uint32_t value)
{
    ace_block block = {value / 16 * ACE_MAX_BLOCK, ACE_MAX_BLOCK, value % 16 >= 8};
    /*@ loop invariant ValidBlock(block);
        loop assigns szx, block.offset, block.size;
        loop variant 6 - szx;
    */
    for (uint32_t szx = value % 8; szx < 6; szx++) {
        block.offset /= 2;
        block.size /= 2;
    }
    return block;
}

/* A value of the wrong length, or a second one, counts as an unknown critical option (RFC 7252
 * sections 5.4.3 and 5.4.5). */
/*@ requires Readable(options);
    assigns \nothing;
    ensures ValidBlock(\result.block);
*/
static block_reading read_block(ace_bytes options, uint32_t number)
{
    block_reading read = {0, {0, 0, false}};
    ace_option option = ace_option_find(options, number);
    if (!option.found)
        return read;
    ace_option next = ace_option_next(options, option);
    int64_t value = ace_option_uint(options, number);
    if (option.value.size > LONGEST_BLOCK_VALUE || value < 0 || value > 0xFFFFFF ||
        (next.found && next.number == number))
        read.refusal = ACE_CODE_BAD_OPTION;
    else if (value % 8 == RESERVED_SZX)
        read.refusal = ACE_CODE_BAD_REQUEST;
    else
        read.block = block_of((uint32_t)value);
    return read;
}

ace_blocks ace_blocks_read(ace_bytes options)
{
    block_reading first = read_block(options, ACE_OPTION_BLOCK1);
    block_reading second = read_block(options, ACE_OPTION_BLOCK2);
    ace_blocks blocks = {first.refusal != 0 ? first.refusal : second.refusal, first.block,
                         second.block};
    return blocks;
}

ace_edit ace_block_edit(ace_block block)
{
    ace_edit dropped = {ACE_EDIT_DROP, 0, 0};
    if (block.size == 0)
        return dropped;
    uint32_t szx = 0, number = block.offset / ACE_MIN_BLOCK;
    /*@ loop invariant szx <= 6 && number <= 0xFFFFFFF;
        loop assigns szx, size, number;
        loop variant 6 - szx;
    */
    for (uint32_t size = block.size; size > ACE_MIN_BLOCK && szx < 6; size /= 2) {
        szx++;
        number /= 2;
    }
    return ace_edit_number(number * 16 + (block.more ? 8u : 0u) + szx);
}

ace_block ace_block_at_most(ace_block wanted, uint32_t size)
{
    ace_block block = {wanted.offset, size > 0 && size < ACE_MAX_BLOCK ? size : ACE_MAX_BLOCK,
                       false};
    if (wanted.size > 0 && wanted.size < block.size)
        block.size = wanted.size;
    return block;
}

uint32_t ace_block_size_within(uint32_t size, uint32_t limit, uint32_t overhead)
{
    uint32_t best = ACE_MIN_BLOCK;
    /*@ loop invariant ACE_MIN_BLOCK <= best <= ACE_MAX_BLOCK;
        loop invariant best == ACE_MIN_BLOCK || best + overhead <= limit;
        loop assigns best;
        loop variant ACE_MAX_BLOCK - best;
    */
    while (2 * best <= ACE_MAX_BLOCK && (size == 0 || 2 * best <= size) &&
           2 * (uint64_t)best + overhead <= limit)
        best *= 2;
    return best;
}

ace_slice ace_block_slice(ace_bytes body, ace_block wanted)
{
    uint32_t start = wanted.offset < body.size ? wanted.offset : body.size;
    bool more = body.size - start > wanted.size;
    ace_slice slice = {{wanted.offset, wanted.size, more},
                       ace_view(start > 0 ? body.data + start : body.data,
                                more ? wanted.size : body.size - start)};
    return slice;
}

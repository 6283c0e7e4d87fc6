#include "block.h"

enum { MAX_VALUE_SIZE = 3, SZX_BITS = 7, RESERVED_SZX = 7, MORE_BIT = 8, NUMBER_SHIFT = 4 };

/* A value of the wrong length, or a second one, counts as an unknown critical option (RFC 7252
 * sections 5.4.3 and 5.4.5). */
static uint32_t read_one(ace_bytes options, uint32_t number, block *out)
{
    ace_option option = ace_option_find(options, number);
    if (!option.found)
        return 0;
    ace_option next = ace_option_next(options, option);
    if (option.value.size > MAX_VALUE_SIZE || (next.found && next.number == number))
        return CODE_BAD_OPTION;
    uint32_t value = (uint32_t)ace_option_uint(options, number);
    if ((value & SZX_BITS) == RESERVED_SZX)
        return CODE_BAD_REQUEST;
    *out = (block){value >> NUMBER_SHIFT, (value & MORE_BIT) != 0,
                   (uint32_t)MIN_BLOCK_SIZE << (value & SZX_BITS)};
    return 0;
}

block_options block_read(ace_bytes options)
{
    block_options read = {0};
    read.refusal = read_one(options, ACE_OPTION_BLOCK1, &read.block1);
    if (!read.refusal)
        read.refusal = read_one(options, ACE_OPTION_BLOCK2, &read.block2);
    return read;
}

void block_edit(option_edits *edits, uint32_t option, block value)
{
    if (value.size == 0) {
        edits_drop(edits, option);
        return;
    }
    uint32_t szx = 0;
    while ((uint32_t)MIN_BLOCK_SIZE << szx < value.size)
        szx++;
    edits_set_number(edits, option,
                     value.number << NUMBER_SHIFT | (value.more ? MORE_BIT : 0) | szx);
}

bool block_size_is_valid(uint32_t size)
{
    return size >= MIN_BLOCK_SIZE && size <= MAX_BLOCK_SIZE && (size & (size - 1)) == 0;
}

uint32_t block_size_or_default(uint32_t size)
{
    return size > 0 ? size : MAX_BLOCK_SIZE;
}

uint32_t block_offset(block value)
{
    return value.number * value.size;
}

bool block_describes(block value, ace_bytes payload)
{
    return !value.more || payload.size == value.size;
}

block block_at_most(block wanted, uint32_t size)
{
    if (wanted.size > 0 && wanted.size < size)
        size = wanted.size;
    return (block){.number = block_offset(wanted) / size, .size = size};
}

ace_bytes block_slice(ace_bytes body, block *value)
{
    uint32_t offset = block_offset(*value), rest = body.size - offset;
    value->more = rest > value->size;
    return (ace_bytes){body.data + offset, value->more ? value->size : rest};
}

bool block_cut(ace_message *response, block wanted, ace_bytes etag, option_edits *edits)
{
    ace_bytes body = response->payload;
    if (wanted.number == 0 && body.size <= wanted.size)
        return true;
    if (block_offset(wanted) >= body.size)
        return false;
    response->payload = block_slice(body, &wanted);
    block_edit(edits, ACE_OPTION_BLOCK2, wanted);
    if (wanted.number == 0)
        edits_set_number(edits, ACE_OPTION_SIZE2, body.size);
    if (etag.size > 0)
        edits_set(edits, ACE_OPTION_ETAG, etag);
    return true;
}

#include "fuzz/support/blocks.h"

#include "fuzz/support/harness.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/script.h"

ace_bytes pattern(uint32_t offset, uint32_t size)
{
    ace_buffer out = room(size);
    for (uint32_t i = 0; i < size; i++)
        out.data[i] = (uint8_t)((offset + i) % 251);
    return (ace_bytes){out.data, size};
}

ace_block cut_to_block(ace_message *message, ace_block wanted)
{
    ace_slice slice = ace_block_slice(message->payload, wanted);
    message->payload = slice.payload;
    return slice.block;
}

ace_bytes edited(ace_message message, const ace_edits *edits)
{
    ace_buffer out = room(message.options.size + message.payload.size + 2 * ACE_EDITS_GROWTH);
    ace_parsed made =
        ace_edits_apply(*edits, message, room(message.options.size + ACE_EDITS_GROWTH));
    EXPECT("blocks", made.status == ACE_OK);
    return written(out, ace_coap_write(made.message, out).size);
}

uint32_t take_block_size(ace_bytes *in)
{
    uint8_t exponent = take_byte(in) % 8;
    return exponent > 0 ? 8u << exponent : 0;
}

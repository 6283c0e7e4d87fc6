/* Messages for the harnesses of block-wise transfer. */
#ifndef FUZZ_SUPPORT_BLOCKS_H
#define FUZZ_SUPPORT_BLOCKS_H

#include <acecore/msg.h>

/* Every payload is cut from one fixed body, so each byte shows whether it was put in its place. */
ace_bytes pattern(uint32_t offset, uint32_t size);

/* Cuts the payload down to one block, and gives that block as its option states it. */
ace_block cut_to_block(ace_message *message, ace_block wanted);

/* The message's datagram. */
ace_bytes edited(ace_message message, const ace_edits *edits);

/* Takes one byte; 0 gives 0. */
uint32_t take_block_size(ace_bytes *in);

#endif

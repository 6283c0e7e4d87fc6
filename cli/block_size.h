/* The block size (RFC 7959) as an argument. It is 0 where none is given. */
#ifndef CLI_BLOCK_SIZE_H
#define CLI_BLOCK_SIZE_H

#include "command.h"

/* clang-format off */
#define BLOCK_SIZE_OPTION \
    {"--block-size", "BYTES", .help = "move longer payloads in blocks: 16, 32, ... (1024)"}
/* clang-format on */

bool option_block_size(const arguments *args, uint32_t *size, problem *why);

#endif

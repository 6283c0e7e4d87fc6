#include "block_size.h"

#include "services/common/block_setting.h"

bool option_block_size(const arguments *args, uint32_t *size, problem *why)
{
    return parse_block_size(option_text(args, "--block-size"), size) ||
           FAIL(why, "--block-size must be " BLOCK_SIZES);
}

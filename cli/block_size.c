#include "block_size.h"

#include "adapters/udp/block.h"

static const char SIZES[] = "16, 32, 64, 128, 256, 512 or 1024";

static bool parse_block_size(const char *text, uint32_t *size)
{
    *size = 0;
    return !text ||
           (parse_number(text_bytes(text), 0, MAX_BLOCK_SIZE, size) && block_size_is_valid(*size));
}

bool option_block_size(const arguments *args, uint32_t *size, problem *why)
{
    return parse_block_size(option_text(args, "--block-size"), size) ||
           FAIL(why, "--block-size must be %s", SIZES);
}

uint32_t config_block_size(const config_section *section)
{
    uint32_t size;
    if (!parse_block_size(config_text(section, "block_size", CONFIG_OPTIONAL), &size))
        config_fault(section->file, config_line(section, "block_size"), "block_size must be %s",
                     SIZES);
    return size;
}

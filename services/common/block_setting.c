#include "block_setting.h"

#include "adapters/host/bytes.h"

bool parse_block_size(const char *text, uint32_t *size)
{
    *size = 0;
    return !text || (parse_number(text_bytes(text), 16, 1024, size) && (*size & (*size - 1)) == 0);
}

uint32_t config_block_size(const config_section *section)
{
    uint32_t size;
    if (!parse_block_size(config_text(section, "block_size", CONFIG_OPTIONAL), &size))
        config_fault(section->file, config_line(section, "block_size"),
                     "block_size must be " BLOCK_SIZES);
    return size;
}

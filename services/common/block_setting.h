/* The block size (RFC 7959) as a user gives it. It is 0 where none is given. */
#ifndef SERVICES_COMMON_BLOCK_SETTING_H
#define SERVICES_COMMON_BLOCK_SETTING_H

#include "adapters/ini/config.h"

#define BLOCK_SIZES "16, 32, 64, 128, 256, 512 or 1024"

/* `text` may be NULL. */
bool parse_block_size(const char *text, uint32_t *size);
uint32_t config_block_size(const config_section *section);

#endif

/* Lines of text in flash, after the record's pages. */
#include "board.h"

enum { LOG_START = RECORD_PAGES * FLASH_PAGE, LOG_END = LOG_START + LOG_PARTS * LOG_PART_SIZE };
_Static_assert(LOG_END == FLASH_PAGES * FLASH_PAGE, "the log takes the rest of the flash");

static uint8_t bytes[FLASH_PAGE];

/* Just past the last byte that is not erased. */
static uint32_t find_end(void)
{
    for (uint32_t end = LOG_END; end > LOG_START; end--) {
        if (end % FLASH_PAGE == 0)
            flash_read(end - FLASH_PAGE, (ace_buffer){bytes, FLASH_PAGE});
        if (bytes[(end - 1) % FLASH_PAGE] != FLASH_ERASED)
            return end;
    }
    return LOG_START;
}

static bool erase_log(void)
{
    for (uint32_t number = RECORD_PAGES; number < FLASH_PAGES; number++) {
        if (!flash_erase(number))
            return false;
    }
    return true;
}

bool log_append(ace_bytes line)
{
    uint32_t end = find_end();
    if (line.size >= LOG_END - end) {
        if (line.size >= LOG_END - LOG_START || !erase_log())
            return false;
        end = LOG_START;
    }
    return flash_program(end, line) && flash_program(end + line.size, (ace_bytes)ACE_LITERAL("\n"));
}

ace_bytes log_read(uint32_t part, ace_block block)
{
    uint32_t left =
        part < LOG_PARTS && block.offset < LOG_PART_SIZE ? LOG_PART_SIZE - block.offset : 0;
    uint32_t size = block.size < left ? block.size : left;
    if (size == 0 || size > sizeof bytes)
        return (ace_bytes){bytes, 0};
    flash_read(LOG_START + part * LOG_PART_SIZE + block.offset, (ace_buffer){bytes, size});
    for (uint32_t i = 0; i < size; i++)
        bytes[i] = bytes[i] == FLASH_ERASED ? ' ' : bytes[i];
    return (ace_bytes){bytes, size};
}

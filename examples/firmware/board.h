/* All that lock.c and fob.c need from a device. A board supplies the first two groups of functions, and
 * ace_port_random. cortex-m4/ is a board, and so is posix.c. */
#ifndef EXAMPLES_FIRMWARE_BOARD_H
#define EXAMPLES_FIRMWARE_BOARD_H

#include "acecore.h"

enum { BOARD_MTU = 320 };

/* A real board puts an address and a UDP port here. */
#define BOARD_AS ((ace_peer){.host = 1})
#define BOARD_LOCK ((ace_peer){.host = 2})

typedef struct {
    ace_peer peer;
    ace_bytes bytes;
} board_datagram;

/* The time since the board was switched on. */
ace_time board_now(void);

/* The next datagram, which lasts until the next call, or an empty one at `deadline_ms`. */
board_datagram board_receive(int64_t deadline_ms);
void board_send(ace_peer peer, ace_bytes bytes);

/* NOR flash: erasing sets each byte of a page to 0xff, and programming only clears bits. The power may
 * fail at any byte of either. */
enum { FLASH_PAGE = 256, FLASH_PAGES = 26, FLASH_ERASED = 0xff };

void flash_read(uint32_t offset, ace_buffer out);
bool flash_erase(uint32_t page);
bool flash_program(uint32_t offset, ace_bytes bytes);

/* record.c keeps one record in two pages. After a power cut, it has the old bytes or the new. */
enum { RECORD_PAGES = 2, RECORD_ROOM = FLASH_PAGE - 16 };

/* Call it before any store. The bytes last until then, and are empty if nothing was ever stored. False
 * if the flash is damaged: do not start then, since nonces would repeat. */
bool record_load(ace_bytes *record);
bool record_store(ace_bytes record);

/* log.c keeps lines of text in the other pages. When they are full, it begins anew. */
enum { LOG_PARTS = 2, LOG_PART_SIZE = 3072 };

bool log_append(ace_bytes line);

/* One block of a part of the log, which lasts until the next call. Spaces fill what is not written. */
ace_bytes log_read(uint32_t part, ace_block block);

#endif

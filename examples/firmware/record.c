/* One record in two pages of flash. A store fills the blank page, commits it with one last byte, and only
 * then erases the other. So there is always one whole record, and no older one to fall back on. */
#include "board.h"

#include <stddef.h>
#include <string.h>

enum { CHECK_SIZE = 8, COMMITTED = 0 };

typedef struct {
    uint8_t commit, unused[3];
    uint8_t check[CHECK_SIZE]; /* starts the SHA-256 of all from `generation` to the record's end */
    uint16_t generation, size;
    uint8_t record[RECORD_ROOM];
} record_page;

static record_page page;
static uint32_t newest = RECORD_PAGES - 1;
static uint16_t generation;

static ace_bytes page_from(size_t offset)
{
    return (ace_bytes){(const uint8_t *)&page + offset,
                       (uint32_t)(offsetof(record_page, record) - offset + page.size)};
}

static bool digest_page(uint8_t *digest)
{
    return page.size <= RECORD_ROOM &&
           ace_port_sha256(page_from(offsetof(record_page, generation)), digest);
}

static void read_page(uint32_t number)
{
    flash_read(number * FLASH_PAGE, (ace_buffer){(uint8_t *)&page, sizeof page});
}

static bool page_is_whole(void)
{
    uint8_t digest[ACE_PRK_SIZE];
    return page.commit != FLASH_ERASED && digest_page(digest) &&
           memcmp(digest, page.check, CHECK_SIZE) == 0;
}

static bool make_blank(uint32_t number)
{
    read_page(number);
    for (size_t i = 0; i < sizeof page; i++) {
        if (((const uint8_t *)&page)[i] != FLASH_ERASED)
            return flash_erase(number);
    }
    return true;
}

bool record_load(ace_bytes *record)
{
    bool found = false, was_committed = false;
    for (uint32_t number = 0; number < RECORD_PAGES; number++) {
        read_page(number);
        was_committed |= page.commit != FLASH_ERASED;
        if (page_is_whole() && (!found || page.generation == (uint16_t)(generation + 1))) {
            found = true;
            newest = number;
            generation = page.generation;
        }
    }
    *record = (ace_bytes){page.record, 0};
    if (!found)
        return !was_committed;
    if (!make_blank(1 - newest))
        return false;
    read_page(newest);
    record->size = page.size;
    return true;
}

bool record_store(ace_bytes record)
{
    static const uint8_t committed = COMMITTED;
    uint8_t digest[ACE_PRK_SIZE];
    uint32_t next = 1 - newest, check_at = offsetof(record_page, check);
    if (record.size > RECORD_ROOM || !make_blank(next))
        return false;
    page.generation = (uint16_t)(generation + 1);
    page.size = (uint16_t)record.size;
    memcpy(page.record, record.data, record.size);
    if (!digest_page(digest))
        return false;
    memcpy(page.check, digest, CHECK_SIZE);
    if (!flash_program(next * FLASH_PAGE + check_at, page_from(check_at)) ||
        !flash_program(next * FLASH_PAGE, (ace_bytes){&committed, 1}))
        return false;
    newest = next;
    generation++;
    return flash_erase(1 - newest);
}

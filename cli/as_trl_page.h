/* One block of the answer to a query of the revocation list (RFC 9770 sections 7 and 8). */
#ifndef CLI_AS_TRL_PAGE_H
#define CLI_AS_TRL_PAGE_H

#include <acecore/as_server.h>

#include "adapters/sqlite/as_tokens.h"
#include "adapters/udp/block.h"

/* `response` points into the rest of this. */
typedef struct {
    ace_status status;
    ace_message response;
    int64_t version; /* of the device's part */
    uint32_t hash_count;
    uint8_t options[EDITS_GROWTH];
    uint8_t payload[MAX_BLOCK_SIZE];
} trl_page;

/* Call it within a transaction. False if the store cannot be read. */
bool trl_page_read(as_store *store, int64_t device, ace_trl_query query, block wanted,
                   trl_page *page);

void trl_page_refuse(trl_page *page, ace_status status);

/* Adds the options of a notification. */
void trl_page_observe(trl_page *page, uint32_t sequence);

#endif

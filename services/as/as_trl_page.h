/* One block of the answer to a query of the revocation list (RFC 9770 sections 7 to 9). */
#ifndef SERVICES_AS_AS_TRL_PAGE_H
#define SERVICES_AS_AS_TRL_PAGE_H

#include <acecore/as_server.h>
#include <acecore/msg_blocks.h>

#include "as_trl.h"
#include "snapshots.h"

typedef struct {
    int64_t device;
    ace_trl_request request;
    ace_block wanted;
    bool is_notification; /* it leaves a transfer that is under way alone */
} trl_question;

/* It holds no pointer, so it can be copied. */
typedef struct {
    ace_status status;
    ace_trl_answer answer;
    int64_t update_count; /* of the device's part so far; only a first block has it */
    uint32_t hash_count;
    bool is_last;
    /* Private. */
    uint32_t options_size, payload_size;
    uint8_t options[ACE_EDITS_GROWTH];
    uint8_t payload[ACE_MAX_BLOCK];
} trl_page;

/* Call it within a transaction. False if the store cannot be read. */
bool trl_page_read(as_store *store, snapshots *kept, trl_question question, trl_page *page);

void trl_page_refuse(trl_page *page, ace_status status);

/* Adds the options of a notification. */
void trl_page_observe(trl_page *page, uint32_t sequence);

/* The code, options and payload, which lie in the page. */
ace_message trl_page_response(const trl_page *page);

#endif

/* Large values in blocks, each protected by itself (RFC 8613 section 4.1.3.4.1). The core has
 * already decided on access, for this very block. */
#ifndef SERVICES_RS_RESOURCE_BLOCKS_H
#define SERVICES_RS_RESOURCE_BLOCKS_H

#include <acecore/event.h>
#include <acecore/msg_blocks.h>

#include "resource.h"

enum { INNER_TRANSFERS = 128 };

/* As resource_serve, for an ACE_DO_SERVE event. A value changes only with its last block. */
ace_message resource_serve_block(ace_transfers transfers, int64_t now_ms, resource *target,
                                 const ace_event *event, uint32_t block_size, ace_buffer options);

/* What a notification carries (RFC 7959 section 2.6). */
ace_message resource_first_block(resource *target, uint32_t block_size, ace_buffer options);

#endif

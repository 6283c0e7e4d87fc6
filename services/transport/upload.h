/* A server's side of Block1: it gathers a request's body, to act on it atomically (RFC 7959
 * section 2.5). The same code serves outside and inside OSCORE. */
#ifndef SERVICES_TRANSPORT_UPLOAD_H
#define SERVICES_TRANSPORT_UPLOAD_H

#include "block.h"
#include "transfers.h"

typedef struct {
    transfers *table;
    uint32_t block_size; /* what clients are asked to keep to */
} upload_policy;

typedef struct {
    uint32_t code; /* the whole answer, or 0 if the body is complete */
    ace_bytes body;
    transfer *source; /* where `body` lies, to be ended once it is used; may be NULL */
} upload;

/* Takes a request and its Block1 option, which may be absent. Notes in `edits` what the response
 * must carry. */
upload upload_take(upload_policy policy, int64_t now_ms, ace_bytes owner, ace_message request,
                   block part, option_edits *edits);

#endif

/* One token on its way to the registered address of its RS, under the AS's OSCORE context with that
 * RS (section 2 of the workflow draft). */
#ifndef SERVICES_AS_AS_UPLOAD_H
#define SERVICES_AS_AS_UPLOAD_H

#include "as_store.h"

typedef enum { UPLOAD_UNDER_WAY, UPLOAD_TAKEN, UPLOAD_REFUSED, UPLOAD_UNANSWERED } upload_outcome;

typedef struct {
    upload_outcome outcome;
    ace_bytes answer; /* the payload of the RS's 2.01 */
    problem account;  /* what the RS did, to follow its name */
} upload_result;

typedef struct as_upload as_upload;

/* Call it within the transaction that stores the token: it spends a sequence number. NULL on
 * failure. `store` must outlive the upload. */
as_upload *as_upload_prepare(as_store *store, const as_policy *policy, const ace_issued *issued,
                             uint32_t block_size, problem *why);
void as_upload_free(as_upload *upload);

/* Call it only once that transaction is committed. Gives the socket to watch, or -1. */
int as_upload_start(as_upload *upload, uint32_t patience_ms);

/* Waits up to `wait_ms` for a datagram, and retransmits or gives up. It may make a transaction of
 * its own. The result lasts as long as the upload. */
const upload_result *as_upload_attend(as_upload *upload, int wait_ms);

/* When that is next due. */
int64_t as_upload_deadline(const as_upload *upload);

#endif

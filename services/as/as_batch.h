/* The requests that share one commit at the AS. Their log lines wait for it, so that none speaks of
 * a token that was not stored. */
#ifndef SERVICES_AS_AS_BATCH_H
#define SERVICES_AS_AS_BATCH_H

#include "as_store.h"
#include "services/transport/serve.h"

typedef struct held_line held_line;

/* Set the first three, and zero the rest. */
typedef struct {
    as_store *store;
    request_log *log;
    const problem *why; /* where the store explains its failures */
    held_line *first, *last;
} as_batch;

/* Before each request. */
void as_batch_join(as_batch *batch);

/* In place of as_log_request. */
void as_batch_log(as_batch *batch, const udp_request *request, const ace_event *event,
                  const char *who, const char *detail);

/* Leaves out the line that was given last, unless the commit fails. */
void as_batch_hush(as_batch *batch);

bool as_batch_commit(as_batch *batch);

#endif

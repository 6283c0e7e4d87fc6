/* Token requests that wait for an upload. Each gets an empty ACK, and a separate response. */
#ifndef SERVICES_AS_AS_WAITING_H
#define SERVICES_AS_AS_WAITING_H

#include "as_exchange.h"
#include "as_responder.h"
#include "services/transport/serve.h"

typedef struct as_waiting as_waiting;

/* NULL on failure. */
as_waiting *as_waiting_new(as_responder *responder, request_log *log, uint32_t block_size,
                           problem *why);
void as_waiting_free(as_waiting *table);

/* It can be read whenever as_waiting_attend has something to read. */
const int *as_waiting_socket(const as_waiting *table);

/* Pass every request first. True if it repeats a waiting request, and `event` then says what to do. */
bool as_waiting_hear(as_waiting *table, const udp_request *request, ace_event *event,
                     ace_buffer out);

/* As as_answer_token, but a token that is to be uploaded waits here if there is room. */
bool as_waiting_answer(as_waiting *table, as_exchange *x, const udp_request *request,
                       ace_event *event, ace_buffer out);

/* Call it after each transaction. It starts that transaction's uploads, or forgets them. */
void as_waiting_settle(as_waiting *table, bool committed);

/* Call it outside any transaction. Returns when to call it again, or INT64_MAX. */
int64_t as_waiting_attend(as_waiting *table);

#endif

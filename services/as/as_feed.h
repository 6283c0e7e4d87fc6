/* GET /revoke/trl, and its observers (RFC 9770 section 11). */
#ifndef SERVICES_AS_AS_FEED_H
#define SERVICES_AS_AS_FEED_H

#include "as_exchange.h"
#include "as_responder.h"
#include "services/transport/serve.h"

typedef struct as_feed as_feed;

as_feed *as_feed_new(const as_responder *responder, as_store *store, request_log *log,
                     problem *why);
void as_feed_free(as_feed *feed);

/* Whether a request in a DTLS session is for the list, which is cut into blocks here. */
bool as_feed_takes_blocks(ace_message request);

/* As the endpoints of as_exchange.h. A routine request is for a later block, or renews an
 * observation that has no news. */
bool as_feed_serve(as_feed *feed, as_exchange *x, ace_event *event, bool *is_routine,
                   ace_buffer out);

/* Call it when a request's transaction fails: it may have reserved sequence numbers. */
void as_feed_forget_numbers(as_feed *feed);

bool as_feed_uses_session(const as_feed *feed, uint64_t session);

/* This observer has acknowledged its latest notification. */
void as_feed_take_receipt(as_feed *feed, uint32_t observer);

/* Gives the responder the notification that it has asked for. */
void as_feed_notify(as_feed *feed, uint32_t observer);

/* Looks for changes, which other processes make, and stirs the observers. Returns when to call it again. */
int64_t as_feed_attend(as_feed *feed, int64_t now_ms);

#endif

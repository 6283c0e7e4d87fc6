/* The RS's requests to its AS, under OSCORE. Each has a number, and several can be under way. The RS
 * asks only what it may ask twice. */
#ifndef ACE_ENDPOINT_LINK_H
#define ACE_ENDPOINT_LINK_H

#include "endpoint/rs_task.h"

#define LINK(e) *(e)->state, POOL(&(e)->responder), AS_REQUESTS(e)

enum { ACE_AS_PATIENCE_MS = 5000 };

/* The number of the first request that is not the follower's, which are numbered as its queries. */
/*@ requires ValidParts(e);
    assigns \nothing;
    ensures \result <= ACE_FOLLOWER_REQUESTS;
*/
uint32_t ace_first_post_request(const ace_endpoint *e);

/* One that does not exist is not free either. */
/*@ requires ValidParts(e);
    assigns \nothing;
*/
bool ace_link_is_free(const ace_endpoint *e, uint64_t number);

/* Writes the options up to the path into `out`. */
/*@ requires ValidParts(e) && Readable(path) && Writable(out);
    assigns BUFFER(out);
    ensures Within(\result.size, out);
*/
ace_cursor ace_link_put_target(const ace_endpoint *e, bool observes, ace_bytes path,
                               ace_buffer out);

/* Each has exactly one outcome, within ACE_AS_PATIENCE_MS, which repeats `subject`. */
/*@ requires ValidParts(e) && ReadableMessage(request);
    assigns LINK(e);
*/
void ace_link_ask(const ace_endpoint *e, uint64_t number, uint32_t subject, ace_message request);

/* Asks /introspect about a token, which must not lie in `draft`. */
/*@ requires ValidParts(e) && Readable(token);
    assigns LINK(e);
*/
void ace_link_introspect(const ace_endpoint *e, uint64_t number, uint32_t subject, ace_bytes token);

typedef struct {
    uint32_t hearing; /* an ACE_AS_ value; with ACE_AS_UNASKED, no request has ended */
    uint32_t number;  /* ACE_NOWHERE for a notification */
    uint32_t subject;
    ace_message response; /* verified; it lies in `clear` */
} ace_link_outcome;

typedef struct {
    bool must_reserve;  /* sequence numbers, and then ask again */
    ace_bytes datagram; /* to send, unless it is empty */
    bool is_repeat;
    uint32_t silent; /* the number of a request that is given up, or ACE_NOWHERE */
} ace_link_turn;

/* Does one thing that is due, or else sets `requests_due`. */
/*@ requires ValidParts(e);
    assigns LINK(e), *e->as.context;
    ensures Readable(\result.datagram);
*/
ace_link_turn ace_link_next(const ace_endpoint *e);

/* Ends a request. */
/*@ requires ValidParts(e) && ReadableMessage(response);
    assigns AS_REQUESTS(e);
    ensures ReadableMessage(\result.response);
*/
ace_link_outcome ace_link_conclude(const ace_endpoint *e, uint32_t number, uint32_t hearing,
                                   ace_message response);

/* Takes a message from the AS. */
/*@ requires ValidParts(e) && ReadableMessage(message);
    assigns LINK(e);
    ensures ReadableMessage(\result.response);
*/
ace_link_outcome ace_link_receive(const ace_endpoint *e, ace_message message);

/* What the rules take for the answer in a response from /introspect. */
/*@ requires ReadableMessage(response);
    assigns \nothing;
    ensures Readable(\result);
*/
ace_bytes ace_introspection_answer(ace_message response);

#endif

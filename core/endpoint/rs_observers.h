/* The RS's observers (RFC 7641), and their rights (RFC 9200 section 5.10.3). */
#ifndef ACE_ENDPOINT_RS_OBSERVERS_H
#define ACE_ENDPOINT_RS_OBSERVERS_H

#include "endpoint/rs_task.h"

/* Registers or deregisters the sender of a GET, if it asks for that. Gives the observer whose first
 * notification the answer is, or ACE_NOWHERE. */
/*@ requires ValidParts(e) && ReadableEvent(event) && Readable(answer.options);
    assigns RESPONDER(&e->responder), WATCHES(e);
*/
uint32_t ace_enrol_observer(const ace_endpoint *e, ace_event event, ace_block wanted,
                            ace_answer answer);

/* Gives the block `wanted` of the answer to a GET. With an observer, it is a notification. */
/*@ requires ValidParts(e) && Readable(answer.options) && Readable(answer.payload);
    assigns *e->state, OWN_BYTES(e);
    ensures ReadableMessage(\result.message);
*/
ace_parsed ace_cut_representation(const ace_endpoint *e, uint32_t observer, ace_block wanted,
                                  ace_edit block1, ace_answer answer);

/* Stirs the observers that have lost their right. */
/*@ requires ValidEndpoint(e);
    assigns *e->state, *e->responder.state, OBSERVERS(&e->responder);
*/
void ace_review_observers(const ace_endpoint *e);

/* Asks the application for an observer's news or, if it has lost its right, tells it that. */
/*@ requires ValidEndpoint(e);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && ReadableTask(\result) && Authorised(\result, &e->server->rs, now);
*/
ace_task ace_notification_task(const ace_endpoint *e, int64_t now, uint32_t observer);

/*@ requires ValidEndpoint(e) && Readable(answer.options) && Readable(answer.payload);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e);
*/
ace_answered ace_notify_observer(const ace_endpoint *e, uint32_t observer, ace_answer answer);

#endif

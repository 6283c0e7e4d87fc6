/* What all of the RS's endpoint shares: its phases, its tasks, and the draft of its response. */
#ifndef ACE_ENDPOINT_RS_TASK_H
#define ACE_ENDPOINT_RS_TASK_H

#include <acecore/endpoint.h>

#include "endpoint/responder.h"

#define OWN_BYTES(e) BYTES(&(e)->responder.pool)

/* How far the current datagram has come. */
enum {
    ACE_UNSTARTED,
    ACE_READY,
    ACE_RECEIVED, /* `request` has a whole message */
    ACE_OPENED,   /* it has the plaintext of one, whose protection is `cover` */
    ACE_FROM_AS,  /* it has what may answer a request to the AS */
    ACE_SERVING,  /* the application has it */
    ACE_DRAFTED   /* `draft` has the response, which is still to be put under `cover` */
};

/*@ // A task that serves nothing.
    predicate Chore(ace_task t) = ReadableTask(t) && t.kind != ACE_SERVE && t.kind != ACE_WRITE;
*/

/*@ requires ValidParts(e);
    assigns \nothing;
*/
ACE_INLINE int64_t ace_now_ms(const ace_endpoint *e);

/*@ requires ValidParts(e);
    assigns \nothing;
*/
ACE_INLINE int64_t ace_now_seconds(const ace_endpoint *e);

/* A task with nothing but its kind. With ACE_REPORT, it only says that there is more to do. */
/*@ assigns \nothing;
    ensures ReadableTask(\result) && \result.kind == kind;
*/
ace_task ace_plain_task(uint32_t kind);

/*@ requires Readable(datagram);
    assigns \nothing;
    ensures Chore(\result);
*/
ace_task ace_send_task(ace_peer to, ace_bytes datagram, bool is_repeat);

/* A task about the current request. */
/*@ requires ValidParts(e) && ReadableEvent(event);
    assigns \nothing;
    ensures ReadableTask(\result) && \result.kind == kind && \result.event == event;
*/
ace_task ace_request_task(const ace_endpoint *e, uint32_t kind, uint32_t reason, ace_event event);

/* In a report, a request that came under a cover counts as `secured`. */
/*@ requires ValidParts(e) && ReadableEvent(event);
    assigns \nothing;
    ensures Chore(\result);
*/
ace_task ace_request_report(const ace_endpoint *e, uint32_t news, ace_event event);

/*@ assigns \nothing; */
ace_sender_key ace_key_of(ace_event event);

/* The event of a request that was verified under this key. */
/*@ requires ReadableMessage(request);
    assigns \nothing;
    ensures ReadableEvent(\result);
*/
ace_event ace_event_under(ace_sender_key key, uint32_t action, uint16_t id, ace_message request);

/*@ requires ValidParts(e);
    assigns \nothing;
*/
bool ace_is_covered(const ace_endpoint *e);

/* Notes that the response is the first `size` bytes of `draft`. */
/*@ requires ValidParts(e);
    assigns *e->state;
*/
void ace_note_draft(const ace_endpoint *e, uint32_t size, uint32_t method, bool is_verified,
                    bool has_effect);

/* Drafts a refusal that the packet level has not made, and reports it. */
/*@ requires ValidParts(e) && ReadableEvent(event);
    assigns *e->state, *e->responder.state, OWN_BYTES(e);
    ensures Chore(\result);
*/
ace_task ace_refuse_request(const ace_endpoint *e, uint32_t news, ace_event event,
                            ace_status status, int32_t max_age);

/* Has each observer's right checked within this time. */
/*@ requires ValidParts(e);
    assigns e->state->review_due;
*/
void ace_review_within(const ace_endpoint *e, uint32_t span_ms);

#endif

/* The protection round a request that the packet level sees as plaintext: a token that the AS uploads
 * (section 2 of the workflow draft), or a client's request for the core's own resources in inner
 * blocks. And the last step of every response. */
#ifndef ACE_ENDPOINT_RS_COVER_H
#define ACE_ENDPOINT_RS_COVER_H

#include "endpoint/rs_task.h"

/* Takes the plaintext of one block, which came under `cover`. */
/*@ requires ValidParts(e) && ReadableMessage(plain);
    assigns MESSAGING(e);
*/
void ace_open_cover(const ace_endpoint *e, ace_sender_key cover, ace_message plain);

typedef struct {
    ace_status status; /* ACE_NO_CONTEXT if it is not from the AS */
    ace_event event;
    uint64_t received; /* if not 0, this must be stored before ace_open_upload */
} ace_upload_check;

/*@ requires ValidParts(e) && ReadableMessage(outer);
    assigns MESSAGING(e);
    ensures ReadableEvent(\result.event);
*/
ace_upload_check ace_check_upload(const ace_endpoint *e, ace_message outer);

/*@ requires ValidParts(e) && ReadableEvent(event);
    assigns MESSAGING(e);
*/
void ace_open_upload(const ace_endpoint *e, ace_event event);

/* Puts the draft under its cover, and gives it to the responder. */
/*@ requires ValidEndpoint(e);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && Chore(\result);
*/
ace_task ace_send_draft(const ace_endpoint *e);

#endif

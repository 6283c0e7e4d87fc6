/* The requests that the packet level answers itself. A post may first have to wait for storage, or for
 * the AS's word on its token. */
#ifndef ACE_ENDPOINT_RS_POSTS_H
#define ACE_ENDPOINT_RS_POSTS_H

#include "endpoint/link.h"

/* Goes on from an event whose response, if it has one, is in `draft`. */
/*@ requires ValidEndpoint(e) && ReadableEvent(event);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && Chore(\result);
*/
ace_task ace_conclude_event(const ace_endpoint *e, ace_event event);

/* Takes the AS's answer about a waiting post, which is empty if there was none. */
/*@ requires ValidEndpoint(e) && Readable(answer);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && Chore(\result);
*/
ace_task ace_settle_post(const ace_endpoint *e, uint32_t number, ace_bytes answer);

/*@ assigns \nothing;
    ensures Readable(\result);
*/
ace_bytes ace_post_path(void);

#endif

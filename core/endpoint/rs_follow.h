/* Joins the follower of the revocation list with the link to the AS, and with the RS's room. */
#ifndef ACE_ENDPOINT_RS_FOLLOW_H
#define ACE_ENDPOINT_RS_FOLLOW_H

#include "endpoint/link.h"

/* Takes a response or a notification, whose code is 0 if there was none. */
/*@ requires ValidParts(e) && ReadableMessage(response);
    assigns *e->state, OWN_BYTES(e), *e->as.follower;
*/
void ace_tell_follower(const ace_endpoint *e, uint32_t request, ace_message response);

/* Each of the follower's tasks is reported first, and carried out in the next call. */
/*@ requires ValidEndpoint(e);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && Chore(\result);
*/
ace_task ace_follow_list(const ace_endpoint *e);

#endif

/* The application's requests. Each block is protected and authorised by itself (RFC 8613 section
 * 4.1.3.4.1), but the application sees only whole requests. */
#ifndef ACE_ENDPOINT_RS_SERVE_H
#define ACE_ENDPOINT_RS_SERVE_H

#include "endpoint/rs_task.h"

/*@ predicate Passed(ace_event v, ace_rs *rs, integer now) =
      Access(ACE_OK, rs, now, v.slot, v.request.code, v.path.data, v.path.size);
*/

/* Goes on from an ACE_DO_SERVE event. */
/*@ requires ValidEndpoint(e) && ReadableEvent(event) && Passed(event, &e->server->rs, now);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && ReadableTask(\result) && Authorised(\result, &e->server->rs, now);
*/
ace_task ace_serve_event(const ace_endpoint *e, int64_t now, ace_event event);

#endif

/* One request to the AS, on the core's requester. */
#ifndef ACE_ENDPOINT_LINK_REQUEST_H
#define ACE_ENDPOINT_LINK_REQUEST_H

#include <acecore/msg_client.h>

#include "endpoint/link.h"

enum { ACE_REQUEST_FREE, ACE_REQUEST_UNSEALED, ACE_REQUEST_SEALED };

/*@ predicate IsRequest(ace_endpoint *e, integer number) =
      ValidParts(e) && number < e->as.requests.count;
*/

/* Whether it is the one that registers the follower as an observer. */
/*@ requires ValidParts(e);
    assigns \nothing;
*/
bool ace_request_observes(const ace_endpoint *e, uint32_t number);

/* Protects it under a new sequence number, and starts its transmissions anew. */
/*@ requires IsRequest(e, number);
    assigns OWN_BYTES(e), AS_REQUESTS(e), *e->as.context;
*/
bool ace_request_seal(const ace_endpoint *e, uint32_t number);

/* The datagram that is due, or nothing if there is none to send. */
/*@ requires IsRequest(e, number);
    assigns POOL(&e->responder), AS_REQUESTS(e);
    ensures Readable(\result);
*/
ace_bytes ace_request_transmit(const ace_endpoint *e, uint32_t number);

/*@ requires IsRequest(e, number) && ReadableMessage(message);
    assigns OWN_BYTES(e), AS_REQUESTS(e);
    ensures ReadableMessage(\result.response);
*/
ace_block_turn ace_request_take(const ace_endpoint *e, uint32_t number, ace_message message);

#endif

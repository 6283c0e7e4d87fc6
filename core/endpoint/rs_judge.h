/* From a datagram to the packet level's verdict on it. */
#ifndef ACE_ENDPOINT_RS_JUDGE_H
#define ACE_ENDPOINT_RS_JUDGE_H

#include "endpoint/rs_task.h"

/*@ requires ValidParts(e);
    assigns e->state->now_ms, e->state->now_seconds;
*/
ACE_HOT void ace_note_time(const ace_endpoint *e, ace_time now);

/* In the phase ACE_RECEIVED. */
/*@ requires ValidEndpoint(e);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && ReadableTask(\result) && Authorised(\result, &e->server->rs, now);
*/
ace_task ace_judge_received(const ace_endpoint *e, int64_t now);

/* In the phase ACE_OPENED. */
/*@ requires ValidEndpoint(e);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && Chore(\result);
*/
ace_task ace_judge_opened(const ace_endpoint *e);

#endif

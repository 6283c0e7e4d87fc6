/* The one record that outlasts a restart, and the sequence numbers that it reserves. */
#ifndef ACE_ENDPOINT_RS_RECORD_H
#define ACE_ENDPOINT_RS_RECORD_H

#include "endpoint/rs_task.h"

typedef struct {
    ace_status status;
    ace_record record;
} ace_loaded;

/* Checks the stored bytes and, if they pass, fills the room for revoked tokens from them. */
/*@ requires ValidEndpoint(e) && Readable(stored);
    assigns REVOKED(e);
*/
ace_loaded ace_load_record(const ace_endpoint *e, ace_bytes stored);

/* The ACE_STORE task for the present record, raised to at least `wanted`. */
/*@ requires ValidEndpoint(e) && ReadableEvent(event);
    assigns OWN_BYTES(e);
    ensures Chore(\result);
*/
ace_task ace_store_task(const ace_endpoint *e, uint32_t reason, ace_record wanted, ace_event event);

/* Whether the next sequence number for the AS is reserved in storage (RFC 8613 Appendix B.1.1). */
/*@ requires ValidParts(e);
    assigns \nothing;
    ensures \result != 0 ==> e->as.context != \null &&
      (e->as.context->sequence < e->state->stored.sequence ||
       e->as.context->sequence >= ACE_SEQUENCE_END);
*/
bool ace_has_number(const ace_endpoint *e);

/* Whether to reserve more first. It is false if that has just been tried. */
/*@ requires ValidParts(e);
    assigns e->state->has_asked_to_store;
*/
bool ace_must_reserve(const ace_endpoint *e);

/*@ requires ValidEndpoint(e);
    assigns OWN_BYTES(e);
    ensures Chore(\result);
*/
ace_task ace_reserve_task(const ace_endpoint *e, uint32_t reason);

#endif

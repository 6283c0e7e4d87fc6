/* The introspected tokens, each of which the AS is asked about again and again (RFC 9200 section 5.9). */
#ifndef ACE_ENDPOINT_RS_RECHECKS_H
#define ACE_ENDPOINT_RS_RECHECKS_H

#include "endpoint/link.h"

/* A token that finds no room could never be checked again, so it is dropped. */
/*@ requires ValidEndpoint(e) && Readable(token);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e);
*/
void ace_recheck_later(const ace_endpoint *e, ace_bytes token);

/* Does one thing that is due, or else sets `rechecks_due`. */
/*@ requires ValidEndpoint(e);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && Chore(\result);
*/
ace_task ace_recheck_next(const ace_endpoint *e);

/* Takes the AS's answer about one of them, which is empty if there was none. */
/*@ requires ValidEndpoint(e) && Readable(answer);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && Chore(\result);
*/
ace_task ace_settle_recheck(const ace_endpoint *e, uint32_t number, ace_bytes answer);

#endif

/* The payloads of error responses, for all three roles. */
#ifndef ACECORE_ERROR_H
#define ACECORE_ERROR_H

#include "base.h"

/* Writes a refusal as an OAuth error: in RFC 9200's form (section 5.8.3), or as `problem` details,
 * whose Content-Format is 257. Of a posted token it tells only whether the scope, the key or
 * something else is at fault. For other refusals it is empty. */
/*@ requires Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures Readable(\result);
*/
ace_bytes ace_error_write(ace_status status, bool problem, ace_buffer out);

/* The OAuth error that a payload in either form names, or else ACE_AS_REFUSED. */
/*@ requires Readable(payload);
    assigns \nothing;
    ensures \result != ACE_OK;
*/
ace_status ace_error_read(ace_bytes payload) ACE_CHECK;

#endif

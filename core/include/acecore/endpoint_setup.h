/* Starting a resource server's endpoint whose parts you have sized yourself, as endpoint_memory.h says.
 * ACE_DEVICE, in device.h, does all of this for you. */
#ifndef ACECORE_ENDPOINT_SETUP_H
#define ACECORE_ENDPOINT_SETUP_H

#include "endpoint_memory.h"

/* Shares out the responder's pool among all of the parts, and sets its `places_needed` and
 * `bytes_needed`. Call it once, before all else. */
/*@ requires \valid(e);
    assigns *e;
*/
void ace_endpoint_lay_out(ace_endpoint *e);

/* Starts from the bytes of the last ACE_STORE, which are empty only at the very first start. After a
 * failure the endpoint serves nobody:
 * - ACE_BAD_STATE: the bytes are damaged or newer, or the room for revoked tokens has shrunk or has an index
 *   and has grown. Never start from empty bytes then, unless the device gets new keys: nonces would repeat.
 * - ACE_NO_ROOM: the pool is too small.
 * - ACE_BAD_SETUP: the parts do not suit the configuration, or ace_rs_check_server names a field. */
/*@ requires ValidEndpoint(e) && Readable(stored);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e);
*/
ace_status ace_endpoint_start(const ace_endpoint *e, ace_time now, ace_bytes stored) ACE_CHECK;

/* Starts as ace_endpoint_start does, for a caller that stores each task's `record` in a format of its own. Each
 * ACE_STORE must store the room for revoked tokens too, unless the link `leaves_hashes`. */
/*@ requires ValidEndpoint(e);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e);
*/
ace_status ace_endpoint_resume(const ace_endpoint *e, ace_time now, ace_record stored) ACE_CHECK;

#endif

/* The whole of a resource server's endpoint: device.h, and what DTLS adds to it. */
#ifndef ACECORE_ENDPOINT_H
#define ACECORE_ENDPOINT_H

#include "device.h"

/* Takes one datagram as ace_endpoint_receive does, with more said of where it came from. Unless `from.peer.session` is 0, it is the plaintext
 * of a DTLS record in the session that rs_dtls.h has set up as `channel`. No two sessions may ever
 * have the same number. An ACE_SEND to such a peer is plaintext too: send it in its session, or not at all. */
/*@ requires ValidEndpoint(e) && Readable(datagram);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e);
*/
void ace_endpoint_receive_from(const ace_endpoint *e, ace_time now, ace_origin from,
                               ace_dtls_session channel, ace_bytes datagram);

/* Gives the task for the mark that ace_rs_dtls_select_psk has asked for. Unless its kind is ACE_STORE,
 * write nothing, and refuse the handshake. Call it only when the last task was ACE_IDLE. */
/*@ requires ValidEndpoint(e);
    assigns *e->state, BYTES(&e->responder.pool);
    ensures ValidEndpoint(e) && ReadableTask(\result);
*/
ace_task ace_endpoint_store_mark(const ace_endpoint *e, uint64_t mark);

/* Call this when tokens may have ended outside the endpoint, as in a DTLS handshake. It wipes their
 * keys, and has their observers told. */
/*@ requires ValidEndpoint(e);
    assigns e->state->review_due, TOKENS(e);
    ensures ValidEndpoint(e);
*/
void ace_endpoint_sweep(const ace_endpoint *e);

/* Once this is false, end the DTLS session, and call ace_responder_close. It outlasts its token until
 * its observers are told, and is served nothing meanwhile. */
/*@ requires ValidEndpoint(e);
    assigns \nothing;
*/
bool ace_endpoint_is_open(const ace_endpoint *e, ace_dtls_session channel) ACE_CHECK;

#endif

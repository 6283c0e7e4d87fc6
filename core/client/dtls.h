/* The steps of a session that DTLS protects (RFC 9202). */
#ifndef ACE_CLIENT_DTLS_H
#define ACE_CLIENT_DTLS_H

#include <acecore/session.h>

/*@ assigns \nothing;
    ensures \result != 0 <==> With(ACE_PART_DTLS) &&
      (step == ACE_STEP_TOKEN ? config.as_dtls != 0 : config.dtls != 0 && step >= ACE_STEP_REQUEST);
*/
bool ace_step_is_dtls(ace_client_config config, uint32_t step);

/* Whether the token goes in the handshake. */
/*@ assigns \nothing; */
bool ace_token_is_identity(ace_client_config config);

/* A response from the DTLS session. Its `order` goes on from `last` by the Observe option, and is
 * `last` again if it is stale, which it is not if that came `long_ago` (RFC 7641 section 3.4). */
/*@ requires ReadableMessage(response);
    assigns \nothing;
    ensures ReadableMessage(\result.message);
*/
ace_verified ace_dtls_verified(ace_message response, uint64_t last, bool long_ago);

#endif

/* Critical options in a response (RFC 7252 section 5.4.1). */
#ifndef ACECORE_COAP_CRITICAL_H
#define ACECORE_COAP_CRITICAL_H

#include "coap.h"

#ifdef ACE_LOGIC
#include "critical.acsl"
#endif

/* Whether a response with these options may be used. Its only critical options may be Block1, Block2
 * and, with `is_outer`, OSCORE. Ask again, without `is_outer`, about what OSCORE has decrypted. */
/*@ requires Readable(options);
    assigns \nothing;
    ensures understood: \result != 0 <==> Understood(options, is_outer);
*/
bool ace_response_understood(ace_bytes options, bool is_outer) ACE_CHECK;

#endif

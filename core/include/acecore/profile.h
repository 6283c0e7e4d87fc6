/* The profile of ACE that a client and an RS use. */
#ifndef ACECORE_PROFILE_H
#define ACECORE_PROFILE_H

#include "base.h"
#include "wire_keys.h"

/* ACE_PROFILE_COAP_OSCORE (RFC 9203) or ACE_PROFILE_COAP_DTLS (RFC 9202), as in `ace_profile`. */
typedef int32_t ace_profile_id;

/* The profile that the field `dtls` stands for, in a client's configuration, in what an AS has
 * issued, and in an RS's event or observer. */
#define ACE_PROFILE_OF(dtls)                                                                       \
    ((ace_profile_id)((dtls) ? ACE_PROFILE_COAP_DTLS : ACE_PROFILE_COAP_OSCORE))

#endif

/* The name of a key, as numbers. */
#ifndef ACE_TOKEN_HOLDER_H
#define ACE_TOKEN_HOLDER_H

#include <acecore/rs.h>

/* Added to an authority's number for a DTLS key, so that no OSCORE key has its name. */
#define ACE_DTLS_REALM 0x100000000u

/*@ requires Readable(id) && id.size <= ACE_MAX_MATERIAL_ID && authority < 2 * ACE_DTLS_REALM;
    assigns \nothing;
    ensures Names(\result, authority, id.data, id.size);
*/
ace_holder ace_holder_of(uint64_t authority, ace_bytes id);

#endif

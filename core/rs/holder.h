/* The name of a key, as numbers. */
#ifndef ACE_RS_HOLDER_H
#define ACE_RS_HOLDER_H

#include <acecore/rs.h>

/* A DTLS key's type, times this, is added to its authority's number, so that no key of another
 * type or profile has its name. */
#define ACE_DTLS_REALM 0x100000000u

/* A kid of more than ACE_MAX_MATERIAL_ID bytes is held as that many bytes of this digest. */
/*@ requires Readable(kid) && \valid(digest + (0 .. ACE_PRK_SIZE - 1));
    assigns digest[0 .. ACE_PRK_SIZE - 1];
*/
bool ace_digest_kid(ace_bytes kid, uint8_t *digest);

/* If the port fails, `low` is negative, and no slot takes the holder. */
/*@ requires Readable(id) && authority < 5 * ACE_DTLS_REALM;
    assigns \nothing;
    ensures Names(\result, authority, id.data, id.size);
*/
ace_holder ace_holder_of(uint64_t authority, ace_bytes id);

#endif

/* Whether a token is known as revoked (RFC 9770 section 11.1). */
#ifndef ACE_TOKEN_REVOKED_H
#define ACE_TOKEN_REVOKED_H

#include <acecore/rs.h>

/*@ requires ValidState(rs);
    assigns \nothing;
    ensures \result != 0 <==> Revoked(rs, tag);
*/
bool ace_is_revoked(const ace_rs *rs, int64_t tag);

/* Whether the token has section 3's form, in its shortest encoding: nobody without the key can then
 * make another that is accepted. */
/*@ requires Readable(token);
    assigns \nothing;
*/
bool ace_has_hashed_form(ace_bytes token);

#endif

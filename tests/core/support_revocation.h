/* Revocation and introspection for the resource server of support_rs.h. */
#ifndef TESTS_CORE_SUPPORT_REVOCATION_H
#define TESTS_CORE_SUPPORT_REVOCATION_H

#include "support_dtls.h"

/* RFC 9770 section 4, computed without the core. */
ace_bytes hash_of(ace_bytes token);

/* The same token in the form of section 3. */
recipe hashable(recipe r);

/* Gives the server room for this many hashes. */
test_rs *with_revocation(test_rs *rs, uint32_t count);

/* Both sweep afterwards. */
void revoke_token(test_rs *rs, ace_bytes token);
ace_status take_list(test_rs *rs, ace_bytes response);

#endif

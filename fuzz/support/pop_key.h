/* The keys of the DTLS profile (RFC 9202), read and derived without the core. */
#ifndef FUZZ_SUPPORT_POP_KEY_H
#define FUZZ_SUPPORT_POP_KEY_H

#include "fuzz/support/tree.h"

/* Each gives ACE_KEY_NONE unless the key is usable. */
ace_pop_key pop_key_of(const tree *cose_key);
ace_pop_key pop_key_in(const tree *cnf);

/* By type and value, whatever their kids. A compressed point is the same as its whole form. */
bool same_key(ace_pop_key a, ace_pop_key b);

/* With only the sign of y. That is how an RS names a point: any other y is off the curve. */
ace_pop_key compressed_key(ace_pop_key key);

/* Section 3.3.1. */
ace_bytes derived_psk(ace_bytes secret, ace_bytes token);

/* No key for 0, a P-256 key for 1, an Ed25519 key for 2. Its coordinates repeat `letter`, which is
 * also its kid. */
ace_pop_key public_key(uint32_t kind, uint8_t letter);

#endif

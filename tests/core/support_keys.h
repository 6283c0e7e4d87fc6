/* Keys, tokens and identities of the DTLS profile (RFC 9202), made without the core. */
#ifndef TESTS_CORE_SUPPORT_KEYS_H
#define TESTS_CORE_SUPPORT_KEYS_H

#include "support_token.h"

/* From Figures 6 and 9. */
#define KID "3d027833fc6267ce"
#define PSK "73657373696f6e6b6579"
#define FIGURE_9 "A1 08 A1 01 A2 01 04 02 48 3D 02 78 33 FC 62 67 CE"

#define DERIVATION_KEY "c0c1c2c3c4c5c6c7c8c9cacbcccdcecf"

/* Keys and kids are in hex. */
ace_pop_key symmetric_key(const char *kid, const char *key);

/* Each number gives another key. It is on no curve, which only a handshake would notice. */
ace_pop_key public_key(uint32_t type, unsigned number);

/* The confirmation, in support_cbor.h's notation, with deterministic key order. */
const char *cnf_of(ace_pop_key key);

/* A good token for this key, and one that only refers to a kid. */
recipe bound_to(ace_pop_key key);
recipe bound_to_kid(const char *kid);

/* The same token with another scope, and `later` seconds newer than NOW. */
recipe reissued(recipe r, const char *scope, int later);

/* The same token from the authority "other". */
recipe from_other(recipe r);

/* Figure 9's structure. */
ace_bytes identity_of(const char *kid);

/* The 16-byte key of section 3.3.1, under DERIVATION_KEY. */
ace_bytes derived_psk(ace_bytes token);

void assert_key(ace_pop_key actual, ace_pop_key expected);

#endif

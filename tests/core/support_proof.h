/* MACs and signatures, which the crypto port can only verify. */
#ifndef TESTS_CORE_SUPPORT_PROOF_H
#define TESTS_CORE_SUPPORT_PROOF_H

#include "support.h"

ace_bytes hmac_sha256(ace_bytes key, ace_bytes message);

/* r, then s. The same inputs give the same signature. */
ace_bytes es256_sign(ace_bytes private_key, ace_bytes message);

/* 0x04, x and y. */
ace_bytes es256_public_key(ace_bytes private_key);

#endif

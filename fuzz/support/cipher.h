/* COSE's cryptography (RFC 9052, RFC 9053), for the peers that the harnesses play. */
#ifndef FUZZ_SUPPORT_CIPHER_H
#define FUZZ_SUPPORT_CIPHER_H

#include "acecore/port.h"

/* Zero unless the algorithm encrypts. */
uint32_t iv_size(int32_t alg);

ace_aead encrypt0(int32_t alg, ace_bytes key, ace_bytes iv, ace_bytes header, ace_bytes external);
ace_bytes encrypted(ace_aead aead, ace_bytes plain);
/* Nothing, if it does not verify. */
ace_bytes decrypted(ace_aead aead, ace_bytes sealed);

/* The MAC of a COSE_Mac0, or the signature of a COSE_Sign1 by the one signer that there is. */
ace_bytes proof_of(int32_t alg, ace_bytes key, ace_bytes header, ace_bytes payload);
ace_bytes signer_public_key(void);
ace_bytes signer_private_key(void);
/* Whether the signature of a COSE_Sign1 is that signer's. */
bool is_signed(ace_bytes header, ace_bytes payload, ace_bytes signature);

/* A token's hash (RFC 9770 section 4). */
ace_bytes hash_of(ace_bytes token);

#endif

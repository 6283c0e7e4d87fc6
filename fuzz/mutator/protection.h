/* The cryptography of COSE_Encrypt0 and COSE_Mac0 (RFC 9052, RFC 9053), over Mbed TLS. */
#ifndef MUTATOR_PROTECTION_H
#define MUTATOR_PROTECTION_H

#include "text.h"

typedef struct {
    span key;
    uint64_t alg;
    span header; /* the protected one, encoded */
    span iv;
} protection;

/* Each is false if the algorithm is unknown or does not suit the key. */
bool encrypt_claims(const protection *p, span claims, text *sealed);
bool decrypt_claims(const protection *p, span sealed, text *claims);
bool mac_claims(const protection *p, span claims, text *tag);

#endif

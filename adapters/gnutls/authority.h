/* A certificate authority that names servers. Its certificates do not expire. */
#ifndef ADAPTERS_GNUTLS_AUTHORITY_H
#define ADAPTERS_GNUTLS_AUTHORITY_H

#include "keys.h"

enum { ISSUED_CERTIFICATE_ROOM = 1024, MAX_CERTIFIED_NAME = 64 /* RFC 5280's ub-common-name */ };

typedef struct {
    uint8_t data[ISSUED_CERTIFICATE_ROOM];
    uint32_t size;
} issued_certificate;

typedef struct {
    key_pair keys;
    issued_certificate root; /* DER, signed by itself */
} authority;

bool authority_make(const char *name, authority *out, problem *why);

/* Writes a certificate in PEM form, with `name` as its common name and its dNSName. */
bool authority_certify(const authority *issuer, const char *name, const public_key *key,
                       issued_certificate *out, problem *why);

#endif

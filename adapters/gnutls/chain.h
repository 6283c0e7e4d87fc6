/* A server's X.509 certificates: its own first, then each one's issuer. */
#ifndef ADAPTERS_GNUTLS_CHAIN_H
#define ADAPTERS_GNUTLS_CHAIN_H

#include <gnutls/abstract.h>

#include "keys.h"

enum { MAX_CHAIN = 4 };

typedef struct certificate_chain {
    gnutls_pcert_st links[MAX_CHAIN];
    unsigned count;
} certificate_chain;

/* Reads PEM, or one certificate in DER. The first must hold `key`. NULL on failure. */
certificate_chain *chain_read(ace_bytes content, const public_key *key, problem *why);
void chain_free(certificate_chain *chain);

#endif

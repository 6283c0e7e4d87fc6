/* A key as people have it in a file: PEM (RFC 7468), or DER as it is, in base64 or in hex. */
#ifndef ADAPTERS_GNUTLS_KEY_FILE_H
#define ADAPTERS_GNUTLS_KEY_FILE_H

#include "keys.h"

/* Reads the first private key, which must not be encrypted, or else the first public key. */
bool key_pair_from_file(ace_bytes content, key_pair *pair, problem *why);

#endif

/* Keys in ASN.1: PKCS #8 (RFC 5958, RFC 8410), SEC 1 (RFC 5915) and SubjectPublicKeyInfo (RFC 5480).
 * GnuTLS's own reader needs the public point, whole, and a named curve. */
#ifndef ADAPTERS_GNUTLS_KEY_DER_H
#define ADAPTERS_GNUTLS_KEY_DER_H

#include "keys.h"

#define KEY_IS_ENCRYPTED "the key is encrypted: decrypt it first, as with `openssl pkey`"
#define KEY_IS_IN_CERTIFICATE                                                                      \
    "it is a certificate or a request for one, not a key: take the key out with `openssl x509 "    \
    "-pubkey`"

/* `parameters` names the curve of a SEC 1 key that does not, or is empty. */
bool key_pair_from_der(ace_bytes der, ace_bytes parameters, key_pair *pair, problem *why);

#endif

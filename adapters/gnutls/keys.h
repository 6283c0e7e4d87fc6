/* Raw public keys (RFC 7250) on P-256 and Ed25519, as plain bytes. */
#ifndef ADAPTERS_GNUTLS_KEYS_H
#define ADAPTERS_GNUTLS_KEYS_H

#include <acecore/base.h>

#include "adapters/host/problem.h"

enum { KEY_PART_SIZE = 32, ED25519_KEY_SIZE = 32, P256_KEY_SIZE = 64, KEY_ID_SIZE = 8 };

/* Its size tells the curve: x and y on P-256, x alone on Ed25519, and 0 for no key. */
typedef struct {
    uint8_t bytes[P256_KEY_SIZE];
    uint32_t size;
} public_key;

typedef struct {
    public_key public;
    bool has_secret;
    uint8_t secret[KEY_PART_SIZE];
    struct certificate_chain *chain; /* that a server may show in place of the key, or NULL */
} key_pair;

ace_bytes public_key_bytes(const public_key *key);

/* These give no key for bytes of another size, or another type. A point on P-256 may also be
 * compressed, or have the first byte of SEC 1 section 2.3.3. */
public_key public_key_from_bytes(ace_bytes bytes);
public_key public_key_from_pop(ace_pop_key key);
public_key public_key_from_spki(ace_bytes der);

/* The result points into `key`. */
ace_pop_key public_key_as_pop(const public_key *key);

/* The start of the SHA-256 digest of its bytes. */
bool public_key_id(const public_key *key, uint8_t id[KEY_ID_SIZE]);

/* `type` is ACE_KEY_P256 or ACE_KEY_ED25519. */
bool key_pair_make(uint32_t type, key_pair *pair, problem *why);

/* The Ed25519 pair with this 32-byte private key. */
bool key_pair_from_seed(ace_bytes seed, key_pair *pair);

/* Whether the secret belongs to the public key. */
bool key_pair_matches(const key_pair *pair);

/* For GnuTLS. Free it with gnutls_privkey_deinit. NULL on failure. */
struct gnutls_privkey_st *key_pair_signer(const key_pair *pair);

/* The same, for gnutls_pubkey_deinit. */
struct gnutls_pubkey_st *public_key_verifier(const public_key *key);

#endif

/* The crypto port on PSA Crypto. A handle is a psa_key_id_t; docs/integration.md has the policy that
 * each needs. A key that comes as bytes takes one key slot while its call lasts. */
#ifndef ADAPTERS_PSA_KEYS_H
#define ADAPTERS_PSA_KEYS_H

#if __has_include(<acecore/port.h>)
#include <acecore/port.h>
#else
#include "acecore.h"
#endif

#include <psa/crypto.h>

#define ACE_PSA_HMAC PSA_ALG_HMAC(PSA_ALG_SHA_256)

/* What an algorithm asks of its key. */
typedef struct {
    psa_key_type_t type;
    psa_key_usage_t usage;
    psa_algorithm_t alg;
    size_t min_bits;
    size_t max_bits;
} ace_psa_need;

/* `id` is 0, which every PSA operation refuses, if the key is absent or unfit. */
typedef struct {
    psa_key_id_t id;
    psa_algorithm_t permitted;
    bool imported;
} ace_psa_key;

ace_psa_key ace_psa_borrow(ace_key key, ace_psa_need need);
void ace_psa_release(ace_psa_key key);

#endif

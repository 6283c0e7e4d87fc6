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

/* Mbed TLS 2 gives its version only on request. */
#if defined(MBEDTLS_PSA_CRYPTO_C) && !defined(MBEDTLS_VERSION_NUMBER) &&                           \
    __has_include(<mbedtls/version.h>)
#include <mbedtls/version.h>
#endif

#if defined(MBEDTLS_VERSION_NUMBER) && MBEDTLS_VERSION_NUMBER < 0x021c0000
#error "adapters/psa needs Mbed TLS 2.28 or later"
#elif !defined(PSA_CRYPTO_API_VERSION_MAJOR)
#error "adapters/psa needs version 1.0 or later of the PSA Crypto API"
#endif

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

/* A provider need not be safe for threads, and Mbed TLS 2.28 is not. So each function of the port holds
 * this lock. Hold it too, around your own PSA calls. It is a mutex where there are POSIX threads.
 * Elsewhere it does nothing, unless you define ACE_PSA_OWN_LOCK and supply both functions. */
void ace_psa_lock(void);
void ace_psa_unlock(void);

ace_psa_key ace_psa_borrow(ace_key key, ace_psa_need need);
void ace_psa_release(ace_psa_key key);

#endif

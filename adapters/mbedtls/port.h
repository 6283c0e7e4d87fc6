/* The port's declarations, from the core's headers or from the two-file core, and what Mbed TLS's
 * configuration gives it. */
#ifndef ADAPTERS_MBEDTLS_PORT_H
#define ADAPTERS_MBEDTLS_PORT_H

#if __has_include(<acecore/port.h>)
#include <acecore/port.h>
#else
#include "acecore.h"
#endif

#include <mbedtls/version.h>

#if MBEDTLS_VERSION_NUMBER < 0x021c0000
#error "adapters/mbedtls needs Mbed TLS 2.28 or later"
#elif MBEDTLS_VERSION_NUMBER >= 0x04000000
#error "Mbed TLS 4 has no classic API: use adapters/psa, as `make PORT=psa` does"
#elif !defined(MBEDTLS_AES_C) || !defined(MBEDTLS_SHA256_C)
#error "adapters/mbedtls needs MBEDTLS_AES_C and MBEDTLS_SHA256_C"
#endif

#if defined(MBEDTLS_ECDSA_C) && defined(MBEDTLS_ECP_DP_SECP256R1_ENABLED)
#define PORT_HAS_ES256
#endif

/* Whether `secret` starts with `start`. The time that it takes does not tell where they differ. */
static inline bool starts_with_in_constant_time(const uint8_t *secret, ace_bytes start)
{
    volatile uint8_t difference = 0;
    for (uint32_t i = 0; i < start.size; i++)
        difference = (uint8_t)(difference | (secret[i] ^ start.data[i]));
    return difference == 0;
}

#endif

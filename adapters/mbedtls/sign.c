/* The port's ES256 signatures, deterministic as RFC 9053 section 2.1 recommends. */
#include "digest.h"

#if defined(PORT_HAS_ES256) && defined(MBEDTLS_ECDSA_DETERMINISTIC)
#include <mbedtls/ecdsa.h>

/* Randomness only blinds the computation; it does not change the result. */
static int blind(void *unused, unsigned char *out, size_t size)
{
    (void)unused;
    return ace_port_random((ace_buffer){out, (uint32_t)size}) ? 0 : MBEDTLS_ERR_ECP_RANDOM_FAILED;
}

/* (r, s) and (r, n - s) both verify. Keep the smaller, so that a token has one hash. */
static bool lower(const mbedtls_ecp_group *curve, mbedtls_mpi *s)
{
    mbedtls_mpi other;
    mbedtls_mpi_init(&other);
    bool lowered = mbedtls_mpi_sub_mpi(&other, &curve->N, s) == 0;
    if (lowered && mbedtls_mpi_cmp_mpi(&other, s) < 0)
        mbedtls_mpi_swap(&other, s);
    mbedtls_mpi_free(&other);
    return lowered;
}

static bool sign_digest(mbedtls_ecp_group *curve, const mbedtls_mpi *scalar, const uint8_t *digest,
                        uint8_t *signature)
{
    mbedtls_mpi r, s;
    mbedtls_mpi_init(&r);
    mbedtls_mpi_init(&s);
    bool made = mbedtls_ecdsa_sign_det_ext(curve, &r, &s, scalar, digest, HASH_SIZE,
                                           MBEDTLS_MD_SHA256, blind, NULL) == 0 &&
                lower(curve, &s) && mbedtls_mpi_write_binary(&r, signature, SCALAR_SIZE) == 0 &&
                mbedtls_mpi_write_binary(&s, signature + SCALAR_SIZE, SCALAR_SIZE) == 0;
    mbedtls_mpi_free(&r);
    mbedtls_mpi_free(&s);
    return made;
}

static bool read_private_key(mbedtls_ecp_group *curve, ace_bytes key, mbedtls_mpi *scalar)
{
    return key.size == SCALAR_SIZE &&
           mbedtls_ecp_group_load(curve, MBEDTLS_ECP_DP_SECP256R1) == 0 &&
           mbedtls_mpi_read_binary(scalar, key.data, key.size) == 0 &&
           mbedtls_ecp_check_privkey(curve, scalar) == 0;
}

bool ace_port_sign(ace_aead aead, ace_bytes payload, uint8_t *signature)
{
    uint8_t digest[HASH_SIZE];
    mbedtls_ecp_group curve;
    mbedtls_mpi scalar;
    mbedtls_ecp_group_init(&curve);
    mbedtls_mpi_init(&scalar);
    bool made = aead.alg == ACE_ES256 && read_private_key(&curve, aead.key.bytes, &scalar) &&
                hash(aead.aad, payload, digest) && sign_digest(&curve, &scalar, digest, signature);
    mbedtls_mpi_free(&scalar);
    mbedtls_ecp_group_free(&curve);
    return made;
}
#else
// NOLINTNEXTLINE(readability-non-const-parameter): the port fixes the type
bool ace_port_sign(ace_aead aead, ace_bytes payload, uint8_t *signature)
{
    (void)aead, (void)payload, (void)signature;
    return false;
}
#endif

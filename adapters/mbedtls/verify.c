/* The port's HMAC and ECDSA verification (RFC 9053 sections 3.1 and 2.1). */
#include "digest.h"

enum { SHORT_MAC_SIZE = 8 };

static bool verify_mac(ace_aead aead, ace_bytes payload, ace_bytes tag)
{
    uint8_t mac[HASH_SIZE];
    bool verified = aead.key.bytes.size >= HASH_SIZE &&
                    hmac(aead.key.bytes, (ace_bytes[]){aead.aad, payload}, 2, mac) &&
                    starts_with_in_constant_time(mac, tag);
    ace_port_wipe((ace_buffer){mac, sizeof mac});
    return verified;
}

#ifdef PORT_HAS_ES256
#include <mbedtls/ecdsa.h>

enum { UNCOMPRESSED = 0x04, POINT_SIZE = 1 + 2 * SCALAR_SIZE };

static bool read_public_key(mbedtls_ecp_group *curve, ace_bytes key, mbedtls_ecp_point *point)
{
    return key.size == POINT_SIZE && key.data[0] == UNCOMPRESSED &&
           mbedtls_ecp_group_load(curve, MBEDTLS_ECP_DP_SECP256R1) == 0 &&
           mbedtls_ecp_point_read_binary(curve, point, key.data, key.size) == 0 &&
           mbedtls_ecp_check_pubkey(curve, point) == 0;
}

static bool signs(mbedtls_ecp_group *curve, const mbedtls_ecp_point *point, const uint8_t *digest,
                  const uint8_t *signature)
{
    mbedtls_mpi r, s;
    mbedtls_mpi_init(&r);
    mbedtls_mpi_init(&s);
    bool verified = mbedtls_mpi_read_binary(&r, signature, SCALAR_SIZE) == 0 &&
                    mbedtls_mpi_read_binary(&s, signature + SCALAR_SIZE, SCALAR_SIZE) == 0 &&
                    mbedtls_ecdsa_verify(curve, digest, HASH_SIZE, point, &r, &s) == 0;
    mbedtls_mpi_free(&r);
    mbedtls_mpi_free(&s);
    return verified;
}

static bool verify_signature(ace_aead aead, ace_bytes payload, const uint8_t *signature)
{
    uint8_t digest[HASH_SIZE];
    mbedtls_ecp_group curve;
    mbedtls_ecp_point point;
    mbedtls_ecp_group_init(&curve);
    mbedtls_ecp_point_init(&point);
    bool verified = read_public_key(&curve, aead.key.bytes, &point) &&
                    hash(aead.aad, payload, digest) && signs(&curve, &point, digest, signature);
    mbedtls_ecp_point_free(&point);
    mbedtls_ecp_group_free(&curve);
    return verified;
}
#endif

bool ace_port_verify(ace_aead aead, ace_bytes payload, ace_bytes proof)
{
    switch (aead.alg) {
    case ACE_HMAC_256_64:
        return proof.size == SHORT_MAC_SIZE && verify_mac(aead, payload, proof);
    case ACE_HMAC_256_256:
        return proof.size == HASH_SIZE && verify_mac(aead, payload, proof);
#ifdef PORT_HAS_ES256
    case ACE_ES256:
        return proof.size == ACE_SIGNATURE_SIZE && verify_signature(aead, payload, proof.data);
#endif
    default:
        return false;
    }
}

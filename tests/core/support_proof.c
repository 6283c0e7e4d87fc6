#include "support_proof.h"

#include <mbedtls/ecdsa.h>
#include <mbedtls/md.h>

enum { HASH = 32, SCALAR = 32 };

static const mbedtls_md_info_t *sha256(void)
{
    return mbedtls_md_info_from_type(MBEDTLS_MD_SHA256);
}

ace_bytes hmac_sha256(ace_bytes key, ace_bytes message)
{
    ace_buffer mac = room(HASH);
    ck_assert(!mbedtls_md_hmac(sha256(), key.data, key.size, message.data, message.size, mac.data));
    return written(mac, mac.size);
}

static int seeded_bytes(void *state, unsigned char *out, size_t size)
{
    for (size_t i = 0; i < size; i++)
        out[i] = draw(state, 256);
    return 0;
}

/* Like all memory here, it lasts until the test ends. */
typedef struct {
    mbedtls_ecp_group curve;
    mbedtls_mpi secret, r, s;
    mbedtls_ecp_point point;
    uint64_t seed;
} signer;

static signer *new_signer(ace_bytes private_key)
{
    signer *key = reserve(sizeof *key);
    mbedtls_ecp_group_init(&key->curve);
    mbedtls_mpi_init(&key->secret);
    mbedtls_mpi_init(&key->r);
    mbedtls_mpi_init(&key->s);
    mbedtls_ecp_point_init(&key->point);
    ck_assert(!mbedtls_ecp_group_load(&key->curve, MBEDTLS_ECP_DP_SECP256R1));
    ck_assert(!mbedtls_mpi_read_binary(&key->secret, private_key.data, private_key.size));
    return key;
}

ace_bytes es256_sign(ace_bytes private_key, ace_bytes message)
{
    signer *key = new_signer(private_key);
    uint8_t digest[HASH];
    ace_buffer out = room(2 * SCALAR);
    ck_assert(!mbedtls_md(sha256(), message.data, message.size, digest));
    ck_assert(!mbedtls_ecdsa_sign(&key->curve, &key->r, &key->s, &key->secret, digest, HASH,
                                  seeded_bytes, &key->seed));
    ck_assert(!mbedtls_mpi_write_binary(&key->r, out.data, SCALAR));
    ck_assert(!mbedtls_mpi_write_binary(&key->s, out.data + SCALAR, SCALAR));
    return written(out, out.size);
}

ace_bytes es256_public_key(ace_bytes private_key)
{
    signer *key = new_signer(private_key);
    ace_buffer out = room(1 + 2 * SCALAR);
    size_t size = 0;
    ck_assert(!mbedtls_ecp_mul(&key->curve, &key->point, &key->secret, &key->curve.G, seeded_bytes,
                               &key->seed));
    ck_assert(!mbedtls_ecp_point_write_binary(&key->curve, &key->point, MBEDTLS_ECP_PF_UNCOMPRESSED,
                                              &size, out.data, out.size));
    return written(out, size);
}

#include "fuzz/support/cipher.h"

#include <mbedtls/base64.h>
#include <mbedtls/ecdsa.h>
#include <mbedtls/md.h>
#include <string.h>

#include "fuzz/support/encode.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/port.h"

enum { HASH = 32, SCALAR = 32 };

uint32_t iv_size(int32_t alg)
{
    if (alg == ACE_AES_CCM_16_64_128 || alg == ACE_AES_CCM_16_128_128 ||
        alg == ACE_AES_CCM_16_128_256)
        return 13;
    return alg >= ACE_A128GCM && alg <= ACE_A256GCM ? 12 : 0;
}

ace_aead encrypt0(int32_t alg, ace_bytes key, ace_bytes iv, ace_bytes header, ace_bytes external)
{
    ace_bytes aad = CAT(head(ACE_ARRAY, 3), tstr("Encrypt0"), bstr(header), bstr(external));
    return (ace_aead){alg, {key, 0}, iv, aad, alg == ACE_AES_CCM_16_64_128 ? 8 : 16};
}

ace_bytes encrypted(ace_aead aead, ace_bytes plain)
{
    ace_buffer out = room(plain.size + aead.tag_size);
    if (plain.size > 0)
        memcpy(out.data, plain.data, plain.size);
    EXPECT("harness", seal_as_peer(aead, out.data, plain.size));
    return (ace_bytes){out.data, out.size};
}

ace_bytes decrypted(ace_aead aead, ace_bytes sealed)
{
    if (sealed.size < aead.tag_size)
        return NOTHING;
    ace_buffer out = room(sealed.size - aead.tag_size);
    return ace_port_open(aead, sealed, out.data) ? (ace_bytes){out.data, out.size} : NOTHING;
}

/* For a key that protects nothing, any bytes will do. */
static int fixed_bytes(void *state, unsigned char *out, size_t size)
{
    (void)state;
    memset(out, 0x5a, size);
    return 0;
}

static struct {
    mbedtls_ecp_group grp;
    mbedtls_mpi d;
    mbedtls_ecp_point Q;
} signer;

/* Made before the fuzzer forks. */
__attribute__((constructor)) static void make_signer(void)
{
    mbedtls_ecp_group_init(&signer.grp);
    mbedtls_mpi_init(&signer.d);
    mbedtls_ecp_point_init(&signer.Q);
    EXPECT("harness",
           !mbedtls_ecp_group_load(&signer.grp, MBEDTLS_ECP_DP_SECP256R1) &&
               !mbedtls_ecp_gen_keypair(&signer.grp, &signer.d, &signer.Q, fixed_bytes, NULL));
}

ace_bytes signer_public_key(void)
{
    static uint8_t point[1 + 2 * SCALAR];
    size_t size = 0;
    EXPECT("harness",
           !mbedtls_ecp_point_write_binary(&signer.grp, &signer.Q, MBEDTLS_ECP_PF_UNCOMPRESSED,
                                           &size, point, sizeof point));
    return (ace_bytes){point, sizeof point};
}

ace_bytes signer_private_key(void)
{
    ace_buffer out = room(SCALAR);
    EXPECT("harness", !mbedtls_mpi_write_binary(&signer.d, out.data, SCALAR));
    return written(out, SCALAR);
}

static ace_bytes sign(ace_bytes message)
{
    uint8_t digest[HASH];
    ace_buffer out = room(2 * SCALAR);
    mbedtls_mpi r, s;
    mbedtls_mpi_init(&r);
    mbedtls_mpi_init(&s);
    EXPECT("harness", !mbedtls_md(mbedtls_md_info_from_type(MBEDTLS_MD_SHA256), message.data,
                                  message.size, digest) &&
                          !mbedtls_ecdsa_sign(&signer.grp, &r, &s, &signer.d, digest, HASH,
                                              fixed_bytes, NULL) &&
                          !mbedtls_mpi_write_binary(&r, out.data, SCALAR) &&
                          !mbedtls_mpi_write_binary(&s, out.data + SCALAR, SCALAR));
    mbedtls_mpi_free(&r);
    mbedtls_mpi_free(&s);
    return (ace_bytes){out.data, out.size};
}

ace_bytes proof_of(int32_t alg, ace_bytes key, ace_bytes header, ace_bytes payload)
{
    ace_bytes covered = CAT(head(ACE_ARRAY, 4), tstr(alg == ACE_ES256 ? "Signature1" : "MAC0"),
                            bstr(header), bstr(NOTHING), bstr(payload));
    if (alg == ACE_ES256)
        return sign(covered);
    ace_buffer mac = room(HASH);
    EXPECT("harness", !mbedtls_md_hmac(mbedtls_md_info_from_type(MBEDTLS_MD_SHA256), key.data,
                                       key.size, covered.data, covered.size, mac.data));
    return written(mac, alg == ACE_HMAC_256_64 ? 8 : HASH);
}

bool is_signed(ace_bytes header, ace_bytes payload, ace_bytes signature)
{
    ace_bytes start = CAT(head(ACE_ARRAY, 4), tstr("Signature1"), bstr(header), bstr(NOTHING),
                          head(ACE_BYTES, payload.size));
    ace_aead aead = {ACE_ES256, {signer_public_key(), 0}, NOTHING, start, 2 * SCALAR};
    return ace_port_verify(aead, payload, signature);
}

ace_bytes hash_of(ace_bytes token)
{
    ace_buffer digits = room(2 * token.size + 8), digest = room(32);
    size_t size = 0;
    EXPECT("harness",
           mbedtls_base64_encode(digits.data, digits.size, &size, token.data, token.size) == 0);
    while (size > 0 && digits.data[size - 1] == '=')
        size--;
    for (uint8_t *digit = digits.data; digit < digits.data + size; digit++)
        *digit = *digit == '+' ? '-' : *digit == '/' ? '_' : *digit;
    EXPECT("harness", mbedtls_md(mbedtls_md_info_from_type(MBEDTLS_MD_SHA256), digits.data, size,
                                 digest.data) == 0);
    return join(RAW("\1"), written(digest, digest.size));
}

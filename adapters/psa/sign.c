/* The port's hash, MACs and signatures (RFC 9053 sections 2.1 and 3.1). */
#include "keys.h"

#include <string.h>

enum { HASH_SIZE = 32, SHORT_MAC_SIZE = 8, SCALAR_SIZE = 32 };
enum { BITS = 256, POINT_SIZE = 1 + 2 * SCALAR_SIZE };

#define ES256 PSA_ALG_ECDSA(PSA_ALG_SHA_256)
#define DETERMINISTIC_ES256 PSA_ALG_DETERMINISTIC_ECDSA(PSA_ALG_SHA_256)

static bool hash(ace_bytes prefix, ace_bytes payload, uint8_t *digest)
{
    psa_hash_operation_t operation = psa_hash_operation_init();
    size_t written;
    bool made = psa_crypto_init() == PSA_SUCCESS &&
                psa_hash_setup(&operation, PSA_ALG_SHA_256) == PSA_SUCCESS &&
                psa_hash_update(&operation, prefix.data, prefix.size) == PSA_SUCCESS &&
                psa_hash_update(&operation, payload.data, payload.size) == PSA_SUCCESS &&
                psa_hash_finish(&operation, digest, HASH_SIZE, &written) == PSA_SUCCESS;
    psa_hash_abort(&operation);
    return made;
}

bool ace_port_sha256(ace_bytes input, uint8_t *digest)
{
    ace_psa_lock();
    bool made = hash((ace_bytes){0}, input, digest);
    ace_psa_unlock();
    return made;
}

static bool verify_mac(ace_aead aead, psa_algorithm_t alg, ace_bytes payload, ace_bytes tag)
{
    ace_psa_need need = {PSA_KEY_TYPE_HMAC, PSA_KEY_USAGE_VERIFY_MESSAGE, alg, BITS, SIZE_MAX};
    ace_psa_key key = ace_psa_borrow(aead.key, need);
    psa_mac_operation_t operation = psa_mac_operation_init();
    bool verified = psa_mac_verify_setup(&operation, key.id, alg) == PSA_SUCCESS &&
                    psa_mac_update(&operation, aead.aad.data, aead.aad.size) == PSA_SUCCESS &&
                    psa_mac_update(&operation, payload.data, payload.size) == PSA_SUCCESS &&
                    psa_mac_verify_finish(&operation, tag.data, tag.size) == PSA_SUCCESS;
    psa_mac_abort(&operation);
    ace_psa_release(key);
    return verified;
}

/* A key's policy names one of the two kinds of ECDSA, whose signatures verify alike. */
static psa_algorithm_t ecdsa_of(ace_psa_key key)
{
    return PSA_ALG_IS_DETERMINISTIC_ECDSA(key.permitted) ? DETERMINISTIC_ES256 : ES256;
}

static bool verify_signature(ace_aead aead, ace_bytes payload, const uint8_t *signature)
{
    if (aead.key.bytes.size != 0 && aead.key.bytes.size != POINT_SIZE)
        return false; /* some providers read compressed points */
    ace_psa_need need = {PSA_KEY_TYPE_ECC_PUBLIC_KEY(PSA_ECC_FAMILY_SECP_R1),
                         PSA_KEY_USAGE_VERIFY_HASH, ES256, BITS, BITS};
    ace_psa_key key = ace_psa_borrow(aead.key, need);
    uint8_t digest[HASH_SIZE];
    bool verified = hash(aead.aad, payload, digest) &&
                    psa_verify_hash(key.id, ecdsa_of(key), digest, sizeof digest, signature,
                                    ACE_SIGNATURE_SIZE) == PSA_SUCCESS;
    ace_psa_release(key);
    return verified;
}

static bool verify(ace_aead aead, ace_bytes payload, ace_bytes proof)
{
    switch (aead.alg) {
    case ACE_HMAC_256_64:
        return verify_mac(aead, PSA_ALG_TRUNCATED_MAC(ACE_PSA_HMAC, SHORT_MAC_SIZE), payload,
                          proof);
    case ACE_HMAC_256_256:
        return verify_mac(aead, ACE_PSA_HMAC, payload, proof);
    case ACE_ES256:
        return proof.size == ACE_SIGNATURE_SIZE && verify_signature(aead, payload, proof.data);
    default:
        return false;
    }
}

bool ace_port_verify(ace_aead aead, ace_bytes payload, ace_bytes proof)
{
    ace_psa_lock();
    bool verified = verify(aead, payload, proof);
    ace_psa_unlock();
    return verified;
}

/* Makes s the smaller of s and n - s. It is public, so the time that this takes may vary. */
static void lower(uint8_t *s)
{
    static const uint8_t order[SCALAR_SIZE] = {0xff, 0xff, 0xff, 0xff, 0x00, 0x00, 0x00, 0x00,
                                               0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff,
                                               0xbc, 0xe6, 0xfa, 0xad, 0xa7, 0x17, 0x9e, 0x84,
                                               0xf3, 0xb9, 0xca, 0xc2, 0xfc, 0x63, 0x25, 0x51};
    uint8_t other[SCALAR_SIZE];
    int borrow = 0;
    for (int i = SCALAR_SIZE - 1; i >= 0; i--) {
        int difference = order[i] - s[i] - borrow;
        other[i] = (uint8_t)difference;
        borrow = difference < 0;
    }
    if (memcmp(other, s, SCALAR_SIZE) < 0)
        memcpy(s, other, SCALAR_SIZE);
}

/* Mbed TLS 2.28 leaves the private key in a frame that lay about 900 bytes down. */
static void wipe_dead_frames(void)
{
    uint8_t frames[2048];
    ace_port_wipe((ace_buffer){frames, sizeof frames});
}

bool ace_port_sign(ace_aead aead, ace_bytes payload, uint8_t *signature)
{
    ace_psa_need need = {PSA_KEY_TYPE_ECC_KEY_PAIR(PSA_ECC_FAMILY_SECP_R1), PSA_KEY_USAGE_SIGN_HASH,
                         DETERMINISTIC_ES256, BITS, BITS};
    ace_psa_lock();
    ace_psa_key key = ace_psa_borrow(aead.key, need);
    uint8_t digest[HASH_SIZE];
    size_t written;
    bool made = aead.alg == ACE_ES256 && hash(aead.aad, payload, digest) &&
                psa_sign_hash(key.id, ecdsa_of(key), digest, sizeof digest, signature,
                              ACE_SIGNATURE_SIZE, &written) == PSA_SUCCESS;
    ace_psa_release(key);
    ace_psa_unlock();
    void (*volatile never_inlined)(void) = wipe_dead_frames;
    never_inlined();
    if (made)
        lower(signature + SCALAR_SIZE);
    return made;
}

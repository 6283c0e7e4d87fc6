/* The port's AES-CCM and AES-GCM (RFC 9053 sections 4.1 and 4.2). */
#include "keys.h"

static const struct {
    int32_t alg;
    psa_algorithm_t psa;
    uint16_t key_bits, nonce_size, tag_size;
} CIPHERS[] = {
    {ACE_AES_CCM_16_64_128, PSA_ALG_AEAD_WITH_SHORTENED_TAG(PSA_ALG_CCM, 8), 128, 13, 8},
    {ACE_AES_CCM_16_128_128, PSA_ALG_CCM, 128, 13, 16},
    {ACE_AES_CCM_16_128_256, PSA_ALG_CCM, 256, 13, 16},
    {ACE_A128GCM, PSA_ALG_GCM, 128, 12, 16},
    {ACE_A192GCM, PSA_ALG_GCM, 192, 12, 16},
    {ACE_A256GCM, PSA_ALG_GCM, 256, 12, 16},
};

/* No key meets the need of an unknown algorithm, or of sizes that are not the algorithm's. */
static ace_psa_need need_of(ace_aead aead, psa_key_usage_t usage)
{
    for (size_t i = 0; i < sizeof CIPHERS / sizeof *CIPHERS; i++) {
        if (aead.alg == CIPHERS[i].alg && aead.nonce.size == CIPHERS[i].nonce_size &&
            aead.tag_size == CIPHERS[i].tag_size)
            return (ace_psa_need){PSA_KEY_TYPE_AES, usage, CIPHERS[i].psa, CIPHERS[i].key_bits,
                                  CIPHERS[i].key_bits};
    }
    return (ace_psa_need){0};
}

bool ace_port_seal(ace_aead aead, uint8_t *text, uint32_t size)
{
    ace_psa_need need = need_of(aead, PSA_KEY_USAGE_ENCRYPT);
    ace_psa_lock();
    ace_psa_key key = ace_psa_borrow(aead.key, need);
    size_t written;
    psa_status_t status =
        psa_aead_encrypt(key.id, need.alg, aead.nonce.data, aead.nonce.size, aead.aad.data,
                         aead.aad.size, text, size, text, (size_t)size + aead.tag_size, &written);
    ace_psa_release(key);
    ace_psa_unlock();
    return status == PSA_SUCCESS;
}

bool ace_port_open(ace_aead aead, ace_bytes sealed, uint8_t *plain)
{
    if (sealed.size < aead.tag_size)
        return false;
    ace_psa_need need = need_of(aead, PSA_KEY_USAGE_DECRYPT);
    ace_psa_lock();
    ace_psa_key key = ace_psa_borrow(aead.key, need);
    size_t written;
    psa_status_t status = psa_aead_decrypt(key.id, need.alg, aead.nonce.data, aead.nonce.size,
                                           aead.aad.data, aead.aad.size, sealed.data, sealed.size,
                                           plain, sealed.size - aead.tag_size, &written);
    ace_psa_release(key);
    ace_psa_unlock();
    return status == PSA_SUCCESS;
}

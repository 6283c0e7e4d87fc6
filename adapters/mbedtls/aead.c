/* The port's AES-CCM and AES-GCM, on the classic API of Mbed TLS 2.28 and 3.6, which has no key
 * handles. */
#include "port.h"

#include <mbedtls/ccm.h>
#include <mbedtls/gcm.h>

enum { GCM_NONCE = 12, GCM_TAG = 16 };

static bool has_sizes(ace_aead aead, uint32_t key, uint32_t nonce, uint32_t tag)
{
    return aead.key.bytes.size == key && aead.nonce.size == nonce && aead.tag_size == tag;
}

/* RFC 9053 section 4.2. */
static bool is_ccm(ace_aead aead)
{
    return (aead.alg == ACE_AES_CCM_16_64_128 && has_sizes(aead, 16, ACE_AEAD_NONCE, 8)) ||
           (aead.alg == ACE_AES_CCM_16_128_128 && has_sizes(aead, 16, ACE_AEAD_NONCE, 16)) ||
           (aead.alg == ACE_AES_CCM_16_128_256 && has_sizes(aead, 32, ACE_AEAD_NONCE, 16));
}

/* RFC 9053 section 4.1. */
static bool is_gcm(ace_aead aead)
{
    return (aead.alg == ACE_A128GCM && has_sizes(aead, 16, GCM_NONCE, GCM_TAG)) ||
           (aead.alg == ACE_A192GCM && has_sizes(aead, 24, GCM_NONCE, GCM_TAG)) ||
           (aead.alg == ACE_A256GCM && has_sizes(aead, 32, GCM_NONCE, GCM_TAG));
}

/* Free `ccm` afterwards, whatever the result. */
static bool start_ccm(mbedtls_ccm_context *ccm, ace_bytes key)
{
    mbedtls_ccm_init(ccm);
    return mbedtls_ccm_setkey(ccm, MBEDTLS_CIPHER_ID_AES, key.data, 8 * key.size) == 0;
}

/* Free `gcm` afterwards, whatever the result. */
static bool start_gcm(mbedtls_gcm_context *gcm, ace_bytes key)
{
    mbedtls_gcm_init(gcm);
    return mbedtls_gcm_setkey(gcm, MBEDTLS_CIPHER_ID_AES, key.data, 8 * key.size) == 0;
}

static bool seal_ccm(ace_aead aead, uint8_t *text, uint32_t size)
{
    mbedtls_ccm_context ccm;
    bool sealed =
        start_ccm(&ccm, aead.key.bytes) &&
        mbedtls_ccm_encrypt_and_tag(&ccm, size, aead.nonce.data, aead.nonce.size, aead.aad.data,
                                    aead.aad.size, text, text, text + size, aead.tag_size) == 0;
    mbedtls_ccm_free(&ccm);
    return sealed;
}

static bool seal_gcm(ace_aead aead, uint8_t *text, uint32_t size)
{
    mbedtls_gcm_context gcm;
    bool sealed = start_gcm(&gcm, aead.key.bytes) &&
                  mbedtls_gcm_crypt_and_tag(&gcm, MBEDTLS_GCM_ENCRYPT, size, aead.nonce.data,
                                            aead.nonce.size, aead.aad.data, aead.aad.size, text,
                                            text, aead.tag_size, text + size) == 0;
    mbedtls_gcm_free(&gcm);
    return sealed;
}

static bool open_ccm(ace_aead aead, const uint8_t *text, uint32_t size, uint8_t *plain)
{
    mbedtls_ccm_context ccm;
    bool opened =
        start_ccm(&ccm, aead.key.bytes) &&
        mbedtls_ccm_auth_decrypt(&ccm, size, aead.nonce.data, aead.nonce.size, aead.aad.data,
                                 aead.aad.size, text, plain, text + size, aead.tag_size) == 0;
    mbedtls_ccm_free(&ccm);
    return opened;
}

static bool open_gcm(ace_aead aead, const uint8_t *text, uint32_t size, uint8_t *plain)
{
    mbedtls_gcm_context gcm;
    bool opened =
        start_gcm(&gcm, aead.key.bytes) &&
        mbedtls_gcm_auth_decrypt(&gcm, size, aead.nonce.data, aead.nonce.size, aead.aad.data,
                                 aead.aad.size, text + size, aead.tag_size, text, plain) == 0;
    mbedtls_gcm_free(&gcm);
    return opened;
}

bool ace_port_seal(ace_aead aead, uint8_t *text, uint32_t size)
{
    if (is_ccm(aead))
        return seal_ccm(aead, text, size);
    return is_gcm(aead) && seal_gcm(aead, text, size);
}

bool ace_port_open(ace_aead aead, ace_bytes sealed, uint8_t *plain)
{
    if (sealed.size < aead.tag_size)
        return false;
    uint32_t size = sealed.size - aead.tag_size;
    if (is_ccm(aead))
        return open_ccm(aead, sealed.data, size, plain);
    return is_gcm(aead) && open_gcm(aead, sealed.data, size, plain);
}

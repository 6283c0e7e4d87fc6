/* The crypto port on the classic API of Mbed TLS 2.28 and 3.6, which has no key handles. */
#include <acecore/port.h>

#include <mbedtls/ccm.h>
#include <mbedtls/hkdf.h>
#include <mbedtls/md.h>
#include <mbedtls/platform_util.h>

/* RFC 9053 section 4.2. */
static bool fits_algorithm(ace_aead aead)
{
    if (aead.nonce.size != ACE_AEAD_NONCE)
        return false;
    switch (aead.alg) {
    case ACE_AES_CCM_16_64_128:
        return aead.key.bytes.size == 16 && aead.tag_size == 8;
    case ACE_AES_CCM_16_128_256:
        return aead.key.bytes.size == 32 && aead.tag_size == 16;
    default:
        return false;
    }
}

/* Free `ccm` afterwards, whatever the result. */
static bool start(mbedtls_ccm_context *ccm, ace_aead aead)
{
    mbedtls_ccm_init(ccm);
    return fits_algorithm(aead) &&
           mbedtls_ccm_setkey(ccm, MBEDTLS_CIPHER_ID_AES, aead.key.bytes.data,
                              8 * aead.key.bytes.size) == 0;
}

bool ace_port_seal(ace_aead aead, uint8_t *text, uint32_t size)
{
    mbedtls_ccm_context ccm;
    bool sealed =
        start(&ccm, aead) &&
        mbedtls_ccm_encrypt_and_tag(&ccm, size, aead.nonce.data, aead.nonce.size, aead.aad.data,
                                    aead.aad.size, text, text, text + size, aead.tag_size) == 0;
    mbedtls_ccm_free(&ccm);
    return sealed;
}

bool ace_port_open(ace_aead aead, ace_bytes sealed, uint8_t *plain)
{
    if (sealed.size < aead.tag_size)
        return false;
    uint32_t size = sealed.size - aead.tag_size;
    mbedtls_ccm_context ccm;
    bool opened = start(&ccm, aead) &&
                  mbedtls_ccm_auth_decrypt(&ccm, size, aead.nonce.data, aead.nonce.size,
                                           aead.aad.data, aead.aad.size, sealed.data, plain,
                                           sealed.data + size, aead.tag_size) == 0;
    mbedtls_ccm_free(&ccm);
    return opened;
}

static const mbedtls_md_info_t *sha256(void)
{
    return mbedtls_md_info_from_type(MBEDTLS_MD_SHA256);
}

bool ace_port_extract(ace_bytes salt, ace_key secret, uint8_t *prk)
{
    return secret.bytes.size > 0 &&
           mbedtls_hkdf_extract(sha256(), salt.data, salt.size, secret.bytes.data,
                                secret.bytes.size, prk) == 0;
}

bool ace_port_expand(const uint8_t *prk, ace_bytes info, ace_buffer out)
{
    return mbedtls_hkdf_expand(sha256(), prk, ACE_PRK_SIZE, info.data, info.size, out.data,
                               out.size) == 0;
}

void ace_port_wipe(ace_buffer secret)
{
    if (secret.size > 0)
        mbedtls_platform_zeroize(secret.data, secret.size);
}

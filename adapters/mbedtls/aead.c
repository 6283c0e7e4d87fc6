/* The port's AES-CCM and AES-GCM, on the classic API of Mbed TLS 2.28 and 3.6, which has no key
 * handles. It has AES-GCM only if Mbed TLS's configuration does. */
#include "ccm.h"
#include "gcm.h"

#ifdef MBEDTLS_GCM_C
enum { HAS_GCM = 1 };
#else
enum { HAS_GCM = 0 };
#endif

static bool has_sizes(const ace_aead *aead, uint32_t key, uint32_t nonce, uint32_t tag)
{
    return aead->key.bytes.size == key && aead->nonce.size == nonce && aead->tag_size == tag;
}

/* RFC 9053 section 4.2. */
static bool is_ccm(const ace_aead *aead, uint32_t size)
{
    return size <= CCM_MAX_TEXT && aead->aad.size <= CCM_MAX_AAD &&
           ((aead->alg == ACE_AES_CCM_16_64_128 && has_sizes(aead, 16, ACE_AEAD_NONCE, 8)) ||
            (aead->alg == ACE_AES_CCM_16_128_128 && has_sizes(aead, 16, ACE_AEAD_NONCE, 16)) ||
            (aead->alg == ACE_AES_CCM_16_128_256 && has_sizes(aead, 32, ACE_AEAD_NONCE, 16)));
}

/* RFC 9053 section 4.1. */
static bool is_gcm(const ace_aead *aead)
{
    return (aead->alg == ACE_A128GCM && has_sizes(aead, 16, GCM_NONCE, GCM_TAG)) ||
           (aead->alg == ACE_A192GCM && has_sizes(aead, 24, GCM_NONCE, GCM_TAG)) ||
           (aead->alg == ACE_A256GCM && has_sizes(aead, 32, GCM_NONCE, GCM_TAG));
}

/* Encrypts in place, and leaves the tag in c->tag. */
static bool encrypt_text(cipher *c, const ace_aead *aead, uint8_t *text, uint32_t size)
{
    ace_bytes whole = {text, size};
    if (is_ccm(aead, size) && set_key(c, aead->key.bytes)) {
        ccm_tag(c, aead, whole);
        ccm_crypt(c, aead, whole, text);
    } else if (HAS_GCM && is_gcm(aead) && set_key(c, aead->key.bytes)) {
        gcm_crypt(c, aead, whole, text);
        gcm_tag(c, aead, whole);
    } else {
        return false;
    }
    return !c->failed;
}

/* Decrypts, and leaves the tag that the text should have in c->tag. */
static bool decrypt_text(cipher *c, const ace_aead *aead, ace_bytes text, uint8_t *plain)
{
    if (is_ccm(aead, text.size) && set_key(c, aead->key.bytes)) {
        ccm_crypt(c, aead, text, plain);
        ccm_tag(c, aead, (ace_bytes){plain, text.size});
    } else if (HAS_GCM && is_gcm(aead) && set_key(c, aead->key.bytes)) {
        gcm_tag(c, aead, text);
        gcm_crypt(c, aead, text, plain);
    } else {
        return false;
    }
    return !c->failed;
}

bool ace_port_seal(ace_aead aead, uint8_t *text, uint32_t size)
{
    cipher c;
    init_cipher(&c);
    bool sealed = encrypt_text(&c, &aead, text, size);
    if (sealed)
        memcpy(text + size, c.tag, aead.tag_size);
    free_cipher(&c);
    return sealed;
}

bool ace_port_open(ace_aead aead, ace_bytes sealed, uint8_t *plain)
{
    if (sealed.size < aead.tag_size)
        return false;
    ace_bytes text = {sealed.data, sealed.size - aead.tag_size};
    cipher c;
    init_cipher(&c);
    bool opened =
        decrypt_text(&c, &aead, text, plain) &&
        starts_with_in_constant_time(c.tag, (ace_bytes){text.data + text.size, aead.tag_size});
    if (!opened)
        ace_port_wipe((ace_buffer){plain, text.size});
    free_cipher(&c);
    return opened;
}

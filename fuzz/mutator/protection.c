#include "protection.h"

#include <mbedtls/cipher.h>
#include <mbedtls/md.h>
#include <string.h>

#include "items.h"

typedef struct {
    uint64_t alg;
    mbedtls_cipher_type_t cipher;
    size_t tag_size;
} aead;

static const aead aeads[] = {
    {1, MBEDTLS_CIPHER_AES_128_GCM, 16},  {2, MBEDTLS_CIPHER_AES_192_GCM, 16},
    {3, MBEDTLS_CIPHER_AES_256_GCM, 16},  {10, MBEDTLS_CIPHER_AES_128_CCM, 8},
    {11, MBEDTLS_CIPHER_AES_256_CCM, 8},  {12, MBEDTLS_CIPHER_AES_128_CCM, 8},
    {13, MBEDTLS_CIPHER_AES_256_CCM, 8},  {30, MBEDTLS_CIPHER_AES_128_CCM, 16},
    {31, MBEDTLS_CIPHER_AES_256_CCM, 16}, {32, MBEDTLS_CIPHER_AES_128_CCM, 16},
    {33, MBEDTLS_CIPHER_AES_256_CCM, 16},
};

enum { HMAC_256_64 = 4, HMAC_256_256 = 5 };

static const aead *find_aead(uint64_t alg)
{
    for (size_t i = 0; i < sizeof aeads / sizeof aeads[0]; i++)
        if (aeads[i].alg == alg)
            return &aeads[i];
    return NULL;
}

/* The first three elements of an Enc_structure or MAC_structure, with no external data. */
static void begin_structure(text *t, uint64_t elements, const char *context, span header)
{
    head array = make_head(ARRAY, elements, 0);
    text_set(t, head_span(&array));
    add_string(t, TEXT, (span){(const uint8_t *)context, strlen(context)});
    add_string(t, BYTES, header);
    add_string(t, BYTES, (span){0});
}

static bool run_aead(const protection *p, mbedtls_operation_t operation, span in, text *out)
{
    const aead *a = find_aead(p->alg);
    if (a == NULL)
        return false;
    text aad;
    begin_structure(&aad, 3, "Encrypt0", p->header);
    text_set(out, (span){0});
    mbedtls_cipher_context_t cipher;
    mbedtls_cipher_init(&cipher);
    bool done = !aad.overflowed &&
                mbedtls_cipher_setup(&cipher, mbedtls_cipher_info_from_type(a->cipher)) == 0 &&
                mbedtls_cipher_setkey(&cipher, p->key.data, (int)p->key.size * 8, operation) == 0 &&
                (operation == MBEDTLS_ENCRYPT ? mbedtls_cipher_auth_encrypt_ext
                                              : mbedtls_cipher_auth_decrypt_ext)(
                    &cipher, p->iv.data, p->iv.size, aad.data, aad.size, in.data, in.size,
                    out->data, TEXT_ROOM, &out->size, a->tag_size) == 0;
    mbedtls_cipher_free(&cipher);
    return done;
}

bool encrypt_claims(const protection *p, span claims, text *sealed)
{
    return run_aead(p, MBEDTLS_ENCRYPT, claims, sealed);
}

bool decrypt_claims(const protection *p, span sealed, text *claims)
{
    return run_aead(p, MBEDTLS_DECRYPT, sealed, claims);
}

bool mac_claims(const protection *p, span claims, text *tag)
{
    if (p->alg != HMAC_256_64 && p->alg != HMAC_256_256)
        return false;
    text input;
    begin_structure(&input, 4, "MAC0", p->header);
    add_string(&input, BYTES, claims);
    text_set(tag, (span){0});
    tag->size = p->alg == HMAC_256_64 ? 8 : 32;
    return !input.overflowed &&
           mbedtls_md_hmac(mbedtls_md_info_from_type(MBEDTLS_MD_SHA256), p->key.data, p->key.size,
                           input.data, input.size, tag->data) == 0;
}

/* The port's AES-CCM and AES-GCM (RFC 9053 sections 4.1 and 4.2). */
#include "port.h"

#include <nettle/aes.h>
#include <nettle/ccm.h>
#include <nettle/gcm.h>
#include <nettle/memops.h>
#include <nettle/nettle-meta.h>

enum { MOST_CCM_TEXT = 0xFFFF, LONGEST_TAG = 16 };

typedef struct {
    int32_t alg;
    const struct nettle_cipher *cipher;
    uint32_t nonce_size, tag_size;
} suite;

static const suite SUITES[] = {{ACE_AES_CCM_16_64_128, &nettle_aes128, ACE_AEAD_NONCE, 8},
                               {ACE_AES_CCM_16_128_128, &nettle_aes128, ACE_AEAD_NONCE, 16},
                               {ACE_AES_CCM_16_128_256, &nettle_aes256, ACE_AEAD_NONCE, 16},
                               {ACE_A128GCM, &nettle_aes128, GCM_IV_SIZE, 16},
                               {ACE_A192GCM, &nettle_aes192, GCM_IV_SIZE, 16},
                               {ACE_A256GCM, &nettle_aes256, GCM_IV_SIZE, 16}};

typedef struct {
    const ace_aead *aead;
    const struct nettle_cipher *cipher;
    bool encrypts;
    union {
        struct aes128_ctx aes128;
        struct aes192_ctx aes192;
        struct aes256_ctx aes256;
    } key;
} operation;

/* NULL unless the sizes are the algorithm's. */
static const struct nettle_cipher *cipher_for(const ace_aead *aead, uint32_t text_size)
{
    for (const suite *s = SUITES; s < SUITES + sizeof SUITES / sizeof *SUITES; s++)
        if (s->alg == aead->alg && s->cipher->key_size == aead->key.bytes.size &&
            s->nonce_size == aead->nonce.size && s->tag_size == aead->tag_size &&
            (s->nonce_size == GCM_IV_SIZE || text_size <= MOST_CCM_TEXT))
            return s->cipher;
    return NULL;
}

static void run_ccm(const operation *op, ace_bytes in, uint8_t *out, uint8_t *tag)
{
    const ace_aead *aead = op->aead;
    nettle_cipher_func *encrypt = op->cipher->encrypt;
    struct ccm_ctx ccm;
    ccm_set_nonce(&ccm, &op->key, encrypt, aead->nonce.size, aead->nonce.data, aead->aad.size,
                  in.size, aead->tag_size);
    ccm_update(&ccm, &op->key, encrypt, aead->aad.size, data_of(aead->aad));
    if (in.size > 0)
        (op->encrypts ? ccm_encrypt : ccm_decrypt)(&ccm, &op->key, encrypt, in.size, out, in.data);
    ccm_digest(&ccm, &op->key, encrypt, aead->tag_size, tag);
    WIPE(ccm);
}

static void run_gcm(const operation *op, ace_bytes in, uint8_t *out, uint8_t *tag)
{
    const ace_aead *aead = op->aead;
    nettle_cipher_func *encrypt = op->cipher->encrypt;
    struct gcm_key hash_key;
    struct gcm_ctx gcm;
    gcm_set_key(&hash_key, &op->key, encrypt);
    gcm_set_iv(&gcm, &hash_key, aead->nonce.size, aead->nonce.data);
    gcm_update(&gcm, &hash_key, aead->aad.size, data_of(aead->aad));
    if (in.size > 0)
        (op->encrypts ? gcm_encrypt : gcm_decrypt)(&gcm, &hash_key, &op->key, encrypt, in.size, out,
                                                   in.data);
    gcm_digest(&gcm, &hash_key, &op->key, encrypt, aead->tag_size, tag);
    WIPE(hash_key);
    WIPE(gcm);
}

/* Encrypts or decrypts, and writes the tag that the text has. */
static bool run(const ace_aead *aead, bool encrypts, ace_bytes in, uint8_t *out, uint8_t *tag)
{
    operation op;
    op.aead = aead;
    op.encrypts = encrypts;
    op.cipher = cipher_for(aead, in.size);
    if (!op.cipher)
        return false;
    op.cipher->set_encrypt_key(&op.key, aead->key.bytes.data);
    (aead->nonce.size == GCM_IV_SIZE ? run_gcm : run_ccm)(&op, in, out, tag);
    WIPE(op.key);
    return true;
}

bool ace_port_seal(ace_aead aead, uint8_t *text, uint32_t size)
{
    return run(&aead, true, (ace_bytes){text, size}, text, text + size);
}

bool ace_port_open(ace_aead aead, ace_bytes sealed, uint8_t *plain)
{
    if (sealed.size < aead.tag_size)
        return false;
    uint8_t tag[LONGEST_TAG];
    ace_bytes text = {sealed.data, sealed.size - aead.tag_size};
    bool opened = run(&aead, false, text, plain, tag) &&
                  memeql_sec(tag, text.data + text.size, aead.tag_size);
    if (!opened)
        ace_port_wipe((ace_buffer){plain, text.size});
    WIPE(tag);
    return opened;
}

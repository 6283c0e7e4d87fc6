/* The port's key derivation (RFC 5869). It is made of HMAC, because PSA Crypto 1.0 has HKDF only
 * with both steps in one. */
#include "keys.h"

#include <string.h>

enum { MOST_BLOCKS = 255, MAX_EXPORTED = 64 };

static bool hmac(ace_bytes secret, const ace_bytes *pieces, size_t count, uint8_t *mac)
{
    ace_psa_need need = {PSA_KEY_TYPE_HMAC, PSA_KEY_USAGE_SIGN_MESSAGE, ACE_PSA_HMAC, 0, SIZE_MAX};
    ace_psa_key key = ace_psa_borrow((ace_key){.bytes = secret}, need);
    psa_mac_operation_t operation = psa_mac_operation_init();
    size_t written;
    bool made = psa_mac_sign_setup(&operation, key.id, need.alg) == PSA_SUCCESS;
    for (size_t i = 0; made && i < count; i++)
        made = psa_mac_update(&operation, pieces[i].data, pieces[i].size) == PSA_SUCCESS;
    made = made && psa_mac_sign_finish(&operation, mac, ACE_PRK_SIZE, &written) == PSA_SUCCESS;
    psa_mac_abort(&operation);
    ace_psa_release(key);
    return made;
}

#ifdef PSA_ALG_HKDF_EXTRACT
static bool extract_held(ace_bytes salt, psa_key_id_t secret, uint8_t *prk)
{
    psa_key_derivation_operation_t operation = psa_key_derivation_operation_init();
    bool made = psa_key_derivation_setup(&operation, PSA_ALG_HKDF_EXTRACT(PSA_ALG_SHA_256)) ==
                    PSA_SUCCESS &&
                psa_key_derivation_input_bytes(&operation, PSA_KEY_DERIVATION_INPUT_SALT, salt.data,
                                               salt.size) == PSA_SUCCESS &&
                psa_key_derivation_input_key(&operation, PSA_KEY_DERIVATION_INPUT_SECRET, secret) ==
                    PSA_SUCCESS &&
                psa_key_derivation_output_bytes(&operation, prk, ACE_PRK_SIZE) == PSA_SUCCESS;
    psa_key_derivation_abort(&operation);
    return made;
}
#else
/* The secret is HMAC's message, so this works only if its policy lets it out. */
static bool extract_held(ace_bytes salt, psa_key_id_t secret, uint8_t *prk)
{
    uint8_t bytes[MAX_EXPORTED];
    size_t size = 0;
    bool made = psa_export_key(secret, bytes, sizeof bytes, &size) == PSA_SUCCESS &&
                hmac(salt, &(ace_bytes){bytes, (uint32_t)size}, 1, prk);
    ace_port_wipe((ace_buffer){bytes, sizeof bytes});
    return made;
}
#endif

static bool extract(ace_bytes salt, ace_key secret, uint8_t *prk)
{
    /* PSA has no empty keys, and HMAC pads a key with zeros. */
    static const uint8_t zeros[ACE_PRK_SIZE] = {0};
    if (salt.size == 0)
        salt = (ace_bytes){zeros, sizeof zeros};
    if (secret.bytes.size > 0)
        return hmac(salt, &secret.bytes, 1, prk);
    ace_psa_need need = {.type = PSA_KEY_TYPE_DERIVE, .max_bits = SIZE_MAX};
    return extract_held(salt, ace_psa_borrow(secret, need).id, prk);
}

bool ace_port_extract(ace_bytes salt, ace_key secret, uint8_t *prk)
{
    ace_psa_lock();
    bool made = extract(salt, secret, prk);
    ace_psa_unlock();
    return made;
}

bool ace_port_expand(const uint8_t *prk, ace_bytes info, ace_buffer out)
{
    uint8_t block[ACE_PRK_SIZE], number = 1;
    bool made = out.size <= MOST_BLOCKS * ACE_PRK_SIZE;
    ace_psa_lock();
    for (uint32_t at = 0; made && at < out.size; at += ACE_PRK_SIZE, number++) {
        ace_bytes pieces[] = {{block, at == 0 ? 0 : ACE_PRK_SIZE}, info, {&number, 1}};
        made = hmac((ace_bytes){prk, ACE_PRK_SIZE}, pieces, 3, block);
        if (made)
            memcpy(out.data + at, block,
                   out.size - at < ACE_PRK_SIZE ? out.size - at : ACE_PRK_SIZE);
    }
    ace_psa_unlock();
    ace_port_wipe((ace_buffer){block, sizeof block});
    return made;
}

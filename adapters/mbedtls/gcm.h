/* AES-GCM with a nonce of 12 bytes (NIST SP 800-38D). Only tokens use it, so it has no tables. */
#ifndef ADAPTERS_MBEDTLS_GCM_H
#define ADAPTERS_MBEDTLS_GCM_H

#include "counter.h"

enum { GCM_NONCE = 12, GCM_TAG = 16 };

/* A block, as two big-endian numbers. */
typedef struct {
    uint64_t high, low;
} gcm_element;

/* Reads up to a block, and pads it with zeros. */
static inline gcm_element gcm_read(const uint8_t *bytes, uint32_t size)
{
    gcm_element x = {0, 0};
    for (uint32_t i = 0; i < BLOCK; i++)
        x = (gcm_element){x.high << 8 | x.low >> 56, x.low << 8 | (i < size ? bytes[i] : 0u)};
    return x;
}

/* Makes `sum` (sum + x) * key, by section 6.3. No branch or address depends on the operands. */
static inline void gcm_fold(gcm_element *sum, gcm_element x, gcm_element key)
{
    x = (gcm_element){x.high ^ sum->high, x.low ^ sum->low};
    *sum = (gcm_element){0, 0};
    for (int i = 0; i < 8 * BLOCK; i++) {
        uint64_t add = 0 - (x.high >> 63), reduce = 0 - (key.low & 1);
        *sum = (gcm_element){sum->high ^ (key.high & add), sum->low ^ (key.low & add)};
        x = (gcm_element){x.high << 1 | x.low >> 63, x.low << 1};
        key = (gcm_element){key.high >> 1 ^ (reduce & (uint64_t)0xe1 << 56),
                            key.low >> 1 | key.high << 63};
    }
}

static inline void gcm_absorb(gcm_element *sum, ace_bytes bytes, gcm_element key)
{
    for (uint32_t at = 0; at < bytes.size; at += up_to_a_block(bytes.size - at))
        gcm_fold(sum, gcm_read(bytes.data + at, bytes.size - at), key);
}

static inline void gcm_count_from(cipher *c, ace_bytes nonce, uint8_t number)
{
    memset(c->counter, 0, BLOCK);
    memcpy(c->counter, nonce.data, GCM_NONCE);
    c->counter[BLOCK - 1] = number;
}

/* Leaves the tag of `ciphertext` in c->tag (section 7.1). */
static inline void gcm_tag(cipher *c, const ace_aead *aead, ace_bytes ciphertext)
{
    memset(c->stream, 0, BLOCK);
    encrypt_block(c, c->stream, c->stream);
    struct {
        gcm_element key, sum;
    } ghash = {gcm_read(c->stream, BLOCK), {0, 0}};
    gcm_element bits = {(uint64_t)aead->aad.size * 8, (uint64_t)ciphertext.size * 8};
    gcm_absorb(&ghash.sum, aead->aad, ghash.key);
    gcm_absorb(&ghash.sum, ciphertext, ghash.key);
    gcm_fold(&ghash.sum, bits, ghash.key);
    for (int i = 0; i < 8; i++) {
        c->tag[i] = (uint8_t)(ghash.sum.high >> (56 - 8 * i));
        c->tag[8 + i] = (uint8_t)(ghash.sum.low >> (56 - 8 * i));
    }
    ace_port_wipe((ace_buffer){(uint8_t *)&ghash, sizeof ghash});
    gcm_count_from(c, aead->nonce, 1);
    apply_stream(c, (ace_bytes){c->tag, GCM_TAG}, c->tag);
}

static inline void gcm_crypt(cipher *c, const ace_aead *aead, ace_bytes in, uint8_t *out)
{
    gcm_count_from(c, aead->nonce, 2);
    apply_stream(c, in, out);
}

#endif

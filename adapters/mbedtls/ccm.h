/* AES-CCM with a nonce of 13 bytes (RFC 3610 section 2). */
#ifndef ADAPTERS_MBEDTLS_CCM_H
#define ADAPTERS_MBEDTLS_CCM_H

#include "counter.h"

/* The lengths have two bytes each. */
enum { CCM_MAX_TEXT = 0xffff, CCM_MAX_AAD = 0xfeff };
enum { CCM_LENGTH_FLAG = 1, CCM_AAD_FLAG = 0x40 };

/* Takes `bytes` into the CBC-MAC, from byte `filled` of a block on, and pads them with zeros. */
static inline void ccm_absorb(cipher *c, uint32_t filled, ace_bytes bytes)
{
    for (uint32_t i = 0; i < bytes.size; i++) {
        c->tag[filled++] ^= bytes.data[i];
        if (filled == BLOCK || i + 1 == bytes.size) {
            encrypt_block(c, c->tag, c->tag);
            filled = 0;
        }
    }
}

static inline void ccm_block(uint8_t *block, uint32_t flags, ace_bytes nonce, uint32_t number)
{
    block[0] = (uint8_t)(flags | CCM_LENGTH_FLAG);
    memcpy(block + 1, nonce.data, ACE_AEAD_NONCE);
    block[BLOCK - 2] = (uint8_t)(number >> 8);
    block[BLOCK - 1] = (uint8_t)number;
}

/* Leaves the encrypted tag of `plain` in c->tag. */
static inline void ccm_tag(cipher *c, const ace_aead *aead, ace_bytes plain)
{
    uint32_t flags = (aead->aad.size > 0 ? CCM_AAD_FLAG : 0) | (aead->tag_size - 2) / 2 << 3;
    ccm_block(c->tag, flags, aead->nonce, plain.size);
    encrypt_block(c, c->tag, c->tag);
    c->tag[0] ^= (uint8_t)(aead->aad.size >> 8);
    c->tag[1] ^= (uint8_t)aead->aad.size;
    ccm_absorb(c, 2, aead->aad);
    ccm_absorb(c, 0, plain);
    ccm_block(c->counter, 0, aead->nonce, 0);
    apply_stream(c, (ace_bytes){c->tag, aead->tag_size}, c->tag);
}

static inline void ccm_crypt(cipher *c, const ace_aead *aead, ace_bytes in, uint8_t *out)
{
    ccm_block(c->counter, 0, aead->nonce, 1);
    apply_stream(c, in, out);
}

#endif

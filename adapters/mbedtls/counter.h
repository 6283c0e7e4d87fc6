/* What AES-CCM and AES-GCM share: the block cipher, and its counter mode. Mbed TLS's own two modes
 * take their AES context from the heap, so the port builds them on the block cipher. */
#ifndef ADAPTERS_MBEDTLS_COUNTER_H
#define ADAPTERS_MBEDTLS_COUNTER_H

#include "port.h"

#include <mbedtls/aes.h>
#include <string.h>

enum { BLOCK = 16 };

/* One message's secrets. Once a step has `failed`, nothing that was computed may be used. */
typedef struct {
    mbedtls_aes_context aes;
    uint8_t counter[BLOCK], stream[BLOCK], tag[BLOCK];
    bool failed;
} cipher;

static inline void init_cipher(cipher *c)
{
    mbedtls_aes_init(&c->aes);
    c->failed = false;
}

static inline bool set_key(cipher *c, ace_bytes key)
{
    return mbedtls_aes_setkey_enc(&c->aes, key.data, 8 * key.size) == 0;
}

static inline void free_cipher(cipher *c)
{
    mbedtls_aes_free(&c->aes);
    ace_port_wipe((ace_buffer){c->stream, BLOCK});
    ace_port_wipe((ace_buffer){c->tag, BLOCK});
}

static inline void encrypt_block(cipher *c, const uint8_t *in, uint8_t *out)
{
    c->failed |= mbedtls_aes_crypt_ecb(&c->aes, MBEDTLS_AES_ENCRYPT, in, out) != 0;
}

static inline uint32_t up_to_a_block(uint32_t size)
{
    return size < BLOCK ? size : BLOCK;
}

/* Adds the key stream to `in`, and moves the counter on. `out` may be `in.data`. */
static inline void apply_stream(cipher *c, ace_bytes in, uint8_t *out)
{
    for (uint32_t at = 0, size; at < in.size; at += size) {
        size = up_to_a_block(in.size - at);
        encrypt_block(c, c->counter, c->stream);
        for (uint32_t i = 0; i < size; i++)
            out[at + i] = in.data[at + i] ^ c->stream[i];
        for (int i = BLOCK - 1; i >= BLOCK - 4 && ++c->counter[i] == 0; i--)
            continue;
    }
}

#endif

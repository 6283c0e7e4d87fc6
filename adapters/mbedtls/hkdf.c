/* The port's key derivation (RFC 5869). */
#include "digest.h"

enum { MOST_BLOCKS = 255 };

bool ace_port_extract(ace_bytes salt, ace_key secret, uint8_t *prk)
{
    return secret.bytes.size > 0 && hmac(salt, &secret.bytes, 1, prk);
}

bool ace_port_expand(const uint8_t *prk, ace_bytes info, ace_buffer out)
{
    uint8_t block[HASH_SIZE], number = 1;
    bool made = out.size <= MOST_BLOCKS * HASH_SIZE;
    for (uint32_t at = 0; made && at < out.size; at += HASH_SIZE, number++) {
        ace_bytes pieces[] = {{block, at == 0 ? 0 : HASH_SIZE}, info, {&number, 1}};
        made = hmac((ace_bytes){prk, ACE_PRK_SIZE}, pieces, 3, block);
        if (made)
            memcpy(out.data + at, block, out.size - at < HASH_SIZE ? out.size - at : HASH_SIZE);
    }
    ace_port_wipe((ace_buffer){block, sizeof block});
    return made;
}

#ifdef ACE_PORT_MAY_REPLACE
/* Leaves `sha` as it is after the key's block of an HMAC, with this mask. */
static bool start_keyed(mbedtls_sha256_context *sha, uint8_t *pad, uint8_t mask)
{
    ace_bytes block = masked(pad, mask);
    return SHA256_STEP(starts)(sha, 0) == 0 &&
           SHA256_STEP(update)(sha, block.data, block.size) == 0;
}

/* Goes on from a copy of `keyed`. `digest` may be `text`. */
static bool hash_after(const mbedtls_sha256_context *keyed, ace_bytes text, ace_bytes more,
                       uint8_t *digest)
{
    mbedtls_sha256_context sha;
    mbedtls_sha256_init(&sha);
    mbedtls_sha256_clone(&sha, keyed);
    bool made = SHA256_STEP(update)(&sha, text.data, text.size) == 0 &&
                SHA256_STEP(update)(&sha, more.data, more.size) == 0 &&
                SHA256_STEP(finish)(&sha, digest) == 0;
    mbedtls_sha256_free(&sha);
    return made;
}

/* An output of one block. */
static bool expand_keyed(const mbedtls_sha256_context *inner, const mbedtls_sha256_context *outer,
                         const ace_expansion *wanted)
{
    uint8_t block[HASH_SIZE], first = 1;
    bool made = hash_after(inner, wanted->info, (ace_bytes){&first, 1}, block) &&
                hash_after(outer, (ace_bytes){block, HASH_SIZE}, (ace_bytes){block, 0}, block);
    if (made && wanted->out.size > 0)
        memcpy(wanted->out.data, block, wanted->out.size);
    ace_port_wipe((ace_buffer){block, sizeof block});
    return made;
}

bool ace_port_expand_three(const uint8_t *prk, ace_expansion a, ace_expansion b, ace_expansion c)
{
    if (a.out.size > HASH_SIZE || b.out.size > HASH_SIZE || c.out.size > HASH_SIZE)
        return ace_port_expand(prk, a.info, a.out) && ace_port_expand(prk, b.info, b.out) &&
               ace_port_expand(prk, c.info, c.out);
    uint8_t pad[HASH_BLOCK] = {0};
    memcpy(pad, prk, ACE_PRK_SIZE);
    mbedtls_sha256_context inner, outer;
    mbedtls_sha256_init(&inner);
    mbedtls_sha256_init(&outer);
    bool made = start_keyed(&inner, pad, INNER_MASK) &&
                start_keyed(&outer, pad, INNER_MASK ^ OUTER_MASK) &&
                expand_keyed(&inner, &outer, &a) && expand_keyed(&inner, &outer, &b) &&
                expand_keyed(&inner, &outer, &c);
    mbedtls_sha256_free(&inner);
    mbedtls_sha256_free(&outer);
    ace_port_wipe((ace_buffer){pad, sizeof pad});
    return made;
}
#endif

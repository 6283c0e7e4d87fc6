/* SHA-256 and its HMAC, over several pieces. Mbed TLS's own HMAC would take memory from the heap. */
#ifndef ADAPTERS_MBEDTLS_DIGEST_H
#define ADAPTERS_MBEDTLS_DIGEST_H

#include "port.h"

#include <mbedtls/sha256.h>
#include <string.h>

#if MBEDTLS_VERSION_MAJOR == 2
#define SHA256_STEP(name) mbedtls_sha256_##name##_ret
#else
#define SHA256_STEP(name) mbedtls_sha256_##name
#endif

enum { HASH_SIZE = 32, HASH_BLOCK = 64, SCALAR_SIZE = 32 };
enum { INNER_MASK = 0x36, OUTER_MASK = 0x5c };

/* Hashes `first`, and then `count` more pieces. `digest` may be one of them. */
static inline bool hash_pieces(ace_bytes first, const ace_bytes *more, size_t count,
                               uint8_t *digest)
{
    mbedtls_sha256_context sha;
    mbedtls_sha256_init(&sha);
    bool made =
        SHA256_STEP(starts)(&sha, 0) == 0 && SHA256_STEP(update)(&sha, first.data, first.size) == 0;
    for (size_t i = 0; made && i < count; i++)
        made = SHA256_STEP(update)(&sha, more[i].data, more[i].size) == 0;
    made = made && SHA256_STEP(finish)(&sha, digest) == 0;
    mbedtls_sha256_free(&sha);
    return made;
}

static inline bool hash(ace_bytes prefix, ace_bytes payload, uint8_t *digest)
{
    return hash_pieces(prefix, &payload, 1, digest);
}

static inline ace_bytes masked(uint8_t *pad, uint8_t mask)
{
    for (int i = 0; i < HASH_BLOCK; i++)
        pad[i] ^= mask;
    return (ace_bytes){pad, HASH_BLOCK};
}

/* RFC 2104. `mac` may be one of the pieces. */
static inline bool hmac(ace_bytes key, const ace_bytes *pieces, size_t count, uint8_t *mac)
{
    uint8_t pad[HASH_BLOCK] = {0};
    bool made = key.size <= HASH_BLOCK || hash_pieces(key, NULL, 0, pad);
    /* An inlined memcpy leaves part of the key in a register, which Mbed TLS then puts on the stack. */
    const volatile uint8_t *bytes = key.data;
    for (uint32_t i = 0; key.size <= HASH_BLOCK && i < key.size; i++)
        pad[i] = bytes[i];
    made = made && hash_pieces(masked(pad, INNER_MASK), pieces, count, mac) &&
           hash(masked(pad, INNER_MASK ^ OUTER_MASK), (ace_bytes){mac, HASH_SIZE}, mac);
    ace_port_wipe((ace_buffer){pad, sizeof pad});
    return made;
}

#endif

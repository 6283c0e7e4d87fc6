#include "fuzz/support/port.h"

#include "adapters/host/bytes.h"
#include "fuzz/support/expect.h"

/* The linker's --wrap sends the core's calls here. */
bool seal(ace_aead aead, uint8_t *text, uint32_t size) __asm__("__wrap_ace_port_seal");
bool extract(ace_bytes salt, ace_key secret, uint8_t *prk) __asm__("__wrap_ace_port_extract");
bool expand(const uint8_t *prk, ace_bytes info, ace_buffer out) __asm__("__wrap_ace_port_expand");
bool real_extract(ace_bytes salt, ace_key secret, uint8_t *prk) __asm__("__real_ace_port_extract");
bool real_expand(const uint8_t *prk, ace_bytes info,
                 ace_buffer out) __asm__("__real_ace_port_expand");
bool expand_three(const uint8_t *prk, ace_expansion a, ace_expansion b,
                  ace_expansion c) __asm__("__wrap_ace_port_expand_three");
bool sha256(ace_bytes input, uint8_t *digest) __asm__("__wrap_ace_port_sha256");
bool real_sha256(ace_bytes input, uint8_t *digest) __asm__("__real_ace_port_sha256");
bool sign(ace_aead aead, ace_bytes payload, uint8_t *signature) __asm__("__wrap_ace_port_sign");
bool real_sign(ace_aead aead, ace_bytes payload,
               uint8_t *signature) __asm__("__real_ace_port_sign");

static uint64_t generator;
static uint32_t countdown;
static bool failed, hashing_fails;
static uint64_t nonces[4096];
static uint32_t nonce_count;

void reset_port(void)
{
    generator = 0;
    fail_port_call(0);
    nonce_count = 0;
}

void fail_port_call(uint32_t nth)
{
    countdown = nth;
    failed = false;
}

bool port_failed(void)
{
    return failed;
}

void fail_hashing(bool fails)
{
    hashing_fails = fails;
}

static bool works(void)
{
    bool fails = countdown > 0 && --countdown == 0;
    failed |= fails;
    return !fails;
}

/* FNV-1a. */
static uint64_t hash(uint64_t state, ace_bytes bytes)
{
    for (uint32_t i = 0; i < bytes.size; i++)
        state = (state ^ bytes.data[i]) * 0x100000001b3u;
    return state;
}

bool seal(ace_aead aead, uint8_t *text, uint32_t size)
{
    if (!works() || !seal_as_peer(aead, text, size))
        return false;
    uint64_t used = hash(hash(0xcbf29ce484222325u, aead.key.bytes), aead.nonce);
    for (uint32_t i = 0; i < nonce_count; i++)
        EXPECT("replay", nonces[i] != used);
    if (nonce_count < COUNT(nonces))
        nonces[nonce_count++] = used;
    return true;
}

bool sign(ace_aead aead, ace_bytes payload, uint8_t *signature)
{
    return works() && real_sign(aead, payload, signature);
}

bool extract(ace_bytes salt, ace_key secret, uint8_t *prk)
{
    return works() && real_extract(salt, secret, prk);
}

bool expand(const uint8_t *prk, ace_bytes info, ace_buffer out)
{
    return works() && real_expand(prk, info, out);
}

/* Each of the three may fail. */
bool expand_three(const uint8_t *prk, ace_expansion a, ace_expansion b, ace_expansion c)
{
    return expand(prk, a.info, a.out) && expand(prk, b.info, b.out) && expand(prk, c.info, c.out);
}

bool sha256(ace_bytes input, uint8_t *digest)
{
    return !hashing_fails && real_sha256(input, digest);
}

bool ace_port_random(ace_buffer out)
{
    for (uint32_t i = 0; i < out.size; i++) {
        generator = generator * 6364136223846793005u + 1442695040888963407u;
        out.data[i] = (uint8_t)(generator >> 56);
    }
    return works();
}

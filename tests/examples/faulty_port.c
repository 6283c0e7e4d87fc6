/* The self-test over a port with one fault, which the argument names. The linker puts these
 * functions in front of the real ones. */
#include "selftest.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define WRAPPED(result, name, parameters)                                                          \
    result real_##name parameters __asm__("__real_ace_port_" #name);                               \
    result faulty_##name parameters __asm__("__wrap_ace_port_" #name);                             \
    result faulty_##name parameters

static const char *fault;

static bool has(const char *name)
{
    return strcmp(fault, name) == 0;
}

WRAPPED(bool, seal, (ace_aead aead, uint8_t *text, uint32_t size))
{
    if (has("no-gcm") && aead.alg <= ACE_A256GCM)
        return false;
    bool sealed = real_seal(aead, text, size);
    if (sealed && has("overrun"))
        text[size + aead.tag_size] = 0;
    return sealed || (has("any-nonce") && aead.nonce.size == 12);
}

WRAPPED(bool, open, (ace_aead aead, ace_bytes sealed, uint8_t *plain))
{
    if (has("no-gcm") && aead.alg <= ACE_A256GCM)
        return false;
    return real_open(aead, sealed, plain) || has("any-tag");
}

WRAPPED(bool, verify, (ace_aead aead, ace_bytes payload, ace_bytes proof))
{
    if (has("short-mac") && aead.alg == ACE_HMAC_256_256 && proof.size >= 8) {
        aead.alg = ACE_HMAC_256_64;
        proof.size = 8;
    }
    return real_verify(aead, payload, proof);
}

WRAPPED(bool, sign, (ace_aead aead, ace_bytes payload, uint8_t *signature))
{
    aead.aad.size -= has("signs-less") && aead.aad.size > 0;
    bool made = real_sign(aead, payload, signature);
    if (made && has("high-s"))
        signature[32] |= 0x80;
    return made;
}

WRAPPED(bool, extract, (ace_bytes salt, ace_key secret, uint8_t *prk))
{
    if (has("cut-salt") && salt.size > 64)
        salt.size = 64;
    return real_extract(salt, secret, prk);
}

WRAPPED(bool, random, (ace_buffer out))
{
    if (has("short-random") && out.size > 256)
        out.size = 256;
    return real_random(out);
}

WRAPPED(void, wipe, (ace_buffer secret))
{
    secret.size -= has("short-wipe") && secret.size > 0;
    real_wipe(secret);
}

static void report(const char *subject, const char *expected, uint32_t line)
{
    (void)line;
    printf("%s: %s\n", subject, expected);
}

int main(int count, char **arguments)
{
    if (count != 3)
        return 2;
    fault = arguments[1];
    uint32_t lacks = (uint32_t)strtoul(arguments[2], NULL, 10);
    return ace_selftest_run((ace_selftest){.lacks = lacks, .report = report}) > 0;
}

/* The classic port builds CCM, GCM and HKDF on the bare primitives. This compares them with Mbed TLS's own
 * at every small size and at the limits, and counts the port's allocations. */
#include "acecore.h"

#include <mbedtls/cipher.h>
#include <mbedtls/hkdf.h>
#include <stdio.h>
#include <string.h>

enum {
    ROOM = 0x10000 + 64,
    SMALL = 50,
    MOST_TEXT = 0xffff,
    MOST_AAD = 0xfeff,
    MOST_KEY = 255 * 32
};

typedef struct {
    int32_t alg;
    mbedtls_cipher_type_t type;
    uint32_t key, nonce, tag;
} mode;

static const mode MODES[] = {{ACE_AES_CCM_16_64_128, MBEDTLS_CIPHER_AES_128_CCM, 16, 13, 8},
                             {ACE_AES_CCM_16_128_128, MBEDTLS_CIPHER_AES_128_CCM, 16, 13, 16},
                             {ACE_AES_CCM_16_128_256, MBEDTLS_CIPHER_AES_256_CCM, 32, 13, 16},
                             {ACE_A128GCM, MBEDTLS_CIPHER_AES_128_GCM, 16, 12, 16},
                             {ACE_A192GCM, MBEDTLS_CIPHER_AES_192_GCM, 24, 12, 16},
                             {ACE_A256GCM, MBEDTLS_CIPHER_AES_256_GCM, 32, 12, 16}};

static uint8_t noise[2 * ROOM], ours[ROOM], theirs[ROOM], plain[ROOM];
static unsigned by_port, by_library, failures, comparisons, *allocations = &by_port;

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
void __sanitizer_malloc_hook(const volatile void *memory, size_t size)
{
    (void)memory, (void)size;
    ++*allocations;
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

static void expect(bool holds, const char *what, uint32_t a, uint32_t b)
{
    comparisons++;
    if (!holds && failures++ < 10)
        printf("%s differs at %u and %u\n", what, a, b);
}

static bool library_seals(mode m, ace_aead aead, uint32_t size)
{
    mbedtls_cipher_context_t c;
    size_t written;
    allocations = &by_library;
    mbedtls_cipher_init(&c);
    bool sealed =
        mbedtls_cipher_setup(&c, mbedtls_cipher_info_from_type(m.type)) == 0 &&
        mbedtls_cipher_setkey(&c, aead.key.bytes.data, 8 * (int)m.key, MBEDTLS_ENCRYPT) == 0 &&
        mbedtls_cipher_auth_encrypt_ext(&c, aead.nonce.data, m.nonce, aead.aad.data, aead.aad.size,
                                        noise, size, theirs, ROOM, &written, m.tag) == 0;
    mbedtls_cipher_free(&c);
    allocations = &by_port;
    return sealed;
}

static void compare_cipher(mode m, uint32_t size, uint32_t aad)
{
    const uint8_t *varied = noise + 100 + size % 997 + 7 * (size_t)(aad % 997);
    ace_aead aead = {
        m.alg, {.bytes = {varied, m.key}}, {varied + 32, m.nonce}, {varied + 64, aad}, m.tag};
    ace_bytes sealed = {ours, size + m.tag};
    memcpy(ours, noise, size);
    bool possible = library_seals(m, aead, size);
    expect(ace_port_seal(aead, ours, size) == possible, "what can be sealed", size, aad);
    if (!possible)
        return;
    expect(memcmp(ours, theirs, sealed.size) == 0, "a ciphertext", size, aad);
    expect(ace_port_open(aead, sealed, plain) && memcmp(plain, noise, size) == 0, "a plaintext",
           size, aad);
    ours[sealed.size - 1] ^= 1;
    expect(!ace_port_open(aead, sealed, plain) && (size == 0 || (plain[0] | plain[size - 1]) == 0),
           "a refusal", size, aad);
}

static void compare_hkdf(uint32_t salt, uint32_t size)
{
    uint8_t prk[ACE_PRK_SIZE];
    allocations = &by_library;
    bool possible = mbedtls_hkdf(mbedtls_md_info_from_type(MBEDTLS_MD_SHA256), noise, salt,
                                 noise + 200, 1 + salt, noise + 400, salt, theirs, size) == 0;
    allocations = &by_port;
    bool made = ace_port_extract((ace_bytes){noise, salt},
                                 (ace_key){.bytes = {noise + 200, 1 + salt}}, prk) &&
                ace_port_expand(prk, (ace_bytes){noise + 400, salt}, (ace_buffer){ours, size});
    expect(made == possible && (!made || memcmp(ours, theirs, size) == 0), "HKDF", salt, size);
}

static void compare_mac(uint32_t key)
{
    allocations = &by_library;
    mbedtls_md_hmac(mbedtls_md_info_from_type(MBEDTLS_MD_SHA256), noise, key, noise, 99, theirs);
    allocations = &by_port;
    ace_aead aead = {.alg = ACE_HMAC_256_256, .key.bytes = {noise, key}, .aad = {noise, 9}};
    expect(ace_port_verify(aead, (ace_bytes){noise + 9, 90}, (ace_bytes){theirs, 32}) ==
               (key >= 32),
           "a MAC", key, 0);
}

int main(void)
{
    for (uint32_t i = 0, state = 1; i < sizeof noise; i++)
        noise[i] = (uint8_t)((state = state * 1664525 + 1013904223) >> 24);
    by_port = 0;
    for (const mode *m = MODES; m < MODES + sizeof MODES / sizeof *MODES; m++) {
        for (uint32_t i = 0; i < SMALL * SMALL; i++)
            compare_cipher(*m, i / SMALL, i % SMALL);
        compare_cipher(*m, MOST_TEXT, MOST_AAD);
        compare_cipher(*m, MOST_TEXT + 1, 0);
        compare_cipher(*m, 0, MOST_AAD + 1);
    }
    for (uint32_t i = 0; i < 140; i++) {
        compare_hkdf(i, 1 + i);
        compare_mac(i);
    }
    compare_hkdf(8, MOST_KEY);
    compare_hkdf(8, MOST_KEY + 1);
    expect(ace_port_sha256((ace_bytes){noise, 200}, ours), "SHA-256", 0, 0);
    printf("%u of %u differ; %u allocations by the port, %u by the library\n", failures,
           comparisons, by_port, by_library);
}

/* The PSA port under four threads, from its first call on. */
#include "selftest.h"

#include <pthread.h>
#include <string.h>

enum { THREADS = 4, ROUNDS = 5000, SIZE = 32, TAG = 8 };

static bool round_trip(void)
{
    uint8_t secret[SIZE], prk[ACE_PRK_SIZE], key[16], text[SIZE + TAG], plain[SIZE];
    ace_aead aead = {
        ACE_AES_CCM_16_64_128, {.bytes = {key, sizeof key}}, {secret, ACE_AEAD_NONCE}, {0}, TAG};
    if (!ace_port_random((ace_buffer){secret, SIZE}))
        return false;
    memcpy(text, secret, SIZE);
    return ace_port_extract((ace_bytes){0}, (ace_key){.bytes = {secret, SIZE}}, prk) &&
           ace_port_expand(prk, (ace_bytes){0}, (ace_buffer){key, sizeof key}) &&
           ace_port_seal(aead, text, SIZE) &&
           ace_port_open(aead, (ace_bytes){text, sizeof text}, plain) &&
           memcmp(plain, secret, SIZE) == 0;
}

static void *work(void *passed)
{
    bool ok = true;
    for (int i = 0; ok && i < ROUNDS; i++)
        ok = round_trip();
    *(bool *)passed = ok && ace_selftest_run((ace_selftest){.has_ccm_128_128 = true}) == 0;
    return NULL;
}

int main(void)
{
    pthread_t threads[THREADS];
    bool passed[THREADS] = {0}, all = true;
    for (int i = 0; i < THREADS; i++) {
        if (pthread_create(&threads[i], NULL, work, &passed[i]) != 0)
            return 2;
    }
    for (int i = 0; i < THREADS; i++)
        all = pthread_join(threads[i], NULL) == 0 && passed[i] && all;
    return all ? 0 : 1;
}

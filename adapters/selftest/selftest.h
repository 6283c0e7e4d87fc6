/* Known answers and refusals for any crypto port. It is freestanding C99, with no heap and no I/O,
 * so it runs on the device itself. It cannot see timing, or judge a random generator. */
#ifndef ADAPTERS_SELFTEST_SELFTEST_H
#define ADAPTERS_SELFTEST_SELFTEST_H

#if __has_include(<acecore/port.h>)
#include <acecore/port.h>
#else
#include "acecore.h"
#endif

/* What a port may leave out. It must then refuse it. */
enum {
    ACE_SELFTEST_CCM_256 = 1,
    ACE_SELFTEST_GCM = 2,
    ACE_SELFTEST_HMAC = 4,
    ACE_SELFTEST_ES256 = 8, /* verifying */
    ACE_SELFTEST_SIGN = 16,
    ACE_SELFTEST_SHA256 = 32
};

/* Stands for an algorithm where a key is a secret for ace_port_extract. */
#define ACE_SELFTEST_HKDF (-10)

typedef struct {
    uint32_t lacks; /* a sum of the above */
    /* If set, hears of each failure, with its line in selftest.c. */
    void (*report)(const char *subject, const char *expected, uint32_t line);
    /* If set, gives a handle for a key, and every key is tested that way too. An ES256 key is a
     * private one if it has 32 bytes. Only the latest handle is used. */
    uint32_t (*hold)(int32_t alg, ace_bytes key);
    bool has_ccm_128_128; /* AES-CCM-16-128-128 is tested only on request */
} ace_selftest;

/* Returns the number of failures. */
uint32_t ace_selftest_run(ace_selftest setup);

#endif

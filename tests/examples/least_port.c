/* The self-test on the Cortex-M4, where Mbed TLS has only AES and SHA-256. */
#include "selftest.h"

int main(void)
{
    return ace_selftest_run(
               (ace_selftest){.lacks = ACE_SELFTEST_GCM | ACE_SELFTEST_ES256 | ACE_SELFTEST_SIGN,
                              .has_ccm_128_128 = true}) != 0;
}

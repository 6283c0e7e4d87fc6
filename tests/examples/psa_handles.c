/* The self-test over the PSA port, with each key behind a handle that has the guide's policy. */
#include "selftest.h"

#include <psa/crypto.h>
#include <stdio.h>

static psa_key_attributes_t policy(psa_key_type_t type, psa_key_usage_t usage, psa_algorithm_t alg)
{
    psa_key_attributes_t attributes = psa_key_attributes_init();
    psa_set_key_type(&attributes, type);
    psa_set_key_usage_flags(&attributes, usage);
    psa_set_key_algorithm(&attributes, alg);
    return attributes;
}

static psa_key_attributes_t policy_for(int32_t alg, bool is_private)
{
    psa_key_usage_t both_ways = PSA_KEY_USAGE_ENCRYPT | PSA_KEY_USAGE_DECRYPT;
    psa_algorithm_t hmac = PSA_ALG_HMAC(PSA_ALG_SHA_256), ecdsa = PSA_ALG_ECDSA(PSA_ALG_SHA_256);
    switch (alg) {
    case ACE_AES_CCM_16_64_128:
        return policy(PSA_KEY_TYPE_AES, both_ways, PSA_ALG_AEAD_WITH_SHORTENED_TAG(PSA_ALG_CCM, 8));
    case ACE_AES_CCM_16_128_128:
    case ACE_AES_CCM_16_128_256:
        return policy(PSA_KEY_TYPE_AES, both_ways, PSA_ALG_CCM);
    case ACE_HMAC_256_64:
        return policy(PSA_KEY_TYPE_HMAC, PSA_KEY_USAGE_VERIFY_MESSAGE,
                      PSA_ALG_TRUNCATED_MAC(hmac, 8));
    case ACE_HMAC_256_256:
        return policy(PSA_KEY_TYPE_HMAC, PSA_KEY_USAGE_VERIFY_MESSAGE, hmac);
    case ACE_ES256:
        return is_private ? policy(PSA_KEY_TYPE_ECC_KEY_PAIR(PSA_ECC_FAMILY_SECP_R1),
                                   PSA_KEY_USAGE_SIGN_HASH, ecdsa)
                          : policy(PSA_KEY_TYPE_ECC_PUBLIC_KEY(PSA_ECC_FAMILY_SECP_R1),
                                   PSA_KEY_USAGE_VERIFY_HASH, ecdsa);
    case ACE_SELFTEST_HKDF:
#ifdef PSA_ALG_HKDF_EXTRACT
        return policy(PSA_KEY_TYPE_DERIVE, PSA_KEY_USAGE_DERIVE,
                      PSA_ALG_HKDF_EXTRACT(PSA_ALG_SHA_256));
#else
        return policy(PSA_KEY_TYPE_DERIVE, PSA_KEY_USAGE_EXPORT, PSA_ALG_NONE);
#endif
    default:
        return policy(PSA_KEY_TYPE_AES, both_ways, PSA_ALG_GCM);
    }
}

static psa_key_id_t held;
static unsigned handles;

static uint32_t hold(int32_t alg, ace_bytes key)
{
    psa_key_attributes_t attributes = policy_for(alg, key.size == 32);
    psa_destroy_key(held);
    handles += psa_import_key(&attributes, key.data, key.size, &held) == PSA_SUCCESS;
    return held;
}

static void report(const char *subject, const char *expected, uint32_t line)
{
    printf("selftest.c:%u: %s: %s\n", line, subject, expected);
}

int main(void)
{
    uint32_t failures =
        ace_selftest_run((ace_selftest){.report = report, .has_ccm_128_128 = true, .hold = hold});
    psa_destroy_key(held);
    mbedtls_psa_stats_t stats;
    mbedtls_psa_get_stats(&stats);
    /* The first field counts the volatile keys; its name differs between versions. */
    printf("%u handles, %zu keys left\n", handles, *(size_t *)&stats);
    return failures > 0;
}

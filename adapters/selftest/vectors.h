/* The self-test's known answers, in hex. Include selftest.h first. */
#ifndef ADAPTERS_SELFTEST_VECTORS_H
#define ADAPTERS_SELFTEST_VECTORS_H

#define OSCORE_KEY "f0910ed7295e6ad4b54fc793154302ff"
#define OSCORE_NONCE "4622d4dd6d944168eefb549868"
#define OSCORE_INPUTS OSCORE_NONCE, "8368456e63727970743040488501810a40411440", "01b3747631"
#define GCM_KEY "feffe9928665731c6d6a8f9467308308"
#define GCM_INPUTS                                                                                 \
    "cafebabefacedbaddecaf888", "feedfacedeadbeeffeedfacedeadbeefabaddad2",                        \
        "d9313225f88406e5a55909c5aff5269a86a7a9531534f7da2e4c303d8a318a72"                         \
        "1c3c0c95956809532fcf0e2449a6b525b16aedf5aa0de657ba637b39"

typedef struct {
    const char *name;
    uint32_t part;
    int32_t alg;
    const char *key, *nonce, *aad, *plain, *sealed;
} cipher_vector;

static const cipher_vector CIPHERS[] = {
    /* RFC 8613 appendix C.4. The next three were computed with OpenSSL. */
    {"AES-CCM-16-64-128", 0, ACE_AES_CCM_16_64_128, OSCORE_KEY, OSCORE_INPUTS,
     "612f1092f1776f1c1668b3825e"},
    {"AES-CCM-16-64-128 of nothing", 0, ACE_AES_CCM_16_64_128, OSCORE_KEY, OSCORE_NONCE, "", "",
     "c70f482d1f88271f"},
    {"AES-CCM-16-128-128", 0, ACE_AES_CCM_16_128_128, OSCORE_KEY, OSCORE_INPUTS,
     "612f1092f1bb1147cdebc9a4e8d7b8ffaec557c634"},
    {"AES-CCM-16-128-256", ACE_SELFTEST_CCM_256, ACE_AES_CCM_16_128_256, GCM_KEY GCM_KEY,
     OSCORE_INPUTS, "f1985a73f7f1bab26fe637049dfcb7496c29775683"},
    /* Test cases 4, 10 and 16 of McGrew and Viega, "The Galois/Counter Mode of Operation". */
    {"A128GCM", ACE_SELFTEST_GCM, ACE_A128GCM, GCM_KEY, GCM_INPUTS,
     "42831ec2217774244b7221b784d0d49ce3aa212f2c02a4e035c17e2329aca12e"
     "21d514b25466931c7d8f6a5aac84aa051ba30b396a0aac973d58e091"
     "5bc94fbc3221a5db94fae95ae7121a47"},
    {"A192GCM", ACE_SELFTEST_GCM, ACE_A192GCM, GCM_KEY "feffe9928665731c", GCM_INPUTS,
     "3980ca0b3c00e841eb06fac4872a2757859e1ceaa6efd984628593b40ca1e19c"
     "7d773d00c144c525ac619d18c84a3f4718e2448b2fe324d9ccda2710"
     "2519498e80f1478f37ba55bd6d27618c"},
    {"A256GCM", ACE_SELFTEST_GCM, ACE_A256GCM, GCM_KEY GCM_KEY, GCM_INPUTS,
     "522dc1f099567d07f47f37a32a84427d643a8cdcbfe5c0c97598a2bd2555d1aa"
     "8cb08e48590dbb3da7b08b1056828838c5f61e6393ba7a0abcc9f662"
     "76fc6ece0f4e1768cddf8853bb2d551b"},
};

/* RFC 6979 appendix A.2.5, for SHA-256. The s of "sample" is in the upper half. */
#define P256_D "c9afa9d845ba75166b5c215767b1d6934e50c3db36e89b127b8a622b120f6721"
#define P256_X "60fed4ba255a9d31c961eb74c6356d68c049b8923b61fa6ce669622e60f29fb6"
#define P256_Y "7903fe1008b8bc99a41ae9e95628bc64f2f1b20c2d7e9f5177a3c294d4462299"
#define P256_R "efd48b2aacb6a8fd1140dd9cd45e81d69d2c877b56aaf991c34d0ea84eaf3716"
#define P256_S "f7cb1c942d657c41d436c7a1b6e29f65f3e900dbb9aff4064dc4ab2f843acda8"
#define P256_ORDER "ffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551"
#define P256_HALF_ORDER "7fffffff800000007fffffffffffffffde737d56d38bcf4279dce5617e3192a8"
#define ZEROS "0000000000000000000000000000000000000000000000000000000000000000"

/* RFC 4231 section 4.7. */
#define AA "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa"
#define LONG_INPUTS                                                                                \
    AA AA AA AA "aaaaaa", ACE_LITERAL("Test Using Larger Than Block-Size Key"),                    \
        ACE_LITERAL(" - Hash Key First")

/* RFC 4231 section 4.2. HMAC pads a key with zeros, so its 20 bytes may stand as 32. */
#define PADDED_KEY "0b0b0b0b0b0b0b0b0b0b0b0b0b0b0b0b0b0b0b0b000000000000000000000000"

typedef struct {
    const char *name;
    uint32_t part;
    int32_t alg;
    const char *key;
    ace_bytes aad, payload;
    const char *proof;
} proof_vector;

enum { PADDED_MAC, SIGNATURE };

static const proof_vector PROOFS[] = {
    [PADDED_MAC] = {"HMAC 256/64", ACE_SELFTEST_HMAC, ACE_HMAC_256_64, PADDED_KEY,
                    ACE_LITERAL("Hi "), ACE_LITERAL("There"), "b0344c61d8db3853"},
    [SIGNATURE] = {"ES256", ACE_SELFTEST_ES256, ACE_ES256, "04" P256_X P256_Y, ACE_LITERAL("sam"),
                   ACE_LITERAL("ple"), P256_R P256_S},
    {"HMAC 256/256", ACE_SELFTEST_HMAC, ACE_HMAC_256_256, LONG_INPUTS,
     "60e431591ee0b67f0d8a26aacbf5b77f8e0bc6213728c5140546040f0ee37f54"},
};

static const char *const BAD_POINTS[] = {"04" P256_Y P256_X, "04" ZEROS ZEROS,   "00",
                                         "03" P256_X,        "07" P256_X P256_Y, P256_X P256_Y};
static const char *const BAD_SCALARS[] = {ZEROS, P256_ORDER, "01", "00" P256_D};

#define HKDF_SECRET "0b0b0b0b0b0b0b0b0b0b0b0b0b0b0b0b0b0b0b0b0b0b"

typedef struct {
    const char *name, *secret, *salt, *info, *prk, *output;
} derivation_vector;

/* RFC 5869 appendices A.1 and A.3. The last, computed with OpenSSL, has a salt longer than a hash
 * block, as a Master Salt can be. */
static const derivation_vector DERIVATIONS[] = {
    {"HKDF", HKDF_SECRET, "000102030405060708090a0b0c", "f0f1f2f3f4f5f6f7f8f9",
     "077709362c2e32df0ddc3f0dc47bba6390b6c73bb50f9c3122ec844ad7c2b3e5",
     "3cb25f25faacd57a90434f64d0362f2a2d2d0a90cf1a5a4c5db02d56ecc4c5bf34007208d5b887185865"},
    {"HKDF with no salt", HKDF_SECRET, "", "",
     "19ef24a32c717b167f33a91d6f648bdf96596776afdb6377ac434c1c293ccb04",
     "8da4e775a563c18f715f802a063c5a31b8a11f5c5ee1879ec3454e5f3c738d2d9d201395faa4b61a96c8"},
    {"HKDF with a long salt", HKDF_SECRET, AA AA AA, "f0",
     "eb9c58716de6305e8d1b878c76d223b326105c5e5b2bd77a57d47fbe8092ce17",
     "484ff10b22d8f102b3aaffd0b2"},
};

/* FIPS 180-2 appendix B.1. */
#define SHA256_OF_ABC "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"

#endif

#include <acecore/port.h>
#include <string.h>

#include "support.h"

/* Test cases 4, 10 and 16 of McGrew and Viega, "The Galois/Counter Mode of Operation". */
#define KEY "feffe9928665731c6d6a8f9467308308"
#define PLAIN                                                                                      \
    "d9313225f88406e5a55909c5aff5269a86a7a9531534f7da2e4c303d8a318a72"                             \
    "1c3c0c95956809532fcf0e2449a6b525b16aedf5aa0de657ba637b39"

enum { PLAIN_SIZE = 60, SEALED_SIZE = PLAIN_SIZE + 16 };

static const struct {
    int32_t alg;
    uint32_t key_size;
    const char *sealed;
} CASES[] = {
    {ACE_A128GCM, 16,
     "42831ec2217774244b7221b784d0d49ce3aa212f2c02a4e035c17e2329aca12e"
     "21d514b25466931c7d8f6a5aac84aa051ba30b396a0aac973d58e091"
     "5bc94fbc3221a5db94fae95ae7121a47"},
    {ACE_A192GCM, 24,
     "3980ca0b3c00e841eb06fac4872a2757859e1ceaa6efd984628593b40ca1e19c"
     "7d773d00c144c525ac619d18c84a3f4718e2448b2fe324d9ccda2710"
     "2519498e80f1478f37ba55bd6d27618c"},
    {ACE_A256GCM, 32,
     "522dc1f099567d07f47f37a32a84427d643a8cdcbfe5c0c97598a2bd2555d1aa"
     "8cb08e48590dbb3da7b08b1056828838c5f61e6393ba7a0abcc9f662"
     "76fc6ece0f4e1768cddf8853bb2d551b"},
};

static ace_aead example(int index)
{
    return (ace_aead){.alg = CASES[index].alg,
                      .key.bytes = {hex(KEY KEY).data, CASES[index].key_size},
                      .nonce = hex("cafebabefacedbaddecaf888"),
                      .aad = hex("feedfacedeadbeeffeedfacedeadbeefabaddad2"),
                      .tag_size = 16};
}

START_TEST(seals_and_opens_the_examples)
{
    uint8_t text[SEALED_SIZE], plain[PLAIN_SIZE];
    memcpy(text, hex(PLAIN).data, PLAIN_SIZE);
    ck_assert(ace_port_seal(example(_i), text, PLAIN_SIZE));
    assert_bytes(BYTES_OF(text), hex(CASES[_i].sealed));
    ck_assert(ace_port_open(example(_i), BYTES_OF(text), plain));
    assert_bytes(BYTES_OF(plain), hex(PLAIN));
}
END_TEST

START_TEST(refuses_any_change)
{
    ace_aead aead = example(_i);
    uint8_t sealed[SEALED_SIZE], plain[PLAIN_SIZE];
    memcpy(sealed, hex(CASES[_i].sealed).data, sizeof sealed);
    for (size_t i = 0; i < sizeof sealed; i++) {
        sealed[i] ^= 1;
        ck_assert(!ace_port_open(aead, BYTES_OF(sealed), plain));
        sealed[i] ^= 1;
    }
    ck_assert(!ace_port_open(aead, (ace_bytes){sealed, 15}, plain));
    aead.aad.size--;
    ck_assert(!ace_port_open(aead, BYTES_OF(sealed), plain));
}
END_TEST

/* Mbed TLS itself would take each of these. */
START_TEST(refuses_sizes_that_are_not_the_algorithms)
{
    ace_aead bad[] = {example(_i), example(_i), example(_i)};
    bad[0].alg = CASES[(_i + 1) % COUNT(CASES)].alg;
    bad[1].nonce = hex("cafebabefacedbaddecaf88800");
    bad[2].tag_size = 8;
    for (size_t i = 0; i < COUNT(bad); i++) {
        uint8_t text[SEALED_SIZE] = {0};
        ace_bytes sealed = {hex(CASES[_i].sealed).data, PLAIN_SIZE + bad[i].tag_size};
        ck_assert(!ace_port_seal(bad[i], text, PLAIN_SIZE));
        ck_assert(!ace_port_open(bad[i], sealed, text));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, seals_and_opens_the_examples, 0, COUNT(CASES));
    tcase_add_loop_test(tests, refuses_any_change, 0, COUNT(CASES));
    tcase_add_loop_test(tests, refuses_sizes_that_are_not_the_algorithms, 0, COUNT(CASES));
}

#include <acecore/port.h>
#include <string.h>

#include "support.h"

/* RFC 4231 section 4.7, whose key is 131 bytes of 0xaa. */
#define MAC_START "60e431591ee0b67f"
#define MAC MAC_START "0d8a26aacbf5b77f8e0bc6213728c5140546040f0ee37f54"

/* RFC 6979 appendix A.2.5, for SHA-256 and the message "sample". */
#define X "60fed4ba255a9d31c961eb74c6356d68c049b8923b61fa6ce669622e60f29fb6"
#define Y "7903fe1008b8bc99a41ae9e95628bc64f2f1b20c2d7e9f5177a3c294d4462299"
#define R "efd48b2aacb6a8fd1140dd9cd45e81d69d2c877b56aaf991c34d0ea84eaf3716"
#define S "f7cb1c942d657c41d436c7a1b6e29f65f3e900dbb9aff4064dc4ab2f843acda8"
#define ZERO "0000000000000000000000000000000000000000000000000000000000000000"

enum { SHORT_MAC, FULL_MAC, SIGNATURE, EXAMPLES };

typedef struct {
    ace_aead aead;
    ace_bytes payload, proof;
} claim;

static claim example(int kind)
{
    static uint8_t key[131];
    memset(key, 0xaa, sizeof key);
    if (kind == SIGNATURE)
        return (claim){{.alg = ACE_ES256, .key.bytes = hex("04" X Y), .aad = text_bytes("sam")},
                       text_bytes("ple"),
                       hex(R S)};
    return (claim){{.alg = kind == SHORT_MAC ? ACE_HMAC_256_64 : ACE_HMAC_256_256,
                    .key.bytes = BYTES_OF(key),
                    .aad = text_bytes("Test Using Larger Than Block-Size Key")},
                   text_bytes(" - Hash Key First"),
                   hex(kind == SHORT_MAC ? MAC_START : MAC)};
}

static bool verifies(claim given)
{
    return ace_port_verify(given.aead, given.payload, given.proof);
}

START_TEST(verifies_the_examples)
{
    ck_assert(verifies(example(_i)));
}
END_TEST

START_TEST(refuses_any_changed_byte_of_the_proof)
{
    claim changed = example(_i);
    uint8_t proof[64];
    memcpy(proof, changed.proof.data, changed.proof.size);
    changed.proof.data = proof;
    for (size_t i = 0; i < changed.proof.size; i++) {
        proof[i] ^= 1;
        ck_assert(!verifies(changed));
        proof[i] ^= 1;
    }
}
END_TEST

START_TEST(refuses_other_inputs)
{
    claim bad[7];
    for (size_t i = 0; i < COUNT(bad); i++)
        bad[i] = example(_i);
    bad[0].aead.aad.size--;
    bad[1].payload.size--;
    bad[2].proof.size--;
    bad[3].proof.size++;
    bad[4].proof.size = 0;
    bad[5].aead.key = (ace_key){.handle = 1};
    bad[6].aead.alg = example((_i + 1) % EXAMPLES).aead.alg;
    for (size_t i = 0; i < COUNT(bad); i++)
        ck_assert_msg(!verifies(bad[i]), "case %zu", i);
}
END_TEST

/* RFC 4231 section 4.2. HMAC pads a key with zeros, so only the size differs here. */
START_TEST(wants_an_hmac_key_of_32_bytes)
{
    uint8_t key[32] = {0};
    memset(key, 0x0b, 20);
    claim given = {{.alg = ACE_HMAC_256_64, .key.bytes = BYTES_OF(key)},
                   text_bytes("Hi There"),
                   hex("b0344c61d8db3853")};
    ck_assert(verifies(given));
    given.aead.key.bytes.size--;
    ck_assert(!verifies(given));
}
END_TEST

START_TEST(refuses_bad_points_and_scalars)
{
    static const char *const points[] = {"04" Y X, "04" ZERO ZERO, "00", "03" X, "07" X Y, X Y};
    claim given = example(SIGNATURE);
    for (size_t i = 0; i < COUNT(points); i++) {
        given.aead.key.bytes = hex(points[i]);
        ck_assert_msg(!verifies(given), "%s", points[i]);
    }
    given = example(SIGNATURE);
    given.proof = hex(ZERO ZERO);
    ck_assert(!verifies(given));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, verifies_the_examples, 0, EXAMPLES);
    tcase_add_loop_test(tests, refuses_any_changed_byte_of_the_proof, 0, EXAMPLES);
    tcase_add_loop_test(tests, refuses_other_inputs, 0, EXAMPLES);
    tcase_add_test(tests, wants_an_hmac_key_of_32_bytes);
    tcase_add_test(tests, refuses_bad_points_and_scalars);
}

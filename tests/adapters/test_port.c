#include <acecore/port.h>
#include <string.h>

#include "support.h"

/* The request of RFC 8613 Appendix C.4. */
#define PLAIN "01b3747631"
#define SEALED "612f1092f1776f1c1668b3825e"

static ace_aead example(void)
{
    return (ace_aead){.alg = ACE_AES_CCM_16_64_128,
                      .key.bytes = hex("f0910ed7295e6ad4b54fc793154302ff"),
                      .nonce = hex("4622d4dd6d944168eefb549868"),
                      .aad = hex("8368456e63727970743040488501810a40411440"),
                      .tag_size = 8};
}

START_TEST(seals_and_opens_the_example)
{
    uint8_t text[13], plain[5];
    memcpy(text, hex(PLAIN).data, sizeof plain);
    ck_assert(ace_port_seal(example(), text, sizeof plain));
    assert_bytes(BYTES_OF(text), hex(SEALED));
    ck_assert(ace_port_open(example(), hex(SEALED), plain));
    assert_bytes(BYTES_OF(plain), hex(PLAIN));
}
END_TEST

START_TEST(refuses_any_changed_byte)
{
    uint8_t sealed[13], plain[5];
    memcpy(sealed, hex(SEALED).data, sizeof sealed);
    sealed[_i] ^= 1;
    ck_assert(!ace_port_open(example(), BYTES_OF(sealed), plain));
}
END_TEST

START_TEST(refuses_what_is_not_the_algorithms)
{
    static const uint8_t long_key[32] = {1};
    ace_aead bad[] = {example(), example(), example(), example(), example(), example()};
    bad[0].key.bytes = BYTES_OF(long_key);
    bad[1].key = (ace_key){.handle = 1};
    bad[2].nonce.size = 12;
    bad[3].tag_size = 4;
    bad[4].alg = ACE_AES_CCM_16_128_256;
    bad[5].alg = 0;
    for (size_t i = 0; i < COUNT(bad); i++) {
        uint8_t text[32] = {0};
        ck_assert(!ace_port_seal(bad[i], text, 5));
        ck_assert(!ace_port_open(bad[i], hex(SEALED), text));
    }
}
END_TEST

/* The Sender Key of RFC 8613 Appendix C.1.1. */
START_TEST(derives_the_example_key)
{
    uint8_t prk[ACE_PRK_SIZE], key[16];
    ace_key secret = {.bytes = hex("0102030405060708090a0b0c0d0e0f10")};
    ck_assert(ace_port_extract(hex("9e7ca92223786340"), secret, prk));
    ck_assert(ace_port_expand(prk, hex("8540f60a634b657910"), BUFFER_OF(key)));
    assert_bytes(BYTES_OF(key), example().key.bytes);
    ck_assert(!ace_port_extract(hex(""), (ace_key){.handle = 1}, prk));
}
END_TEST

START_TEST(fills_and_wipes_a_long_buffer)
{
    static const uint8_t zeros[16];
    uint8_t blocks[40][16] = {0};
    ck_assert(ace_port_random(BUFFER_OF(blocks)));
    for (size_t i = 0; i < COUNT(blocks); i++)
        ck_assert_mem_ne(blocks[i], zeros, sizeof zeros);
    ace_port_wipe(BUFFER_OF(blocks));
    for (size_t i = 0; i < COUNT(blocks); i++)
        ck_assert_mem_eq(blocks[i], zeros, sizeof zeros);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, seals_and_opens_the_example);
    tcase_add_loop_test(tests, refuses_any_changed_byte, 0, 13);
    tcase_add_test(tests, refuses_what_is_not_the_algorithms);
    tcase_add_test(tests, derives_the_example_key);
    tcase_add_test(tests, fills_and_wipes_a_long_buffer);
}

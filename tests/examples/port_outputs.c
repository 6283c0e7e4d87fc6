/* Prints what a port makes of fixed inputs of many sizes, so that two ports can be compared. */
#include "acecore.h"

#include <stdio.h>
#include <string.h>

enum { ROOM = 0x10000 + 32, SIZES = 70, SIGNATURES = 40, MOST_TEXT = 0xffff, MOST_KEY = 255 * 32 };

static const struct {
    int32_t alg;
    uint32_t key, nonce, tag;
} MODES[] = {{ACE_AES_CCM_16_64_128, 16, 13, 8},
             {ACE_AES_CCM_16_128_128, 16, 13, 16},
             {ACE_AES_CCM_16_128_256, 32, 13, 16},
             {ACE_A128GCM, 16, 12, 16},
             {ACE_A192GCM, 24, 12, 16},
             {ACE_A256GCM, 32, 12, 16}};

static uint8_t varied[ROOM], out[ROOM], plain[ROOM];

/* The end of a long output stands for all of it. */
static void show(const char *what, bool made, uint32_t size)
{
    printf("%s %u ", what, made ? size : 0);
    for (uint32_t i = size > 96 ? size - 96 : 0; made && i < size; i++)
        printf("%02x", out[i]);
    printf("\n");
}

static void show_ciphers(uint32_t size, uint32_t aad_size)
{
    for (size_t i = 0; i < sizeof MODES / sizeof *MODES; i++) {
        ace_aead aead = {MODES[i].alg,
                         {.bytes = {varied + size % 99, MODES[i].key}},
                         {varied + 7, MODES[i].nonce},
                         {aad_size ? varied : NULL, aad_size},
                         MODES[i].tag};
        ace_bytes sealed = {out, size + aead.tag_size};
        memcpy(out, varied, size);
        show("seal", ace_port_seal(aead, out, size), sealed.size);
        printf("opens %d\n",
               ace_port_open(aead, sealed, plain) && memcmp(plain, varied, size) == 0);
    }
}

static void show_derivations(uint32_t size)
{
    ace_bytes info = {size % 3 ? varied : NULL, size % 3 ? size % 200 : 0};
    show("extract", ace_port_extract(info, (ace_key){.bytes = {varied, size}}, out), ACE_PRK_SIZE);
    show("expand", ace_port_expand(varied, info, (ace_buffer){out, size}), size);
    ace_expansion first = {info, {out, size % 40}}, second = {{varied, 9}, {out + size % 40, 16}};
    ace_expansion third = {{varied + 1, 60}, {second.out.data + 16, 13}};
    show("three", ace_port_expand_three(varied, first, second, third), size % 40 + 29);
}

int main(void)
{
    for (uint32_t i = 0, state = 1; i < ROOM; i++)
        varied[i] = (uint8_t)((state = state * 1103515245u + 12345u) >> 16);
    for (uint32_t size = 0; size < SIZES; size++) {
        show_ciphers(size, size * 7 % 37);
        show_derivations(size);
    }
    for (uint32_t past = 0; past <= 1; past++) {
        show_ciphers(MOST_TEXT + past, 1);
        show_derivations(MOST_KEY + past);
    }
    for (uint32_t i = 0; i < SIGNATURES; i++) {
        ace_aead aead = {.alg = ACE_ES256, .key.bytes = {varied + i, 32}, .aad = {varied, i % 5}};
        show("sign", ace_port_sign(aead, (ace_bytes){varied + 50, i}, out), ACE_SIGNATURE_SIZE);
    }
    return 0;
}

/* The emulated board's crypto port: Mbed TLS on the host does the work, and sees the keys. A real
 * device links adapters/psa, adapters/mbedtls or a port of its own here. */
#include "link.h"

static const ace_bytes NOTHING = {0};
static const ace_aead NO_KEY = {0};

static bool ask(uint32_t operation, ace_aead aead, ace_bytes text, ace_bytes proof, ace_buffer out)
{
    link_call call = {.number = aead.alg, .operation = operation, .tag_size = aead.tag_size};
    ace_bytes inputs[LINK_INPUTS] = {text, proof, aead.key.bytes, aead.nonce, aead.aad};
    return link_ask(call, inputs, out).number;
}

bool ace_port_seal(ace_aead aead, uint8_t *text, uint32_t size)
{
    return ask(LINK_SEAL, aead, (ace_bytes){text, size}, NOTHING,
               (ace_buffer){text, size + aead.tag_size});
}

bool ace_port_open(ace_aead aead, ace_bytes sealed, uint8_t *plain)
{
    return ask(LINK_OPEN, aead, sealed, NOTHING, (ace_buffer){plain, sealed.size - aead.tag_size});
}

bool ace_port_verify(ace_aead aead, ace_bytes payload, ace_bytes proof)
{
    return ask(LINK_VERIFY, aead, payload, proof, (ace_buffer){0});
}

bool ace_port_sign(ace_aead aead, ace_bytes payload, uint8_t *signature)
{
    return ask(LINK_SIGN, aead, payload, NOTHING, (ace_buffer){signature, ACE_SIGNATURE_SIZE});
}

bool ace_port_sha256(ace_bytes input, uint8_t *digest)
{
    return ask(LINK_SHA256, NO_KEY, input, NOTHING, (ace_buffer){digest, ACE_PRK_SIZE});
}

bool ace_port_extract(ace_bytes salt, ace_key secret, uint8_t *prk)
{
    return ask(LINK_EXTRACT, (ace_aead){.key = secret}, salt, NOTHING,
               (ace_buffer){prk, ACE_PRK_SIZE});
}

bool ace_port_expand(const uint8_t *prk, ace_bytes info, ace_buffer out)
{
    return ask(LINK_EXPAND, (ace_aead){.key.bytes = {prk, ACE_PRK_SIZE}}, info, NOTHING, out);
}

bool ace_port_random(ace_buffer out)
{
    return ask(LINK_RANDOM, NO_KEY, NOTHING, NOTHING, out);
}

void ace_port_wipe(ace_buffer secret)
{
    for (volatile uint8_t *byte = secret.data; secret.size > 0; secret.size--)
        *byte++ = 0;
}

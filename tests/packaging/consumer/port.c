/* A user's own crypto port. It refuses everything, which shows that it is the one in use. */
#include <acecore.h>

#pragma GCC diagnostic ignored "-Wunused-parameter"

bool ace_port_seal(ace_aead aead, uint8_t *text, uint32_t size)
{
    return false;
}

bool ace_port_open(ace_aead aead, ace_bytes sealed, uint8_t *plain)
{
    return false;
}

bool ace_port_verify(ace_aead aead, ace_bytes payload, ace_bytes proof)
{
    return false;
}

bool ace_port_sign(ace_aead aead, ace_bytes payload, uint8_t *signature)
{
    return false;
}

bool ace_port_sha256(ace_bytes input, uint8_t *digest)
{
    return false;
}

bool ace_port_extract(ace_bytes salt, ace_key secret, uint8_t *prk)
{
    return false;
}

bool ace_port_expand(const uint8_t *prk, ace_bytes info, ace_buffer out)
{
    return false;
}

bool ace_port_random(ace_buffer out)
{
    return false;
}

void ace_port_wipe(ace_buffer secret)
{
    for (uint32_t i = 0; i < secret.size; i++)
        ((volatile uint8_t *)secret.data)[i] = 0;
}

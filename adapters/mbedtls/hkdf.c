/* The port's key derivation (RFC 5869). */
#include "digest.h"

enum { MOST_BLOCKS = 255 };

bool ace_port_extract(ace_bytes salt, ace_key secret, uint8_t *prk)
{
    return secret.bytes.size > 0 && hmac(salt, &secret.bytes, 1, prk);
}

bool ace_port_expand(const uint8_t *prk, ace_bytes info, ace_buffer out)
{
    uint8_t block[HASH_SIZE], number = 1;
    bool made = out.size <= MOST_BLOCKS * HASH_SIZE;
    for (uint32_t at = 0; made && at < out.size; at += HASH_SIZE, number++) {
        ace_bytes pieces[] = {{block, at == 0 ? 0 : HASH_SIZE}, info, {&number, 1}};
        made = hmac((ace_bytes){prk, ACE_PRK_SIZE}, pieces, 3, block);
        if (made)
            memcpy(out.data + at, block, out.size - at < HASH_SIZE ? out.size - at : HASH_SIZE);
    }
    ace_port_wipe((ace_buffer){block, sizeof block});
    return made;
}

/* The port's key derivation. */
#include "port.h"

#include <mbedtls/hkdf.h>
#include <mbedtls/md.h>

static const mbedtls_md_info_t *sha256(void)
{
    return mbedtls_md_info_from_type(MBEDTLS_MD_SHA256);
}

bool ace_port_extract(ace_bytes salt, ace_key secret, uint8_t *prk)
{
    return secret.bytes.size > 0 &&
           mbedtls_hkdf_extract(sha256(), salt.data, salt.size, secret.bytes.data,
                                secret.bytes.size, prk) == 0;
}

bool ace_port_expand(const uint8_t *prk, ace_bytes info, ace_buffer out)
{
    return mbedtls_hkdf_expand(sha256(), prk, ACE_PRK_SIZE, info.data, info.size, out.data,
                               out.size) == 0;
}

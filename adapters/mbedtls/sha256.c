#include "port.h"

#include <mbedtls/md.h>

bool ace_port_sha256(ace_bytes input, uint8_t *digest)
{
    const mbedtls_md_info_t *sha256 = mbedtls_md_info_from_type(MBEDTLS_MD_SHA256);
    return mbedtls_md(sha256, input.data, input.size, digest) == 0;
}

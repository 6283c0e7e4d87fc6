/* SHA-256 over two pieces, which signing and verification share. */
#ifndef ADAPTERS_MBEDTLS_DIGEST_H
#define ADAPTERS_MBEDTLS_DIGEST_H

#include "port.h"

#include <mbedtls/md.h>

enum { HASH_SIZE = 32, SCALAR_SIZE = 32 };

/* Free `md` afterwards, whatever the result. */
static inline bool start_sha256(mbedtls_md_context_t *md, bool keyed)
{
    mbedtls_md_init(md);
    return mbedtls_md_setup(md, mbedtls_md_info_from_type(MBEDTLS_MD_SHA256), keyed) == 0;
}

static inline bool hash(ace_bytes prefix, ace_bytes payload, uint8_t *digest)
{
    mbedtls_md_context_t md;
    bool made = start_sha256(&md, false) && mbedtls_md_starts(&md) == 0 &&
                mbedtls_md_update(&md, prefix.data, prefix.size) == 0 &&
                mbedtls_md_update(&md, payload.data, payload.size) == 0 &&
                mbedtls_md_finish(&md, digest) == 0;
    mbedtls_md_free(&md);
    return made;
}

#endif

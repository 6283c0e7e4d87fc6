/* Token hashes (RFC 9770 section 4). */
#ifndef ACECORE_TOKEN_HASH_H
#define ACECORE_TOKEN_HASH_H

#include "base.h"

#define ACE_TOKEN_HASH_SIZE 33u

/* The hash of the bytes of `access_token`, with SHA-256, in ACE_TOKEN_HASH_SIZE bytes. */
/*@ requires Readable(token) && \valid(hash + (0 .. ACE_TOKEN_HASH_SIZE - 1));
    assigns hash[0 .. ACE_TOKEN_HASH_SIZE - 1];
*/
ace_status ace_token_hash(ace_bytes token, uint8_t *hash) ACE_CHECK_IF_STRICT;

#endif

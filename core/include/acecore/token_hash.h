/* Token hashes (RFC 9770 section 4). */
#ifndef ACECORE_TOKEN_HASH_H
#define ACECORE_TOKEN_HASH_H

#include "port.h"

#ifdef ACE_LOGIC
#include "hash.acsl"
#endif

#define ACE_TOKEN_HASH_SIZE 33u

/* The hash of the bytes of `access_token`, with SHA-256, in ACE_TOKEN_HASH_SIZE bytes. */
/*@ requires Readable(token) && \valid(hash + (0 .. ACE_TOKEN_HASH_SIZE - 1));
    assigns hash[0 .. ACE_TOKEN_HASH_SIZE - 1];
    ensures hash: \result == ACE_OK ==> Part(hash, 0, ACE_TOKEN_HASH_SIZE) == TokenHash(\old(Octets(token)));
*/
ace_status ace_token_hash(ace_bytes token, uint8_t *hash) ACE_CHECK_IF_STRICT;

#endif

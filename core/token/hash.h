/* What a resource server keeps of a token hash: a fingerprint of 56 bits. Two tokens with one fingerprint can only
 * be revoked together.
 *
 * Anyone can turn an ECDSA signature into its twin, which gives the token another hash. The fingerprint of
 * such a token is negative, and holds 31 bits of both twins' fingerprints. */
#ifndef ACE_TOKEN_HASH_H
#define ACE_TOKEN_HASH_H

#include <acecore/token_hash.h>

#define ACE_MAX_FINGERPRINT 0x100000000000000

/* 0 unless it is a SHA-256 token hash. */
/*@ requires Readable(hash);
    assigns \nothing;
    ensures 0 <= \result <= ACE_MAX_FINGERPRINT;
    ensures \result == Fingerprint(Octets(hash));
*/
int64_t ace_fingerprint_of_hash(ace_bytes hash);

/* 0 if the token cannot be hashed. */
/*@ requires Readable(token);
    assigns \nothing;
    ensures 0 <= \result <= ACE_MAX_FINGERPRINT;
    ensures \result != 0 ==> \result == Fingerprint(TokenHash(Octets{Pre}(token)));
*/
int64_t ace_fingerprint_of_token(ace_bytes token);

/* The same for a token that ends in an ES256 signature. */
/*@ requires Readable(token);
    assigns \nothing;
    ensures -0x4000000000000000 <= \result <= 0;
*/
int64_t ace_fingerprint_of_twins(ace_bytes token);

#endif

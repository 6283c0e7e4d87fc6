/* For tools that explain a token, an error or a scope to a person. Nothing here is verified, so
 * base no decision about access on it. */
#ifndef ACECORE_TOKEN_READERS_H
#define ACECORE_TOKEN_READERS_H

#include "base.h"

/* A claim that is a number. */
typedef struct {
    bool present;
    int64_t value;
} ace_stated_number;

/* What a `cnf` claim has: nothing usable, OSCORE input material, a key's `kid` and no such
 * material, or only a key. */
enum { ACE_CNF_INVALID, ACE_CNF_MATERIAL, ACE_CNF_KID, ACE_CNF_KEY };

typedef struct {
    ace_stated_number exp;
    ace_stated_number nbf;
    ace_stated_number exi;
    ace_stated_number profile;
    ace_bytes cnonce;
    uint32_t cnf;
    bool names_dtls_key; /* cnf stands for a DTLS key that it does not hold */
} ace_claims_summary;

/* Sums up a token's claims, such as those in a verdict's opening. `cnonce` points into `claims`. */
/*@ requires Readable(claims);
    assigns \nothing;
    ensures Readable(\result.cnonce) && \result.cnf <= ACE_CNF_KEY;
*/
ace_claims_summary ace_claims_summarise(ace_bytes claims);

/* Whether the OSCORE profile's post to /authz-info has N1. One that updates access rights has
 * none (RFC 9203 section 4.1). */
/*@ requires Readable(post);
    assigns \nothing;
*/
bool ace_post_has_nonce(ace_bytes post) ACE_CHECK;

#define ACE_ERROR_REMARKS 3u

typedef struct {
    bool found;
    int64_t code;                         /* RFC 9200's number, even if it is unknown here */
    ace_bytes remarks[ACE_ERROR_REMARKS]; /* its texts, in order; any may be empty */
} ace_error_summary;

/* Sums up an error in either of the forms that ace_error_read takes. The remarks point into
 * `payload`. They are the peer's words, so escape them before you show them. */
/*@ requires Readable(payload);
    assigns \nothing;
    ensures Readable(\result.remarks[0]) && Readable(\result.remarks[1]) && Readable(\result.remarks[2]);
*/
ace_error_summary ace_error_summarise(ace_bytes payload);

/* Writes the AIF scope (RFC 9237) that gives this one permission, with its path percent-encoded.
 * Fails with ACE_NO_ROOM if that does not fit in `out`, and ACE_BAD_SETUP for no method. */
/*@ requires Readable(permission.path) && Writable(out);
    assigns out.data[0 .. out.size - 1];
    ensures \result.size <= out.size;
*/
ace_result ace_permission_write(ace_permission permission, ace_buffer out) ACE_CHECK;

#endif

/* Check 2: the protection of a token (RFC 8392 section 7.2). */
#ifndef ACE_RS_OPEN_H
#define ACE_RS_OPEN_H

#include <acecore/rs.h>

#include "base/parts.h"

/* Opens one layer of COSE. What it decrypts goes to `plain`. */
/*@ requires ValidConfig(config) && Readable(token);
    requires \valid(aad + (0 .. ACE_MAX_AAD - 1)) && \valid(plain + (0 .. token.size - 1));
    assigns aad[0 .. ACE_MAX_AAD - 1], plain[0 .. token.size - 1];
    ensures Layer{Pre, Post}(\result, config, token.data, token.size);
    ensures \result.nested == 0 && \result.outer == \result.trust;
    ensures \result.status == ACE_OK ==> Readable(\result.claims) &&
      \result.claims.size <= token.size && \result.trust < config->key_count;
*/
ace_opening ace_token_open(const ace_rs_config *config, ace_bytes token, uint8_t *aad,
                           uint8_t *plain);

/* Opens a token and, if it is encrypted around a signed or MACed one, that one too. */
/*@ requires ValidConfig(config) && Readable(token) && token.size <= ACE_MAX_TOKEN && \valid(work);
    requires \valid(ruling);
    assigns ruling->status, ruling->opening, work->plain[0 .. ACE_MAX_TOKEN - 1],
            work->aad[0 .. ACE_MAX_AAD - 1];
    ensures Unwrapped{Pre, Post}(ruling->opening, config, token.data, token.size);
    ensures ruling->status == ruling->opening.status;
    ensures ruling->status == ACE_OK ==> Readable(ruling->opening.claims) &&
      ruling->opening.outer < config->key_count;
*/
ACE_APART void ace_token_unwrap(const ace_rs_config *config, ace_bytes token, ace_rs_work *work,
                                ace_verdict *ruling);

#endif

/* The tokens made for the resource server, and what its AS later says of them: the operations of
 * revocation and introspection that both profiles' harnesses share. */
#ifndef FUZZ_SUPPORT_RS_TOKENS_H
#define FUZZ_SUPPORT_RS_TOKENS_H

#include "fuzz/support/rs_state.h"

/* For a new device. */
void clear_revocations(void);
void clear_tokens(void);

/* `recipe` is that of seal_token. With no claims, it is one of the tokens made before, counted back
 * by the recipe's key. Where the device has the feature, the form can ask for a reference token,
 * whose claims are the AS's answer, or for another encoding of an earlier token. */
sealed_token token_from(uint32_t recipe, ace_bytes claims);

/* What the AS answers about these bytes. */
ace_bytes answer_about(ace_bytes token);

bool is_revoked(ace_bytes token);
/* Whether a hash has given way, and no whole list has fitted since. */
bool has_overflowed(void);
uint32_t endings_so_far(void);
/* Whether the token was revoked, or failed a recheck, since it was judged. */
bool was_ended(const judgement *token);

/* token, counted back */
void revoke_token(ace_bytes in);
/* token, counted back from 1, whose hash goes at the end | the payload of a full query */
void revoke_listed(ace_bytes in);
/* token, counted back; whether hashing fails | answer */
void recheck_token(ace_bytes in);

#endif

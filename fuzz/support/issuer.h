/* Seals the fuzzer's claims with the keys that the resource server trusts. */
#ifndef FUZZ_SUPPORT_ISSUER_H
#define FUZZ_SUPPORT_ISSUER_H

#include "acecore/rs.h"

/* A new key goes last, so that the others keep their numbers. */
enum { TRUSTED_KEYS = 9 };
const ace_trusted_key *all_trusted_keys(void);
/* Key 0, for a number that has none. */
const ace_trusted_key *trusted_key(uint32_t number);

enum {
    FORM_UNTAGGED = 1,
    FORM_CWT_TAG = 2,
    FORM_KID = 4,
    FORM_ALL_PROTECTED = 8,
    FORM_FORGED = 16 /* one bit of the tag, MAC or signature is wrong */
};

/* One layer of COSE around `content`, with these headers. */
ace_bytes seal_with_headers(const ace_trusted_key *key, uint32_t form, ace_bytes protected,
                            ace_bytes unprotected, ace_bytes content);
ace_bytes seal_layer(const ace_trusted_key *key, uint32_t form, ace_bytes content);

typedef struct {
    ace_bytes bytes;
    ace_bytes claims;
    const ace_trusted_key *key; /* of the outer layer */
    bool genuine;               /* every layer must verify */
    bool hashed_form;           /* it may pass under revocation (RFC 9770 section 3) */
    bool is_reference;          /* `claims` is what introspection answers */
} sealed_token;

/* `recipe` is three bytes: the key, the form and, unless 0, the key of an inner layer. */
sealed_token seal_token(uint32_t recipe, ace_bytes claims);

#endif

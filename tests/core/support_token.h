/* Tokens and /authz-info payloads, made and opened without the core. */
#ifndef TESTS_CORE_SUPPORT_TOKEN_H
#define TESTS_CORE_SUPPORT_TOKEN_H

#include "support_cbor.h"

#define NOW 1700000000
#define LIFETIME 3600

/* From RFC 8392 Appendix A.2.1, and RFC 9203 Figures 5 and 11 to 13. */
#define TOKEN_KEY "231f4c4d4d3051fdc2ec0a3851d5b383"
#define SECRET "f9af838368e353e78888e1426bd94e6f"
#define NONCE1 "018a278f7faab55a"
#define NONCE2 "25a8991cd700ac01"
#define ID1 "1645"
#define ID2 "0000"
#define FIGURE_13_SALT "50" SECRET "48" NONCE1 "48" NONCE2
#define FIGURE_6_CLAIMS                                                                            \
    "a5 03 76'tempSensorInLivingRoom' 06 1a5112d728 04 1a51145dc8"                                 \
    "09 7818'temperature_g firmware_p' 08 a1 04 a2 00 4101 02 50" SECRET

/* RFC 9200 Figure 3. */
#define FIGURE_3_HINTS                                                                             \
    "a4 01 781c'coaps://as.example.com/token' 05 76'coaps://rs.example.com'"                       \
    "09 66'rTempC' 1827 45e0a156bb3f"

#define OTHER_KEY "000102030405060708090a0b0c0d0e0f"
#define LONG_KEY TOKEN_KEY OTHER_KEY

/* The last byte is the one that follows a shortened IV in a token: the ciphertext's head. */
#define SHORT_IV "99a0d7846e762c49ffe8a63e"
#define IV SHORT_IV "58"

/* A confirmation with input material, and more parameters. */
#define OSC_WITH(more) "{4: {0: <01>, 2: <" SECRET ">, " more "}}"

#define OMIT ""

/* How a token or its post differs from a good one. The fields are in support_cbor.h's notation;
 * each is the good value if NULL, and left out if OMIT. */
typedef struct {
    const char *iss, *aud, *exp, *nbf, *scope, *cnf;
    const char *iat, *cti, *exi, *cnonce; /* a good token has none of these */
    const char *more;                     /* further entries of the claims set */
    const char *claims;                   /* in place of all of the above */
    const char *protected, *unprotected;
    const char *tags; /* hex */
    const char *key;  /* hex; for ES256, the private key */
    int32_t alg;      /* if 0, the AES-CCM that suits the key's size */
    const char *nonce1, *id1;
} recipe;

/* A good token for the input material with this number. */
recipe holder(unsigned number);

/* A good token that updates that material's rights. It is `later` seconds newer than NOW. */
recipe update_of(unsigned number, const char *scope, int later);

/* The same token with exi in place of exp, and this sequence number in its cti. */
recipe with_exi(recipe r, unsigned sequence, unsigned exi);

/* The same token with this cnonce. */
recipe with_cnonce(recipe r, ace_bytes cnonce);

/* A token whose plaintext is another token. */
recipe around(ace_bytes inner);

ace_bytes make_token(recipe r);
ace_bytes make_post(recipe r);

/* The payload of a protected post, which has no nonce or ID. */
ace_bytes make_update(recipe r);

/* A good post around any token. */
ace_bytes post_of(ace_bytes token);

/* The claims set of a token that must verify under `key`, which is in hex. */
ace_bytes open_token(ace_bytes token, const char *key);

#endif

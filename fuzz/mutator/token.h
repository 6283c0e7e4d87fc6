/* Finds the token in an input, and writes that input again with other claims. */
#ifndef MUTATOR_TOKEN_H
#define MUTATOR_TOKEN_H

#include "protection.h"

/* The numbers are offsets in `input`. */
typedef struct {
    span input;
    protection protection;
    bool maced;
    size_t wrapper; /* the head of a byte string that holds just the token; if none, `start` */
    size_t start;
    size_t content; /* the ciphertext, or the payload and its MAC */
    size_t end;
} token;

/* Opens the first COSE_Encrypt0 or COSE_Mac0 in `input` that verifies under `key`. */
bool open_token(span input, span key, token *found, text *claims);

/* The headers, and all that surrounds the token, stay as they were. */
bool seal_token(const token *t, span claims, text *out);

#endif

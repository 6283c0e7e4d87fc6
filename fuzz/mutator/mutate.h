/* Mutates claims as CBOR. */
#ifndef MUTATOR_MUTATE_H
#define MUTATOR_MUTATE_H

#include "values.h"

/* Makes a few edits, most of which keep `claims` well-formed. Some copy an item from `donor`. */
void mutate_claims(dice *d, text *claims, span donor);

#endif

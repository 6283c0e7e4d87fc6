/* The entry points of an AFL++ custom mutator. */
#ifndef MUTATOR_AFL_H
#define MUTATOR_AFL_H

#include <stddef.h>
#include <stdint.h>

#define EXPORTED __attribute__((visibility("default")))

/* Ends the process unless ACE_MUTATOR_KEY holds a key. */
EXPORTED void *afl_custom_init(void *afl, unsigned seed);

/* Returns 0, which AFL++ skips, if the input has no token or the result is too large. */
EXPORTED size_t afl_custom_fuzz(void *state, uint8_t *input, size_t size, uint8_t **out,
                                uint8_t *other, size_t other_size, size_t max_size);

EXPORTED void afl_custom_deinit(void *state);

#endif

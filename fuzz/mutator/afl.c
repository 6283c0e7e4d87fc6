#include "afl.h"

#include <stdio.h>
#include <stdlib.h>

#include "mutate.h"
#include "token.h"

typedef struct {
    dice dice;
    text key;
    text out;
    bool opened_any, warned;
} mutator;

void *afl_custom_init(void *afl, unsigned seed)
{
    (void)afl;
    const char *key = getenv("ACE_MUTATOR_KEY");
    mutator *m = calloc(1, sizeof *m);
    if (m == NULL || key == NULL || !text_set_hex(&m->key, key) || m->key.size == 0) {
        fprintf(stderr, "ace-mutator: set ACE_MUTATOR_KEY to the token key, in hex\n");
        exit(2);
    }
    m->dice.state = seed;
    return m;
}

/* With a wrong key, the campaign would otherwise look healthy. */
static void warn_if_never_opened(mutator *m)
{
    if (!m->opened_any && !m->warned)
        fprintf(stderr, "ace-mutator: no token has opened under ACE_MUTATOR_KEY so far\n");
    m->warned = true;
}

size_t afl_custom_fuzz(void *state, uint8_t *input, size_t size, uint8_t **out, uint8_t *other,
                       size_t other_size, size_t max_size)
{
    mutator *m = state;
    span key = text_span(&m->key);
    token found, other_token;
    text claims, donor;
    *out = m->out.data;
    if (size > TEXT_ROOM || !open_token((span){input, size}, key, &found, &claims)) {
        warn_if_never_opened(m);
        return 0;
    }
    m->opened_any = true;
    if (other == NULL || other_size > TEXT_ROOM ||
        !open_token((span){other, other_size}, key, &other_token, &donor))
        donor = claims;
    mutate_claims(&m->dice, &claims, text_span(&donor));
    bool sealed = !claims.overflowed && seal_token(&found, text_span(&claims), &m->out);
    return sealed && m->out.size <= max_size ? m->out.size : 0;
}

void afl_custom_deinit(void *state)
{
    free(state);
}

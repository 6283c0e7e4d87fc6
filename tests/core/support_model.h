/* A reference model of a resource server over time. It knows no bytes, and nothing of the core.
 * It keeps every token and context that there has been.
 *
 * Two choices are the server's, and the model only checks their bounds: the place that a new
 * context takes, and whether to refuse an exi token once a timer at or above its number has lost
 * its place. */
#ifndef TESTS_CORE_SUPPORT_MODEL_H
#define TESTS_CORE_SUPPORT_MODEL_H

#include <stdbool.h>
#include <stdint.h>

enum { MODEL_CLIENTS = 2, MODEL_PLACES = 4, MODEL_WAIT = 12, MODEL_CONTEXTS = 1000 };

typedef struct {
    int64_t issued;
    unsigned boot;
} model_cnonce;

/* Times are the AS's. */
typedef struct {
    unsigned holder;
    unsigned sequence; /* from 1; a newer token's is higher */
    bool is_update;
    bool writes; /* its scope allows PUT, and not GET */
    bool has_exi;
    int64_t issued;
    int64_t lifetime;
    const model_cnonce *cnonce;
    int64_t first_accepted; /* 0 until then */
} model_token;

typedef struct {
    const model_token *token;
    unsigned place;
    int64_t posted;
    int64_t ends;
    unsigned last_use; /* 0 while it is pending */
    bool gone;
} model_context;

typedef struct {
    unsigned sequence;
    int64_t ends;
} model_timer;

/* Start from zero, and set the first three. */
typedef struct {
    int64_t now;
    bool clockless;
    int64_t cnonce_lifetime;
    unsigned boot;
    unsigned uses;
    unsigned spent;     /* sequence numbers up to this are refused */
    unsigned forgotten; /* and those up to this may be */
    unsigned highest;   /* the highest accepted */
    unsigned writes;
    model_timer timers[MODEL_PLACES];
    model_context contexts[MODEL_CONTEXTS];
    unsigned context_count;
} model;

typedef enum { MUST_ACCEPT, MAY_ACCEPT, MUST_REFUSE, CANNOT_STORE } model_verdict;

/* On a token that is posted under the protection of `sender`, or of no context. */
model_verdict model_judge(const model *m, const model_token *token, const model_context *sender,
                          bool can_write);

/* Whether a new context for this token may take this place. */
bool model_may_take(const model *m, const model_token *token, unsigned place);

model_context *model_post(model *m, model_token *token, unsigned place);
void model_update(model *m, model_token *token, model_context *context);

/* A request comes under the context. Returns whether the server still has it. */
bool model_use(model *m, model_context *context);

void model_tick(model *m, int64_t seconds);
void model_restart(model *m);

#endif

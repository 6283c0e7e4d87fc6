#include "support_model.h"

#include <stddef.h>

static int64_t earlier(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static unsigned higher(unsigned a, unsigned b)
{
    return a > b ? a : b;
}

static bool is_fresh(const model *m, const model_cnonce *cnonce)
{
    return cnonce && cnonce->boot == m->boot && m->now < cnonce->issued + m->cnonce_lifetime;
}

/* When the token would end if it were accepted now. */
static int64_t end_of(const model *m, const model_token *token)
{
    if (!token->has_exi)
        return (m->clockless ? token->cnonce->issued : token->issued) + token->lifetime;
    int64_t end = m->now + token->lifetime;
    for (unsigned place = 0; place < MODEL_PLACES; place++) {
        if (m->timers[place].sequence >= token->sequence)
            end = earlier(end, m->timers[place].ends);
    }
    return end;
}

static bool is_valid(const model *m, const model_token *token)
{
    if (m->cnonce_lifetime > 0 && !is_fresh(m, token->cnonce))
        return false;
    if (token->has_exi)
        return token->sequence > m->spent;
    return (!m->clockless || m->cnonce_lifetime > 0) && m->now < end_of(m, token);
}

static bool has_holder(const model_context *context, unsigned holder)
{
    return !context->gone && context->token->holder == holder;
}

static bool is_outdated(const model *m, const model_token *token)
{
    for (unsigned i = 0; i < m->context_count; i++) {
        if (has_holder(&m->contexts[i], token->holder) &&
            m->contexts[i].token->sequence > token->sequence)
            return true;
    }
    return false;
}

model_verdict model_judge(const model *m, const model_token *token, const model_context *sender,
                          bool can_write)
{
    if (sender && (!token->is_update || !has_holder(sender, token->holder)))
        return MUST_REFUSE;
    if (!is_valid(m, token) || is_outdated(m, token))
        return MUST_REFUSE;
    if (token->has_exi && token->sequence > m->highest && !can_write)
        return CANNOT_STORE;
    return token->has_exi && token->sequence <= m->forgotten ? MAY_ACCEPT : MUST_ACCEPT;
}

bool model_may_take(const model *m, const model_token *token, unsigned place)
{
    const model_context *occupant = NULL;
    unsigned taken = 0;
    for (unsigned i = 0; i < m->context_count; i++) {
        taken += !m->contexts[i].gone;
        if (!m->contexts[i].gone && m->contexts[i].place == place)
            occupant = &m->contexts[i];
    }
    if (!occupant)
        return place < MODEL_PLACES;
    return occupant->last_use == 0 &&
           (has_holder(occupant, token->holder) || taken == MODEL_PLACES);
}

static void give(model *m, model_token *token, model_context *context)
{
    context->token = token;
    context->ends = end_of(m, token);
    if (token->first_accepted == 0)
        token->first_accepted = m->now;

    model_timer timer = {token->has_exi ? token->sequence : 0, context->ends};
    if (m->timers[context->place].sequence != timer.sequence)
        m->forgotten = higher(m->forgotten, m->timers[context->place].sequence);
    m->timers[context->place] = timer;
    m->writes += timer.sequence > m->highest;
    m->highest = higher(m->highest, timer.sequence);
}

model_context *model_post(model *m, model_token *token, unsigned place)
{
    for (unsigned i = 0; i < m->context_count; i++)
        m->contexts[i].gone |= m->contexts[i].place == place;
    model_context *context = &m->contexts[m->context_count++];
    *context = (model_context){.place = place, .posted = m->now};
    give(m, token, context);
    return context;
}

void model_update(model *m, model_token *token, model_context *context)
{
    for (model_context *other = m->contexts; other < m->contexts + m->context_count; other++)
        other->gone |= other != context && has_holder(other, token->holder);
    give(m, token, context);
}

/* A context that is used for the first time replaces its holder's earlier ones, or the idlest. */
static void make_room(model *m, const model_context *newcomer)
{
    model_context *idlest = NULL;
    unsigned working = 0;
    for (model_context *other = m->contexts; other < m->contexts + m->context_count; other++) {
        other->gone |= other < newcomer && has_holder(other, newcomer->token->holder);
        if (other->gone || other->last_use == 0)
            continue;
        working++;
        if (!idlest || other->last_use < idlest->last_use)
            idlest = other;
    }
    if (working == MODEL_CLIENTS)
        idlest->gone = true;
}

bool model_use(model *m, model_context *context)
{
    if (context->gone)
        return false;
    if (context->last_use == 0)
        make_room(m, context);
    context->last_use = ++m->uses;
    return true;
}

void model_tick(model *m, int64_t seconds)
{
    m->now += seconds;
    for (unsigned place = 0; place < MODEL_PLACES; place++) {
        if (m->timers[place].ends <= m->now)
            m->spent = higher(m->spent, m->timers[place].sequence);
    }
    for (model_context *c = m->contexts; c < m->contexts + m->context_count; c++) {
        bool unused = c->last_use == 0 && m->now >= c->posted + MODEL_WAIT;
        bool spent = c->token->has_exi && c->token->sequence <= m->spent;
        c->gone |= m->now >= c->ends || unused || spent;
    }
}

void model_restart(model *m)
{
    m->boot++;
    m->spent = m->highest;
    for (unsigned i = 0; i < m->context_count; i++)
        m->contexts[i].gone = true;
}

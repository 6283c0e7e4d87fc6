/* Random histories of a resource server at packet level, compared with support_model.h. */
#include "support_model.h"
#include "support_rs.h"

enum { STEPS = MODEL_CONTEXTS, SEEDS = 32, HOLDERS = 4, RECENT = 6, CNONCE_LIFETIME = 15 };

/* One history. Its seed decides the server's configuration too. */
static struct {
    uint64_t seed;
    unsigned step;
    model model;
    test_rs *rs;
    model_token tokens[STEPS];
    recipe recipes[STEPS];
    unsigned token_count;
    model_cnonce cnonces[STEPS];
    ace_bytes cnonce_values[STEPS];
    unsigned cnonce_count;
    ace_oscore *clients[MODEL_CONTEXTS];
    unsigned served, updated, refused;
} * h;

#define expect(condition) ck_assert_msg(condition, "step %u: %s", h->step, #condition)

static uint32_t pick(uint32_t bound)
{
    return draw(&h->seed, bound);
}

static unsigned pick_recent(unsigned count)
{
    return count - 1 - pick(1 + pick(count < RECENT ? count : RECENT));
}

/* Call this whenever the server may have written hints, to learn when each cnonce is issued. */
static void note_cnonce(void)
{
    if (h->model.cnonce_lifetime == 0)
        return;
    ace_bytes value = current_cnonce(h->rs);
    if (h->cnonce_count == 0 || !same(value, h->cnonce_values[h->cnonce_count - 1])) {
        h->cnonces[h->cnonce_count] = (model_cnonce){h->model.now, h->model.boot};
        h->cnonce_values[h->cnonce_count++] = value;
    }
}

static recipe add_cnonce(model_token *token, recipe r)
{
    note_cnonce();
    token->cnonce = &h->cnonces[h->cnonce_count - 1];
    return with_cnonce(r, h->cnonce_values[h->cnonce_count - 1]);
}

static recipe recipe_for(const model_token *token)
{
    recipe r = token->is_update ? update_of(token->holder, NULL, 0) : holder(token->holder);
    r = with_exi(r, token->sequence, token->lifetime);
    r.scope = token->writes ? "'write'" : "'read'";
    r.iat = format("%d", (int)token->issued);
    if (!token->has_exi) {
        r.exi = OMIT;
        r.exp = format("%d", (int)(token->issued + token->lifetime));
    }
    return r;
}

static unsigned new_token(bool is_update, unsigned holder_number)
{
    unsigned index = h->token_count++;
    model_token *token = &h->tokens[index];
    *token = (model_token){.holder = holder_number,
                           .sequence = index + 1,
                           .is_update = is_update,
                           .issued = h->model.now};
    token->writes = pick(2);
    token->has_exi = pick(3) > 0;
    token->lifetime = 1 + pick(40);
    h->recipes[index] = recipe_for(token);
    if (h->model.cnonce_lifetime > 0 && pick(10) > 0)
        h->recipes[index] = add_cnonce(token, h->recipes[index]);
    return index;
}

/* Checks a response's code against the model, and returns whether the token was accepted. */
static bool check_code(uint32_t code, model_verdict verdict)
{
    if (code == ACE_CODE(2, 1))
        expect(verdict == MUST_ACCEPT || verdict == MAY_ACCEPT);
    else if (code == ACE_CODE(4, 1))
        expect(verdict == MUST_REFUSE || verdict == MAY_ACCEPT);
    else
        expect(code == ACE_CODE(5, 3) && verdict == CANNOT_STORE);
    h->refused += code != ACE_CODE(2, 1);
    return code == ACE_CODE(2, 1);
}

static void post(void)
{
    unsigned index = h->token_count > 0 ? pick_recent(h->token_count) : 0;
    if (h->token_count == 0 || h->tokens[index].is_update || pick(3) == 0)
        index = new_token(false, pick(HOLDERS));
    model_token *token = &h->tokens[index];
    ace_bytes reply = rs_post(h->rs, make_post(h->recipes[index])).datagram;
    if (!check_code(parse(reply).code, model_judge(&h->model, token, NULL, !h->rs->cannot_write)))
        return;
    ace_bytes id2 = content(field(parse(reply).payload, 44));
    uint32_t place = ace_rs_find(&h->rs->server.rs, h->rs->now, id2);
    expect(model_may_take(&h->model, token, place));
    h->clients[model_post(&h->model, token, place) - h->model.contexts] = context_from(reply);
}

static model_context *pick_context(void)
{
    return &h->model.contexts[pick_recent(h->model.context_count)];
}

static ace_oscore *client_of(const model_context *context)
{
    return h->clients[context - h->model.contexts];
}

static void expect_unknown(const model_context *context, ace_bytes plain)
{
    expect(!rs_answer(h->rs, seal_request(client_of(context), plain).datagram).event.secured);
    note_cnonce();
}

static void send_request(void)
{
    model_context *context = pick_context();
    const model_token *token = context->token;
    uint32_t method = pick(2) ? ACE_PUT : ACE_GET;
    if (!model_use(&h->model, context)) {
        expect_unknown(context, request(method, TEMP, text("")));
        return;
    }
    bool allowed = token->writes == (method == ACE_PUT);
    expect(ask(h->rs, client_of(context), method, TEMP) ==
           (allowed ? ACE_CODE(2, 5) : ACE_CODE(4, 5)));
    /* The exi theorem, which holds the model to account as well. */
    expect(!token->has_exi || h->model.now < token->first_accepted + token->lifetime);
    h->served += allowed;
}

static void send_update(void)
{
    model_context *context = pick_context();
    unsigned index =
        pick(2) ? pick_recent(h->token_count) : new_token(true, context->token->holder);
    if (!model_use(&h->model, context)) {
        expect_unknown(context, request(ACE_POST, AUTHZ_INFO, make_update(h->recipes[index])));
        return;
    }
    uint32_t code = parse(post_update(h->rs, client_of(context), h->recipes[index])).code;
    if (!check_code(code, model_judge(&h->model, &h->tokens[index], context, !h->rs->cannot_write)))
        return;
    model_update(&h->model, &h->tokens[index], context);
    h->updated++;
}

static void tick(void)
{
    int64_t seconds = 1 + pick(5);
    model_tick(&h->model, seconds);
    h->rs->now += seconds;
    if (h->rs->now >= ace_rs_deadline(&h->rs->server.rs) && pick(2))
        ace_rs_sweep(&h->rs->server, h->rs->now);
}

static void evict(void)
{
    model_context *context = pick_context();
    if (!context->gone)
        ace_rs_drop(&h->rs->server.rs, context->place);
    context->gone = true;
}

static void restart(void)
{
    model_restart(&h->model);
    restart_rs(h->rs);
    if (h->model.clockless)
        h->rs->now = 0;
}

static void take_step(void)
{
    static const struct {
        void (*run)(void);
        uint32_t weight;
    } operations[] = {{post, 28}, {send_request, 32}, {send_update, 14},
                      {tick, 21}, {evict, 4},         {restart, 1}};
    h->rs->cannot_write = pick(10) == 0;
    size_t i = 0;
    for (uint32_t lot = h->model.context_count > 0 ? pick(100) : 0; lot >= operations[i].weight;
         i++)
        lot -= operations[i].weight;
    operations[i].run();
    expect(h->rs->writes == h->model.writes);
}

static void begin_history(unsigned seed)
{
    h = reserve(sizeof *h);
    h->seed = seed;
    h->rs = new_rs_sized(MODEL_CLIENTS, MODEL_PLACES);
    h->rs->config.pending_lifetime = MODEL_WAIT;
    h->rs->config.clockless = h->model.clockless = seed & 1;
    h->rs->config.cnonce_lifetime = h->model.cnonce_lifetime = seed & 2 ? CNONCE_LIFETIME : 0;
    h->rs->now = h->model.clockless ? 0 : NOW;
    h->model.now = NOW;
}

START_TEST(agrees_with_the_model)
{
    begin_history(_i);
    for (; h->step < STEPS; h->step++)
        take_step();
    /* A history in which little happened would show nothing. */
    expect(h->served >= 20 && h->updated >= 5 && h->refused >= 20);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, agrees_with_the_model, 0, SEEDS);
}

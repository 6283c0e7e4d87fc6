/* Tokens that are admitted, though made to be costly: without the costly part, with as many bytes
 * of it as a usual token has, and with ten times as many, which nearly reaches the limit. */
#include "bench/instructions/count.h"
#include "bench/instructions/device.h"

#include <stdio.h>

enum { UNKNOWN_CLAIM = 99, USUAL_CLAIMS = 88, USUAL_SCOPE = 48, CLIENTS = 10 };

static void repeat(draft *to, const char *piece, uint32_t times)
{
    for (uint32_t i = 0; i < times; i++)
        put_raw(to, text_bytes(piece));
}

static token_terms with_claims(uint32_t count, const draft *encoded)
{
    token_terms terms = usual_terms(1);
    terms.scope = text_bytes("temperature_g");
    terms.extra_count = count;
    terms.extra = drafted(encoded);
    return terms;
}

/* [[[...]]] */
static token_terms deepest_nesting(uint32_t scale, draft *room)
{
    put_uint(room, UNKNOWN_CLAIM);
    repeat(room, "\x81", scale * USUAL_CLAIMS);
    repeat(room, "\x80", 1);
    return with_claims(1, room);
}

/* An indefinite array of towers of indefinite arrays, as high as the limit allows. */
static token_terms deepest_indefinite(uint32_t scale, draft *room)
{
    const uint32_t height = ACE_MAX_NESTING - 1;
    put_uint(room, UNKNOWN_CLAIM);
    repeat(room, "\x9f", 1);
    for (uint32_t tower = 0; tower < scale * (USUAL_CLAIMS / height / 2 + 1); tower++) {
        repeat(room, "\x9f", height);
        repeat(room, "\xff", height);
    }
    repeat(room, "\xff", 1);
    return with_claims(1, room);
}

/* 23: null, again and again: the shortest entry that is compared with every known key. */
static token_terms most_keys(uint32_t scale, draft *room)
{
    uint32_t count = scale * USUAL_CLAIMS / 2;
    repeat(room, "\x17\xf6", count);
    return with_claims(count, room);
}

/* The last of the RS's names, again and again. */
static token_terms longest_scope(uint32_t scale, draft *room)
{
    token_terms terms = usual_terms(1);
    repeat(room, "temperature_g", 1);
    repeat(room, " ~", scale * USUAL_SCOPE / 2);
    terms.scope = drafted(room);
    return terms;
}

static const struct {
    const char *name;
    token_terms (*make)(uint32_t scale, draft *room);
} inputs[] = {{"nesting", deepest_nesting},
              {"indefinite", deepest_indefinite},
              {"keys", most_keys},
              {"scope", longest_scope}};

static void count_input(device *rs, size_t input, uint32_t scale)
{
    draft room = {0};
    token_terms terms = inputs[input].make(scale, &room);
    start_row();
    for (int run = 0; run < RUNS; run++) {
        ace_oscore context = {0};
        require(post_token(rs, terms, true, &context) == ACE_OK, "a costly token is admitted");
        get_value(rs, &context, false);
    }
    char name[64];
    (void)snprintf(name, sizeof name, "worst-%s-%u", inputs[input].name, scale);
    end_row(name);
}

void count_worst_inputs(void)
{
    static uint8_t letters[ACE_MAX_SCOPES];
    static ace_bytes names[ACE_MAX_SCOPES] = {ACE_LITERAL("temperature_g")};
    for (uint32_t i = 1; i < ACE_MAX_SCOPES; i++) {
        letters[i] = (uint8_t)('~' - (ACE_MAX_SCOPES - 1 - i));
        names[i] = (ace_bytes){letters + i, 1};
    }
    device *rs = open_device(CLIENTS, names, ACE_MAX_SCOPES);
    for (size_t input = 0; input < COUNT(inputs); input++) {
        count_input(rs, input, 0);
        count_input(rs, input, 1);
        count_input(rs, input, 10);
    }
    close_device(rs);
}

/* Posts to /authz-info, from datagram to datagram, and how the RS's work grows with its clients. */
#include "bench/instructions/count.h"
#include "bench/instructions/device.h"

#include <stdio.h>
#include <stdlib.h>

enum { FEW = 10, MANY = 10000 };

static void admit(device *rs, uint32_t holder, bool count, ace_oscore *context)
{
    require(post_token(rs, usual_terms(holder), count, context) == ACE_OK, "a token is admitted");
}

/* Fills the table with confirmed clients, and returns their contexts. */
static ace_oscore *fill(device *rs)
{
    ace_oscore *contexts = allocate(rs->config.max_clients, sizeof *contexts);
    for (uint32_t i = 0; i < rs->config.max_clients; i++) {
        admit(rs, i, false, contexts + i);
        get_value(rs, contexts + i, false);
    }
    return contexts;
}

/* Each new client takes the place of the least recently used, with its first request. */
static void count_newcomers(device *rs, uint32_t first_holder, bool posts, const char *name)
{
    start_row();
    for (uint32_t run = 0; run < RUNS; run++) {
        ace_oscore context = {0};
        admit(rs, first_holder + run, posts, &context);
        get_value(rs, &context, !posts);
    }
    end_row(name);
}

void count_admission(void)
{
    device *rs = open_usual_device(FEW);
    free(fill(rs));
    count_newcomers(rs, FEW, true, "admit-good");

    token_terms refused = usual_terms(1);
    refused.scope = text_bytes("temperature_g firmware_x");
    start_row();
    for (int run = 0; run < RUNS; run++)
        require(post_token(rs, refused, true, NULL) == ACE_UNKNOWN_SCOPE, "a token is refused");
    end_row("admit-refused");
    close_device(rs);
}

static const char *growth_row(const char *work, uint32_t clients)
{
    static char name[64];
    (void)snprintf(name, sizeof name, "growth-%s-%u", work, clients);
    return name;
}

static void count_with_clients(uint32_t clients)
{
    device *rs = open_usual_device(clients);
    ace_oscore *contexts = fill(rs);
    start_row();
    for (uint32_t run = 0; run < RUNS; run++)
        get_value(rs, contexts + run * clients / RUNS, true);
    end_row(growth_row("request", clients));
    count_newcomers(rs, MANY, true, growth_row("admission", clients));
    count_newcomers(rs, MANY + RUNS, false, growth_row("first", clients));
    free(contexts);
    close_device(rs);
}

void count_growth(void)
{
    count_with_clients(FEW);
    count_with_clients(MANY);
}

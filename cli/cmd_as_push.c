#include "as_options.h"
#include "block_size.h"
#include "services/admin/push.h"

enum { DEFAULT_TIMEOUT_MS = 10000 };

static int run(const arguments *args, problem *why)
{
    push_order order = {.client = operand(args, 0),
                        .audience = operand(args, 1),
                        .scopes = operands_from(args, 2),
                        .timeout_ms = DEFAULT_TIMEOUT_MS};
    if (!option_block_size(args, &order.block_size, why) ||
        !option_duration(args, "--timeout", &order.timeout_ms, why))
        return EXIT_USAGE;
    return admin_push(option_database(args), &order, stdout, why);
}

const command AS_PUSH_COMMAND = {
    .name = "as push",
    .summary = "Issue a token for a client's public key, and upload it.",
    .operands = "CLIENT AUDIENCE [SCOPE]...",
    .least_operands = 2,
    .most_operands = SIZE_MAX,
    .options =
        (const option[]){
            DB_OPTION,
            {"--timeout", "SECONDS", .help = "give up on the resource server after this long (10)"},
            BLOCK_SIZE_OPTION,
            {0},
        },
    .run = run,
};

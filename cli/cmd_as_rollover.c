#include <inttypes.h>
#include <stdio.h>

#include "as_options.h"

static const char WAITING[] = "waiting: add the new file to the resource server's configuration, "
                              "restart it, and then use --activate";
static const char IN_USE[] =
    "in use: remove the old key from the resource server once its tokens have expired";

static int run(const arguments *args, problem *why)
{
    const char *out = option_text(args, "--out"), *server = operand(args, 0);
    if (!out == !option_text(args, "--activate")) {
        problem_set(why, "give --out to make a new key, or --activate to start using it");
        return EXIT_USAGE;
    }
    int64_t number = 0;
    bool done = out ? admin_prepare_key(option_database(args), server, out, &number, why)
                    : admin_activate_key(option_database(args), server, &number, why);
    if (done)
        printf("key %" PRId64 " is %s\n", number, out ? WAITING : IN_USE);
    return exit_code_of(done);
}

const command AS_ROLLOVER_COMMAND = {
    .name = "as rollover",
    .summary = "Replace a resource server's token key, in two steps.",
    .operands = "AUDIENCE",
    .least_operands = 1,
    .most_operands = 1,
    .options =
        (const option[]){
            DB_OPTION,
            {"--out", "FILE", .help = "first: make a key, and write it as a [key] section"},
            {"--activate", .help = "then, once the server has that key: make tokens with it"},
            {0},
        },
    .run = run,
};

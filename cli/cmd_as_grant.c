#include "as_options.h"

static int run(const arguments *args, problem *why)
{
    registration asked = option_grant(args);
    return exit_code_of(admin_grant(option_database(args), &asked, why));
}

const command AS_GRANT_COMMAND = {
    .name = "as grant",
    .summary = "Allow a client to get tokens for scopes or paths of an audience.",
    .operands = "CLIENT AUDIENCE [SCOPE]...",
    .least_operands = 2,
    .most_operands = SIZE_MAX,
    .options =
        (const option[]){
            DB_OPTION,
            {"--aif", "'METHODS PATH'", "as in 'GET,PUT /lamp'; repeat for more",
             .flags = OPTION_REPEATS},
            {0},
        },
    .run = run,
};

#include "as_options.h"

static int run(const arguments *args, problem *why)
{
    registration asked = option_registration(args);
    return exit_code_of(
        admin_add_client(option_database(args), &asked, option_text(args, "--out"), why));
}

const command AS_ADD_CLIENT_COMMAND = {
    .name = "as add-client",
    .summary = "Register a client, and write its configuration.",
    .operands = "NAME",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const option[]){DB_OPTION, OUT_OPTION, PROFILE_OPTIONS, WORKFLOW_OPTION, {0}},
    .run = run,
};

#include "as_options.h"

static int run(const arguments *args, problem *why)
{
    registration asked = option_registration(args);
    return exit_code_of(
        admin_amend(option_database(args), &asked, option_text(args, "--out"), why));
}

const command AS_SET_COMMAND = {
    .name = "as set",
    .summary = "Change a registration, from the next token on.",
    .operands = "NAME",
    .least_operands = 1,
    .most_operands = 1,
    .options =
        (const option[]){
            DB_OPTION,
            {"--lifetime", "SECONDS", .help = "how long its tokens last"},
            {"--token-form", "rfc9770", .help = "the form that `revocation = true` needs"},
            WORKFLOW_OPTION,
            {"--no-workflow", .help = "it no longer does"},
            URI_OPTION,
            GROUP_OPTION,
            {"--out", "FILE", .help = "the file to create, with what its configuration must gain"},
            {0},
        },
    .run = run,
};

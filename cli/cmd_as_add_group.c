#include "as_options.h"

static int run(const arguments *args, problem *why)
{
    registration asked = option_registration(args);
    return exit_code_of(admin_add_group(option_database(args), &asked, why));
}

const command AS_ADD_GROUP_COMMAND = {
    .name = "as add-group",
    .summary = "Register an audience whose tokens serve several resource servers.",
    .operands = "NAME",
    .least_operands = 1,
    .most_operands = 1,
    .options =
        (const option[]){
            DB_OPTION,
            {"--scope", "NAME", "a scope that all members know; repeat for more",
             .flags = OPTION_REPEATS},
            {"--aif", .help = "it needs no named scope"},
            {"--lifetime", "SECONDS", .help = "how long its tokens last (3600)"},
            {"--curve", "NAME",
             .help = "of its members and clients: P-256 (the default) or Ed25519"},
            {"--anchor", "key|certificate",
             .help = "members get certificates, and clients their issuer in this form"},
            {0},
        },
    .run = run,
};

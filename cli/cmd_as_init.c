#include "as_options.h"

static int run(const arguments *args, problem *why)
{
    registration asked = option_registration(args);
    return exit_code_of(admin_create(option_database(args), option_text(args, "--uri"),
                                     option_text(args, "--issuer"), &asked, why));
}

const command AS_INIT_COMMAND = {
    .name = "as init",
    .summary = "Create an authorization server's database.",
    .options =
        (const option[]){
            DB_OPTION,
            {"--uri", "URI", .help = "where devices reach the server (" DEFAULT_AS_URI ")"},
            {"--issuer", "NAME", .help = "the iss claim of its tokens (the URI); '' leaves it out"},
            KEY_OPTIONS,
            {0},
        },
    .run = run,
};

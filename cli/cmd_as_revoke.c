#include "as_options.h"
#include "services/admin/revocation.h"

static bool check_choice(const arguments *args, problem *why)
{
    bool is_grant = option_text(args, "--grant") != NULL;
    if (is_grant + !!option_text(args, "--token") + !!option_text(args, "--client") != 1)
        return FAIL(why, "give one of --token, --client and --grant");
    if (is_grant)
        return operand(args, 0) || FAIL(why, "write --grant CLIENT AUDIENCE [SCOPE]...");
    return !operand(args, 0) || FAIL(why, "unexpected argument \"%s\"", operand(args, 0));
}

static int run(const arguments *args, problem *why)
{
    revocation asked = {.token = option_text(args, "--token"),
                        .client = option_text(args, "--client"),
                        .grantee = option_text(args, "--grant"),
                        .audience = operand(args, 0),
                        .scopes = operands_from(args, 1)};
    return exit_code_of(check_choice(args, why) &&
                        admin_revoke(option_database(args), &asked, stdout, why));
}

const command AS_REVOKE_COMMAND = {
    .name = "as revoke",
    .summary = "Revoke a token, or withdraw grants and revoke their tokens.",
    .most_operands = SIZE_MAX,
    .options =
        (const option[]){
            DB_OPTION,
            {"--token", "NUMBER|HASH", .help = "this token, and all that are bound to its key"},
            {"--client", "NAME", .help = "all of this client's grants and tokens"},
            {"--grant", "CLIENT AUDIENCE [SCOPE]...",
             .help = "its grants there, or only these, and all of its tokens there"},
            {0},
        },
    .run = run,
};

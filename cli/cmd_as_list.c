#include "as_options.h"
#include "services/admin/listing.h"

static int run(const arguments *args, problem *why)
{
    bool json = option_text(args, "--json") != NULL;
    return exit_code_of(admin_list(option_database(args), operand(args, 0), json, stdout, why));
}

const command AS_LIST_COMMAND = {
    .name = "as list",
    .summary = "Show the clients, resource servers, groups, grants and live tokens.",
    .operands = "[clients|servers|groups|grants|tokens]",
    .most_operands = 1,
    .options = (const option[]){DB_OPTION, {"--json", .help = "print one JSON object"}, {0}},
    .run = run,
};

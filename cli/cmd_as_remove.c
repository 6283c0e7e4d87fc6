#include "as_options.h"
#include "services/admin/revocation.h"

static int run(const arguments *args, problem *why)
{
    return exit_code_of(admin_remove(option_database(args), operand(args, 0), stdout, why));
}

const command AS_REMOVE_COMMAND = {
    .name = "as remove",
    .summary = "Forget a client, resource server or group and its grants, and revoke its tokens.",
    .operands = "NAME",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const option[]){DB_OPTION, {0}},
    .run = run,
};

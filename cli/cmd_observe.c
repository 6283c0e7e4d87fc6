#include "call_options.h"
#include "services/client/watch.h"
#include "services/common/output.h"

static bool show(ace_bytes value, problem *why)
{
    print_escaped(stdout, value, "\t");
    putchar('\n');
    return (fflush(stdout) == 0 && !ferror(stdout)) || FAIL(why, "cannot write to standard output");
}

static int run(const arguments *args, problem *why)
{
    call_request request = {.method = ACE_GET, .format = -1};
    watch_plan plan = {.renews = option_text(args, "--renew") != NULL, .show = show};
    if (!read_call_options(args, &request, why) ||
        !option_number(args, "--count", 1, UINT32_MAX, &plan.count, why))
        return EXIT_USAGE;
    return watch(option_text(args, "--config"), request, plan, why);
}

const command OBSERVE_COMMAND = {
    .name = "observe",
    .summary = "Print a resource's value, and then each change, one to a line.",
    .operands = "URI",
    .least_operands = 1,
    .most_operands = 1,
    .options =
        (const option[]){
            CALL_OPTIONS,
            {"--count", "NUMBER", .help = "stop after this many values, the first included"},
            {"--renew", .help = "renew the token before it expires, and go on"},
            {0},
        },
    .run = run,
};

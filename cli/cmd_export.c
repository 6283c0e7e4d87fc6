#include "command.h"
#include "services/rs/rs_export.h"

static int run(const arguments *args, problem *why)
{
    return rs_export(option_text(args, "--config"), stdout, why) ? EXIT_DONE : EXIT_USAGE;
}

const command EXPORT_COMMAND = {
    .name = "export",
    .summary = "Print a resource server's keys and rules as C, for a device.",
    .options =
        (const option[]){
            {"--config", "FILE", "the file that `as add-rs` wrote, with your resources",
             .flags = OPTION_REQUIRED},
            {0},
        },
    .run = run,
};

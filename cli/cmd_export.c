#include "command.h"
#include "services/client/client_export.h"
#include "services/rs/rs_export.h"

static int run(const arguments *args, problem *why)
{
    const char *path = option_text(args, "--config");
    bool done =
        is_client_file(path) ? client_export(path, stdout, why) : rs_export(path, stdout, why);
    return done ? EXIT_DONE : EXIT_USAGE;
}

const command EXPORT_COMMAND = {
    .name = "export",
    .summary = "Print a device's keys and rules as C.",
    .options =
        (const option[]){
            {"--config", "FILE", "the file that `as add-rs` or `as add-client` wrote",
             .flags = OPTION_REQUIRED},
            {0},
        },
    .run = run,
};

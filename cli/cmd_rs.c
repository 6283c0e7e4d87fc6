#include "command.h"
#include "services/rs/rs_service.h"

static int run(const arguments *args, problem *why)
{
    return rs_serve(option_text(args, "--config"), stdout, why) ? EXIT_DONE : EXIT_USAGE;
}

const command RS_COMMAND = {
    .name = "rs",
    .summary = "Run a resource server until SIGTERM or SIGINT.",
    .options =
        (const option[]){
            {"--config", "FILE", "the file that `as add-rs` wrote, with your resources",
             .flags = OPTION_REQUIRED},
            {0},
        },
    .run = run,
};

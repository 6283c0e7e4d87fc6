#include "as_options.h"
#include "block_size.h"
#include "services/as/as_service.h"

static int run(const arguments *args, problem *why)
{
    as_options options = {.database = option_database(args),
                          .listen = option_text(args, "--listen"),
                          .logs_json = option_text(args, "--json") != NULL,
                          .out = stdout};
    bool served = option_block_size(args, &options.block_size, why) && as_serve(options, why);
    return served ? EXIT_DONE : EXIT_USAGE;
}

const command AS_SERVE_COMMAND = {
    .name = "as serve",
    .summary = "Run the authorization server until SIGTERM or SIGINT.",
    .options =
        (const option[]){
            DB_OPTION,
            {"--listen", "URIS", .help = "where to listen, in place of the URI given to `as init`"},
            BLOCK_SIZE_OPTION,
            {"--json", .help = "log each decision as a JSON object"},
            {0},
        },
    .run = run,
};

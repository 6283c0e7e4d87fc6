#include "as_options.h"

static int run(const arguments *args, problem *why)
{
    return exit_code_of(admin_back_up(option_database(args), option_text(args, "--out"), why));
}

const command AS_BACKUP_COMMAND = {
    .name = "as backup",
    .summary = "Copy the database, even while the server runs.",
    .options =
        (const option[]){
            DB_OPTION,
            {"--out", "FILE", "the copy to create", .flags = OPTION_REQUIRED},
            {0},
        },
    .run = run,
};

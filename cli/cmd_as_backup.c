#include "adapters/sqlite/as_upkeep.h"
#include "admin.h"

static int run(const arguments *args, problem *why)
{
    as_store *store = open_store(args, why);
    if (!store)
        return EXIT_USAGE;
    bool copied = as_store_backup(store, option_text(args, "--out"));
    as_store_close(store);
    return copied ? EXIT_DONE : EXIT_USAGE;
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

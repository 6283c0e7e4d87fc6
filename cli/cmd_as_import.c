#include <stdio.h>

#include "as_options.h"
#include "services/admin/import.h"

static int run(const arguments *args, problem *why)
{
    import_counts added;
    if (!admin_import(option_database(args), operand(args, 0), option_text(args, "--out"), &added,
                      why))
        return EXIT_USAGE;
    printf("imported clients: %zu, resource servers: %zu, ", added.clients, added.servers);
    if (added.groups > 0)
        printf("groups: %zu, ", added.groups);
    printf("grants: %zu\n", added.grants);
    return EXIT_DONE;
}

const command AS_IMPORT_COMMAND = {
    .name = "as import",
    .summary = "Register devices and grants from a CSV file, all or none.",
    .operands = "FILE",
    .least_operands = 1,
    .most_operands = 1,
    .options =
        (const option[]){
            DB_OPTION,
            {"--out", "FOLDER",
             .help = "the folder to create for the devices' configuration files"},
            {0},
        },
    .run = run,
};

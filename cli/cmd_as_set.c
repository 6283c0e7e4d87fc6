#include <string.h>

#include "adapters/sqlite/as_upkeep.h"
#include "admin.h"

static bool read_options(const arguments *args, uint32_t *lifetime, problem *why)
{
    const char *form = option_text(args, "--token-form");
    if (form && strcmp(form, "rfc9770") != 0)
        return FAIL(why, "--token-form must be rfc9770");
    return option_number(args, "--lifetime", 1, INT32_MAX, lifetime, why) &&
           (form || *lifetime > 0 || FAIL(why, "give --lifetime or --token-form"));
}

static int run(const arguments *args, problem *why)
{
    uint32_t lifetime = 0;
    as_store *store = read_options(args, &lifetime, why) ? begin_change(args, why) : NULL;
    if (!store)
        return EXIT_USAGE;
    as_device server;
    bool changed =
        as_store_require(store, text_bytes(operand(args, 0)), AS_SERVER, &server) &&
        (lifetime == 0 || as_store_set_lifetime(store, &server, lifetime)) &&
        (!option_text(args, "--token-form") || as_store_use_rfc9770_form(store, &server));
    ace_port_wipe(BUFFER_OF(server));
    return end_change(store, changed);
}

const command AS_SET_COMMAND = {
    .name = "as set",
    .summary = "Change how a resource server's next tokens are made.",
    .operands = "AUDIENCE",
    .least_operands = 1,
    .most_operands = 1,
    .options =
        (const option[]){
            DB_OPTION,
            {"--lifetime", "SECONDS", .help = "how long they last"},
            {"--token-form", "rfc9770", .help = "the form that `revocation = true` needs"},
            {0},
        },
    .run = run,
};

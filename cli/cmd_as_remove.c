#include "adapters/host/clock.h"
#include "adapters/sqlite/as_upkeep.h"
#include "admin.h"
#include "output.h"

static int run(const arguments *args, problem *why)
{
    as_store *store = begin_change(args, why);
    if (!store)
        return EXIT_USAGE;
    as_device device = {0};
    as_revoked revoked = {0};
    bool removed = as_store_require(store, text_bytes(operand(args, 0)), AS_ANY, &device) &&
                   as_store_remove(store, &device, unix_seconds(), &revoked);
    if (!device.is_client)
        revoked.unheard = 0;
    int code = end_revocation(store, removed, &revoked);
    if (code == EXIT_DONE && !device.is_client && revoked.count > 0)
        log_line("acecore: %s can no longer learn of that, so stop it", device.name);
    ace_port_wipe(BUFFER_OF(device));
    return code;
}

const command AS_REMOVE_COMMAND = {
    .name = "as remove",
    .summary = "Forget a client or resource server and its grants, and revoke its tokens.",
    .operands = "NAME",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const option[]){DB_OPTION, {0}},
    .run = run,
};

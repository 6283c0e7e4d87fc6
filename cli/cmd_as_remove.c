#include "adapters/host/clock.h"
#include "adapters/sqlite/as_groups.h"
#include "adapters/sqlite/as_upkeep.h"
#include "admin.h"
#include "as_laggards.h"
#include "services/common/output.h"

static int run(const arguments *args, problem *why)
{
    as_store *store = begin_change(args, why);
    if (!store)
        return EXIT_USAGE;
    as_device device = {0};
    as_revoked revoked = {0};
    bool is_certified = false;
    bool removed = as_store_require(store, text_bytes(operand(args, 0)), AS_ANY, &device) &&
                   as_store_is_certified(store, &device, &is_certified) &&
                   as_store_remove(store, &device, unix_seconds(), &revoked);
    bool is_server = !device.is_client && !device.is_group;
    if (is_server)
        revoked.unheard = 0;
    int code = end_revocation(store, removed, &revoked);
    if (code == EXIT_DONE && is_server && revoked.count > 0)
        log_line("acecore: %s can no longer learn of that, so stop it", device.name);
    if (code == EXIT_DONE && is_certified)
        log_line("acecore: clients trust its certificate until its group is removed too");
    if (code == EXIT_DONE)
        warn_of_laggards(args, &revoked);
    ace_port_wipe(BUFFER_OF(device));
    return code;
}

const command AS_REMOVE_COMMAND = {
    .name = "as remove",
    .summary = "Forget a client, resource server or group and its grants, and revoke its tokens.",
    .operands = "NAME",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const option[]){DB_OPTION, {0}},
    .run = run,
};

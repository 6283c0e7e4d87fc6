#include "admin.h"
#include "services/common/output.h"
#include "services/common/permissions.h"
#include "services/common/settings.h"

static bool read_scopes(const arguments *args, scope_list *scopes, problem *why)
{
    return operand_scopes(args, scopes, why) && (scopes->count > 0 || option_text(args, "--aif") ||
                                                 FAIL(why, "name a scope to grant, or use --aif"));
}

static bool grant_permissions(as_store *store, as_parties parties, const char *text, problem *why)
{
    path_permissions asked;
    do {
        if (!take_permissions(&text, &asked, why))
            return false;
        ace_bytes path = {asked.path, asked.path_size};
        for (uint32_t method = ACE_GET; method <= ACE_IPATCH; method++)
            if ((asked.methods >> method & 1) &&
                !as_store_permit(store, parties, (ace_permission){path, method}))
                return false;
    } while (*text != '\0');
    return true;
}

/* Only a warning, so that a script or sheet which has such a row goes on working. */
static bool warn_of_profiles(as_store *store, const arguments *args)
{
    as_device client = {0}, server = {0};
    bool found = as_store_require(store, text_bytes(operand(args, 0)), AS_CLIENT, &client) &&
                 as_store_require(store, text_bytes(operand(args, 1)), AS_AUDIENCE, &server);
    if (found && (client.profiles & server.profiles) == 0)
        log_line("acecore: \"%s\" can get no token for \"%s\": they have no --profile in common",
                 client.name, server.name);
    ace_port_wipe(BUFFER_OF(client));
    ace_port_wipe(BUFFER_OF(server));
    return found;
}

bool apply_grant(as_store *store, const arguments *args, problem *why)
{
    scope_list scopes = {0};
    as_parties parties;
    bool granted = read_scopes(args, &scopes, why) &&
                   as_store_find_parties(store, text_bytes(operand(args, 0)),
                                         text_bytes(operand(args, 1)), &parties);
    for (uint32_t i = 0; granted && i < scopes.count; i++)
        granted = as_store_grant(store, parties, scopes.names[i]);
    const char *text;
    for (size_t i = 0; granted && (text = option_text_at(args, "--aif", i)); i++)
        granted = grant_permissions(store, parties, text, why);
    return granted && warn_of_profiles(store, args);
}

static int run(const arguments *args, problem *why)
{
    as_store *store = begin_change(args, why);
    return store ? end_change(store, apply_grant(store, args, why)) : EXIT_USAGE;
}

const command AS_GRANT_COMMAND = {
    .name = "as grant",
    .summary = "Allow a client to get tokens for scopes or paths of an audience.",
    .operands = "CLIENT AUDIENCE [SCOPE]...",
    .least_operands = 2,
    .most_operands = SIZE_MAX,
    .options =
        (const option[]){
            DB_OPTION,
            {"--aif", "'METHODS PATH'", "as in 'GET,PUT /lamp'; repeat for more",
             .flags = OPTION_REPEATS},
            {0},
        },
    .run = run,
};

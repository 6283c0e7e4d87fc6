#include "admin.h"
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
    return granted;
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

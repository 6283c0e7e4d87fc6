#include "admin.h"
#include "settings.h"

static bool read_scopes(const arguments *args, scope_list *scopes, problem *why)
{
    for (size_t i = 2; operand(args, i); i++)
        if (!add_scopes(scopes, operand(args, i), why))
            return false;
    return scopes->count > 0 || FAIL(why, "name a scope to grant");
}

static int run(const arguments *args, problem *why)
{
    scope_list scopes = {0};
    as_store *store = read_scopes(args, &scopes, why) ? begin_change(args, why) : NULL;
    if (!store)
        return EXIT_USAGE;
    bool granted = true;
    for (uint32_t i = 0; granted && i < scopes.count; i++)
        granted = as_store_grant(store, text_bytes(operand(args, 0)), text_bytes(operand(args, 1)),
                                 scopes.names[i]);
    return end_change(store, granted);
}

const command AS_GRANT_COMMAND = {
    .name = "as grant",
    .summary = "Allow a client to get tokens for scopes of a resource server.",
    .operands = "CLIENT AUDIENCE SCOPE...",
    .least_operands = 3,
    .most_operands = SIZE_MAX,
    .options = (const option[]){DB_OPTION, {0}},
    .run = run,
};

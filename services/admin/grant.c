#include "admin.h"
#include "enrol.h"
#include "services/common/output.h"
#include "services/common/permissions.h"

static bool read_granted(const registration *asked, scope_list *scopes, problem *why)
{
    return read_scopes(asked->scopes, scopes, why) &&
           (scopes->count > 0 || asked->permissions.count > 0 ||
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
static bool warn_of_profiles(as_store *store, const registration *asked)
{
    as_device client = {0}, server = {0};
    bool found = as_store_require(store, text_bytes(asked->name), AS_CLIENT, &client) &&
                 as_store_require(store, text_bytes(asked->audience), AS_AUDIENCE, &server);
    if (found && (client.profiles & server.profiles) == 0)
        log_line("acecore: \"%s\" can get no token for \"%s\": they have no --profile in common",
                 client.name, server.name);
    ace_port_wipe(BUFFER_OF(client));
    ace_port_wipe(BUFFER_OF(server));
    return found;
}

bool apply_grant(as_store *store, const registration *asked, problem *why)
{
    scope_list scopes = {0};
    as_parties parties;
    bool granted = read_granted(asked, &scopes, why) &&
                   as_store_find_parties(store, text_bytes(asked->name),
                                         text_bytes(asked->audience), &parties);
    for (uint32_t i = 0; granted && i < scopes.count; i++)
        granted = as_store_grant(store, parties, scopes.names[i]);
    for (size_t i = 0; granted && i < asked->permissions.count; i++)
        granted = grant_permissions(store, parties, asked->permissions.items[i], why);
    return granted && warn_of_profiles(store, asked);
}

bool admin_grant(const char *database, const registration *asked, problem *why)
{
    as_store *store = begin_change(database, why);
    return store && end_change(store, apply_grant(store, asked, why));
}

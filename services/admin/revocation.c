#include "revocation.h"

#include <inttypes.h>
#include <string.h>

#include "adapters/host/clock.h"
#include "change.h"
#include "laggards.h"
#include "services/as/as_groups.h"
#include "services/as/as_upkeep.h"
#include "services/common/output.h"

static bool parse_hash(const char *text, uint8_t *hash)
{
    if (strlen(text) != 2 * (size_t)ACE_TOKEN_HASH_SIZE)
        return false;
    for (size_t i = 0; i < ACE_TOKEN_HASH_SIZE; i++) {
        int byte = hex_pair(text + 2 * i);
        if (byte < 0)
            return false;
        hash[i] = (uint8_t)byte;
    }
    return true;
}

static bool revoke_token(as_store *store, const char *text, as_revoked *revoked, problem *why)
{
    uint8_t hash[ACE_TOKEN_HASH_SIZE];
    uint32_t number = 0;
    bool is_hash = parse_hash(text, hash);
    if (!is_hash && !parse_number(text_bytes(text), 1, UINT32_MAX, &number))
        return FAIL(why, "--token takes a token's number or hash, as `as list tokens` shows them");
    return as_store_revoke_token(store, number, (ace_bytes){hash, is_hash ? sizeof hash : 0},
                                 unix_seconds(), revoked);
}

static bool revoke_client(as_store *store, const char *name, as_revoked *revoked)
{
    as_device client = {0};
    bool found = as_store_require(store, text_bytes(name), AS_CLIENT, &client);
    as_parties parties = {.client = client.number};
    ace_port_wipe(BUFFER_OF(client));
    return found && as_store_withdraw(store, parties) &&
           as_store_revoke(store, parties, unix_seconds(), revoked);
}

static bool revoke_grant(as_store *store, const revocation *asked, as_revoked *revoked,
                         problem *why)
{
    as_parties parties;
    scope_list scopes = {0};
    bool done = as_store_find_parties(store, text_bytes(asked->grantee),
                                      text_bytes(asked->audience), &parties);
    for (size_t i = 0; done && i < asked->scopes.count; i++)
        done = add_scopes(&scopes, asked->scopes.items[i], why) &&
               (scopes.count > 0 || FAIL(why, "a scope is empty"));
    for (uint32_t i = 0; done && i < scopes.count; i++)
        done = as_store_withdraw_scope(store, parties, scopes.names[i]);
    return done && (scopes.count > 0 || as_store_withdraw(store, parties)) &&
           as_store_revoke(store, parties, unix_seconds(), revoked);
}

static void report(FILE *out, const as_revoked *revoked)
{
    fprintf(out, "revoked %" PRId64 " token%s\n", revoked->count, revoked->count == 1 ? "" : "s");
    fflush(out); /* before the warnings */
    if (revoked->unheard > 0)
        log_line("acecore: %" PRId64 " of them will work until they expire, at resource servers "
                 "registered with neither --revocation nor --tokens reference",
                 revoked->unheard);
}

bool admin_revoke(const char *database, const revocation *asked, FILE *out, problem *why)
{
    as_store *store = begin_change(database, why);
    if (!store)
        return false;
    as_revoked revoked = {0};
    bool done = asked->token    ? revoke_token(store, asked->token, &revoked, why)
                : asked->client ? revoke_client(store, asked->client, &revoked)
                                : revoke_grant(store, asked, &revoked, why);
    if (!end_change(store, done))
        return false;
    report(out, &revoked);
    warn_of_laggards(database, &revoked);
    return true;
}

bool admin_remove(const char *database, const char *name, FILE *out, problem *why)
{
    as_store *store = begin_change(database, why);
    if (!store)
        return false;
    as_device device = {0};
    as_revoked revoked = {0};
    bool is_certified = false;
    bool removed = as_store_require(store, text_bytes(name), AS_ANY, &device) &&
                   as_store_is_certified(store, &device, &is_certified) &&
                   as_store_remove(store, &device, unix_seconds(), &revoked);
    bool is_server = !device.is_client && !device.is_group;
    ace_port_wipe(BUFFER_OF(device));
    if (!end_change(store, removed))
        return false;
    if (is_server)
        revoked.unheard = 0;
    report(out, &revoked);
    if (is_server && revoked.count > 0)
        log_line("acecore: %s can no longer learn of that, so stop it", name);
    if (is_certified)
        log_line("acecore: clients trust its certificate until its group is removed too");
    warn_of_laggards(database, &revoked);
    return true;
}

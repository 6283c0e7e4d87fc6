#include <string.h>

#include "adapters/host/clock.h"
#include "adapters/sqlite/as_upkeep.h"
#include "admin.h"
#include "as_laggards.h"
#include "services/common/settings.h"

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

static bool revoke_grant(as_store *store, const arguments *args, as_revoked *revoked, problem *why)
{
    as_parties parties;
    scope_list scopes = {0};
    bool done = as_store_find_parties(store, text_bytes(option_text(args, "--grant")),
                                      text_bytes(operand(args, 0)), &parties);
    for (size_t i = 1; done && operand(args, i); i++)
        done = add_scopes(&scopes, operand(args, i), why) &&
               (scopes.count > 0 || FAIL(why, "a scope is empty"));
    for (uint32_t i = 0; done && i < scopes.count; i++)
        done = as_store_withdraw_scope(store, parties, scopes.names[i]);
    return done && (scopes.count > 0 || as_store_withdraw(store, parties)) &&
           as_store_revoke(store, parties, unix_seconds(), revoked);
}

static bool check_choice(const arguments *args, problem *why)
{
    bool is_grant = option_text(args, "--grant") != NULL;
    if (is_grant + !!option_text(args, "--token") + !!option_text(args, "--client") != 1)
        return FAIL(why, "give one of --token, --client and --grant");
    if (is_grant)
        return operand(args, 0) || FAIL(why, "write --grant CLIENT AUDIENCE [SCOPE]...");
    return !operand(args, 0) || FAIL(why, "unexpected argument \"%s\"", operand(args, 0));
}

static int run(const arguments *args, problem *why)
{
    as_store *store = check_choice(args, why) ? begin_change(args, why) : NULL;
    if (!store)
        return EXIT_USAGE;
    const char *token = option_text(args, "--token"), *client = option_text(args, "--client");
    as_revoked revoked = {0};
    bool done = token    ? revoke_token(store, token, &revoked, why)
                : client ? revoke_client(store, client, &revoked)
                         : revoke_grant(store, args, &revoked, why);
    int code = end_revocation(store, done, &revoked);
    if (code == EXIT_DONE)
        warn_of_laggards(args, &revoked);
    return code;
}

const command AS_REVOKE_COMMAND = {
    .name = "as revoke",
    .summary = "Revoke a token, or withdraw grants and revoke their tokens.",
    .most_operands = SIZE_MAX,
    .options =
        (const option[]){
            DB_OPTION,
            {"--token", "NUMBER|HASH", .help = "this token, and all that are bound to its key"},
            {"--client", "NAME", .help = "all of this client's grants and tokens"},
            {"--grant", "CLIENT AUDIENCE [SCOPE]...",
             .help = "its grants there, or only these, and all of its tokens there"},
            {0},
        },
    .run = run,
};

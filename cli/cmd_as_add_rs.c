#include <string.h>

#include "adapters/udp/server.h"
#include "admin.h"
#include "settings.h"

enum { DEFAULT_LIFETIME = 3600 };

typedef struct {
    const char *listen;
    scope_list scopes;
    algorithm token_alg;
    as_token_settings tokens;
} rs_options;

static bool read_scopes(const arguments *args, scope_list *scopes, problem *why)
{
    const char *names;
    for (size_t i = 0; (names = option_text_at(args, "--scope", i)); i++)
        if (!add_scopes(scopes, names, why))
            return false;
    return scopes->count > 0 || FAIL(why, "--scope needs a name");
}

static bool read_options(const arguments *args, rs_options *rs, problem *why)
{
    const char *listen = option_text(args, "--listen");
    const char *form = option_text(args, "--token-form");
    rs->listen = listen ? listen : DEFAULT_RS_LISTEN;
    rs->tokens.lifetime = DEFAULT_LIFETIME;
    algorithm oscore_alg;
    if (!read_scopes(args, &rs->scopes, why) || !udp_check_listen(rs->listen, why) ||
        !option_number(args, "--lifetime", 1, INT32_MAX, &rs->tokens.lifetime, why) ||
        !find_algorithm(option_text(args, "--token-alg"), &rs->token_alg, why) ||
        !find_algorithm(option_text(args, "--oscore-alg"), &oscore_alg, why))
        return false;
    if (form && strcmp(form, "rfc9770") != 0)
        return FAIL(why, "--token-form must be rfc9770");
    rs->tokens.token_alg = rs->token_alg.id;
    rs->tokens.token_key_size = rs->token_alg.key_size;
    rs->tokens.oscore_alg = oscore_alg.id;
    rs->tokens.without_salt = option_text(args, "--no-salt") != NULL;
    rs->tokens.rfc9770_form = form != NULL;
    return true;
}

static bool store_server(const enrolment *entry, const rs_options *rs)
{
    bool stored = as_store_add_server(entry->store, &entry->device, &rs->tokens);
    for (uint32_t i = 0; stored && i < rs->scopes.count; i++)
        stored = as_store_add_scope(entry->store, &entry->device, rs->scopes.names[i]);
    return stored;
}

static void write_config(const enrolment *entry, const rs_options *rs)
{
    FILE *text = entry->text;
    fprintf(text, "[rs]\naudience = %s\nlisten = %s\n", entry->device.name, rs->listen);
    write_state_key(entry);
    fputs("scopes =", text);
    for (uint32_t i = 0; i < rs->scopes.count; i++)
        fprintf(text, " %.*s", PRINTED(rs->scopes.names[i]));
    fputc('\n', text);
    write_as_section(entry);
    if (entry->settings.issuer[0] != '\0')
        fprintf(text, "issuer = %s\n", entry->settings.issuer);
    fprintf(text, "token_alg = %s\n", rs->token_alg.name);
    write_hex_key(entry, "token_key", (ace_bytes){rs->tokens.token_key, rs->tokens.token_key_size});
    fprintf(text,
            "\n; Add a section like this for each resource. The keys get, put, post and delete\n"
            "; list the scopes that allow each method.\n"
            "; [resource example]\n; path = /example\n; value = 21.5\n; get = %.*s\n",
            PRINTED(rs->scopes.names[0]));
}

static int run(const arguments *args, problem *why)
{
    rs_options rs = {0};
    enrolment entry;
    if (!read_options(args, &rs, why) || !begin_enrolment(&entry, args, false, why))
        return EXIT_USAGE;
    fill_random(BUFFER_OF(rs.tokens.token_key));
    write_config(&entry, &rs);
    int code = end_enrolment(&entry, store_server(&entry, &rs), why);
    ace_port_wipe(BUFFER_OF(rs.tokens));
    return code;
}

const command AS_ADD_RS_COMMAND = {
    .name = "as add-rs",
    .summary = "Register a resource server, and write its configuration.",
    .operands = "AUDIENCE",
    .least_operands = 1,
    .most_operands = 1,
    .options =
        (const option[]){
            DB_OPTION,
            {"--scope", "NAME", "a scope that it knows; repeat for more",
             .flags = OPTION_REQUIRED | OPTION_REPEATS},
            OUT_OPTION,
            {"--listen", "URIS", .help = "where it listens (" DEFAULT_RS_LISTEN ")"},
            {"--lifetime", "SECONDS", .help = "how long its tokens last (3600)"},
            {"--token-alg", "NAME",
             .help = "AES-CCM-16-64-128 (the default) or AES-CCM-16-128-256"},
            {"--oscore-alg", "NAME", .help = "the same choice, for OSCORE with its clients"},
            {"--no-salt", .help = "leave the salt out of the OSCORE input material"},
            {"--token-form", "rfc9770", .help = "tag 61 and an empty unprotected header"},
            {0},
        },
    .run = run,
};

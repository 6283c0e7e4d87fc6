#include "as_options.h"
#include "services/as/as_peers.h"

static int run(const arguments *args, problem *why)
{
    registration asked = option_registration(args);
    return exit_code_of(
        admin_add_server(option_database(args), &asked, option_text(args, "--out"), why));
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
            {"--scope", "NAME", "a scope that it knows; repeat for more", .flags = OPTION_REPEATS},
            {"--aif", .help = "its hints ask for methods on paths, not for named scopes"},
            OUT_OPTION,
            {"--listen", "URIS",
             .help = "where it listens (port 5683 of 127.0.0.1; for DTLS, 5684 too)"},
            PROFILE_OPTIONS,
            {"--derive-keys", .help = "its tokens carry only a kid, and it derives the PSK"},
            {"--lifetime", "SECONDS", .help = "how long its tokens last (3600)"},
            {"--clock", "none", .help = "it does not know the date, so its tokens carry exi"},
            {"--cnonce", "SECONDS", .help = "it takes only tokens asked for within this time"},
            {"--oscore-alg", "NAME",
             .help = "AES-CCM-16-64-128 (the default) or AES-CCM-16-128-256"},
            {"--token-alg", "NAME",
             .help = "one of those, AES-CCM-16-128-128, A128GCM, A192GCM or A256GCM"},
            {"--token-key", "KEY",
             .help = "the key that it has already, in hex or in a file of hex"},
            {"--peer", "NAME", .help = "it runs " AS_PEER_NAMES ", and gets tokens to suit"},
            {"--no-salt", .help = "leave the salt out of the OSCORE input material"},
            {"--token-form", "rfc9770", .help = "tag 61 and an empty unprotected header"},
            {"--tokens", "reference",
             .help = "its tokens are short references, which it introspects"},
            {"--revocation", .help = "it observes the list of revoked tokens"},
            WORKFLOW_OPTION,
            URI_OPTION,
            GROUP_OPTION,
            {0},
        },
    .run = run,
};

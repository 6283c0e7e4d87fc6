#include "admin.h"
#include "services/common/settings.h"

#define DEFAULT_URI "coap://127.0.0.1:5690"

static bool create(const arguments *args, ace_bytes uri, ace_bytes issuer, problem *why)
{
    key_pair pair = {0};
    bool created = option_key_pair(args, &pair, why) &&
                   (pair.has_secret ||
                    FAIL(why, "%s: the AS needs the private key", option_text(args, "--key"))) &&
                   as_store_create(option_text(args, "--db"), uri, issuer, &pair, why);
    ace_port_wipe(BUFFER_OF(pair));
    return created;
}

static int run(const arguments *args, problem *why)
{
    const char *given_uri = option_text(args, "--uri");
    const char *given_issuer = option_text(args, "--issuer");
    ace_bytes uri = text_bytes(given_uri ? given_uri : DEFAULT_URI);
    coap_uri parsed;
    if (!uri_parse_endpoint(uri, &parsed, why) || !check_name("URI", uri, why))
        return EXIT_USAGE;
    if (uri.data[uri.size - 1] == '/')
        uri.size--;
    ace_bytes issuer = given_issuer ? text_bytes(given_issuer) : uri;
    bool created =
        (issuer.size == 0 || check_name("issuer", issuer, why)) && create(args, uri, issuer, why);
    return created ? EXIT_DONE : EXIT_USAGE;
}

const command AS_INIT_COMMAND = {
    .name = "as init",
    .summary = "Create an authorization server's database.",
    .options =
        (const option[]){
            DB_OPTION,
            {"--uri", "URI", .help = "where devices reach the server (" DEFAULT_URI ")"},
            {"--issuer", "NAME", .help = "the iss claim of its tokens (the URI); '' leaves it out"},
            KEY_OPTIONS,
            {0},
        },
    .run = run,
};

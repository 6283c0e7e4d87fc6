#include "inspect.h"

#include <acecore/token_hash.h>

#include "adapters/host/bytes.h"
#include "cbor_head.h"
#include "checklist.h"
#include "diagnostic.h"
#include "encoded.h"
#include "recognise.h"
#include "services/common/exit_code.h"
#include "services/common/output.h"

static void print_hash(FILE *out, const char *lead, ace_bytes token)
{
    uint8_t hash[ACE_TOKEN_HASH_SIZE];
    if (ace_token_hash(token, hash) != ACE_OK)
        return;
    fprintf(out, "\n%s (RFC 9770 section 4): ", lead);
    print_hex(out, BYTES_OF(hash));
    fputc('\n', out);
}

static void print_cbor(const inspection *how, ace_bytes cbor, const schema *expected)
{
    print_diagnostic_in_full(how->out, cbor, expected, how->show_keys);
    fputc('\n', how->out);
}

static int check_token(const inspection *how, ace_bytes token, ace_bytes post, problem *why)
{
    trial result;
    try_token(how->config, how->now, token, post, &result);
    if (result.claims.size > 0) {
        fputs("\nClaims:\n", how->out);
        print_cbor(how, result.claims, &CLAIMS_SCHEMA);
    }
    fputc('\n', how->out);
    print_checklist(how->out, how->config, &result);
    bool refused = result.status != ACE_OK && !needs_introspection(how->config, &result);
    if (refused)
        problem_set(why, "%s: the RS would refuse the token: %s", how->name,
                    ace_status_name(result.status));
    ace_port_wipe(BUFFER_OF(result));
    return refused ? EXIT_REFUSED : EXIT_DONE;
}

/* What is not CBOR may be a reference token. */
static int report(const inspection *how, decoded input, problem *why)
{
    recognised found = recognise(input.bytes);
    bool is_whole = found.title && is_one_item(input.bytes);
    fprintf(how->out, "%u bytes, read as %s: %s\n", input.bytes.size, input.form,
            found.title ? found.title : "no ACE message");
    if (found.title)
        print_cbor(how, input.bytes, found.schema);
    ace_bytes token = is_whole || found.token.size > 0 ? found.token : input.bytes;
    if (token.size > 0)
        print_hash(how->out, is_whole ? "Token hash" : "Hash, if it is a token", token);
    bool is_post = found.schema == &AUTHZ_REQUEST_SCHEMA;
    if (how->config && (token.size > 0 || is_post))
        return check_token(how, token, is_post ? input.bytes : text_bytes(NULL), why);
    if (is_whole && !how->config)
        return EXIT_DONE;
    problem_set(why, "%s: %s", how->name,
                is_whole ? "it holds no token to check" : "not one whole CBOR map, array or tag");
    return EXIT_USAGE;
}

int inspect(const inspection *how, ace_bytes raw, problem *why)
{
    uint8_t *room = allocate(raw.size, 1);
    decoded input;
    int code =
        decode_input(how->name, raw, room, &input, why) ? report(how, input, why) : EXIT_USAGE;
    release_secret(room, raw.size);
    return code;
}

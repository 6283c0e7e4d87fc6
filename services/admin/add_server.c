#include <string.h>
#include <unistd.h>

#include "adapters/host/text.h"
#include "admin.h"
#include "enrol.h"
#include "membership.h"
#include "services/transport/server.h"

enum { RECHECK_INTERVAL = 60 };

typedef struct {
    const char *listen;
    scope_list scopes;
    algorithm token_alg;
    as_token_settings tokens;
    uint32_t cnonce;
    bool aif_hints;
    bool revocation;
} rs_options;

static bool read_timekeeping(const registration *asked, rs_options *rs, problem *why)
{
    const char *clock = asked->clock;
    rs->tokens.lifetime = DEFAULT_LIFETIME;
    rs->tokens.use_exi = clock && strcmp(clock, "none") == 0;
    if (clock && !rs->tokens.use_exi && strcmp(clock, "system") != 0)
        return FAIL(why, "--clock must be none or system");
    return read_seconds("--lifetime", asked->lifetime, 1, &rs->tokens.lifetime, why) &&
           read_seconds("--cnonce", asked->cnonce, 0, &rs->cnonce, why);
}

static bool read_transport(const registration *asked, rs_options *rs, problem *why)
{
    uint32_t profiles;
    if (!read_profiles(asked, &profiles, why))
        return false;
    bool has_dtls = profiles & AS_PROFILES_DTLS;
    rs->listen = asked->listen;
    if (!rs->listen)
        rs->listen = has_dtls ? DEFAULT_RS_LISTEN_DTLS : DEFAULT_RS_LISTEN;
    rs->tokens.derives_keys = asked->derive_keys;
    if (rs->tokens.derives_keys && !(profiles & AS_PROFILE_PSK))
        return FAIL(why, "--derive-keys needs --profile dtls-psk");
    return udp_check_listen(rs->listen, why) &&
           (has_dtls == udp_listens_securely(rs->listen) ||
            FAIL(why, has_dtls ? "a DTLS profile needs a coaps:// URI in --listen"
                               : "a coaps:// URI needs --profile dtls-psk or dtls-rpk"));
}

static bool read_token_form(const registration *asked, rs_options *rs, problem *why)
{
    const char *form = asked->token_form, *kind = asked->tokens;
    rs->revocation = asked->revocation;
    rs->tokens.rfc9770_form = form || rs->revocation;
    rs->tokens.by_reference = kind && strcmp(kind, "reference") == 0;
    if (kind && !rs->tokens.by_reference && strcmp(kind, "cwt") != 0)
        return FAIL(why, "--tokens must be reference or cwt");
    return !form || strcmp(form, "rfc9770") == 0 || FAIL(why, "--token-form must be rfc9770");
}

/* The first option that asks for what the peer cannot take, or NULL. */
static const char *unfit_option(const registration *asked, const rs_options *rs)
{
    const as_token_settings *tokens = &rs->tokens;
    if (tokens->peer->has_one_form && tokens->rfc9770_form)
        return rs->revocation ? "--revocation" : "--token-form";
    if (!tokens->peer->is_minimal)
        return NULL;
    if (asked->token_alg && tokens->token_alg != ACE_AES_CCM_16_128_256)
        return "this --token-alg";
    if (tokens->oscore_alg != ACE_AES_CCM_16_64_128)
        return "this --oscore-alg";
    return rs->scopes.count > 0               ? "--scope"
           : tokens->uses_cnonce              ? "--cnonce"
           : tokens->use_exi                  ? "--clock none"
           : tokens->by_reference             ? "--tokens reference"
           : udp_listens_securely(rs->listen) ? "a DTLS profile"
           : asked->workflow                  ? "--workflow"
                                              : NULL;
}

static bool read_options(const registration *asked, rs_options *rs, problem *why)
{
    const as_peer *peer = rs->tokens.peer = as_peer_named(text_bytes(asked->peer));
    if (!peer)
        return FAIL(why, "--peer must be " AS_PEER_NAMES);
    rs->aif_hints = asked->aif || peer->is_minimal;
    const char *token_alg = asked->token_alg;
    if (!token_alg && peer->is_minimal)
        token_alg = algorithm_name(ACE_AES_CCM_16_128_256);
    bool has_scopes = asked->scopes.count > 0 || !peer->is_minimal;
    algorithm oscore_alg;
    if ((has_scopes && !read_known_scopes(asked, &rs->scopes, why)) ||
        !read_transport(asked, rs, why) || !read_timekeeping(asked, rs, why) ||
        !read_token_form(asked, rs, why) ||
        !find_algorithm(token_alg, TO_ISSUE, &rs->token_alg, why) ||
        !find_algorithm(asked->oscore_alg, FOR_OSCORE, &oscore_alg, why))
        return false;
    rs->tokens.token_alg = rs->token_alg.id;
    rs->tokens.token_key_size = rs->token_alg.key_size;
    rs->tokens.oscore_alg = oscore_alg.id;
    rs->tokens.uses_cnonce = rs->cnonce > 0;
    rs->tokens.no_salt = asked->no_salt || peer->is_minimal;
    const char *unfit = unfit_option(asked, rs);
    return !unfit || FAIL(why, "--peer %s does not go with %s", peer->name, unfit);
}

/* `text` is overwritten with the key. */
static bool choose_hex_key(ace_buffer text, ace_buffer key, problem *why)
{
    ace_bytes given = {text.data, 0};
    return ((parse_hex((ace_bytes){text.data, text.size}, text.data, &given.size) &&
             given.size > 0) ||
            FAIL(why, "--token-key needs a file with pairs of hex digits, or those digits")) &&
           choose_key("--token-key", given, key, why);
}

/* An RS that exists has its key already. A file keeps it out of the list of processes. */
static bool choose_token_key(const registration *asked, ace_buffer key, problem *why)
{
    const char *value = asked->token_key;
    if (!value)
        return choose_key("token_key", asked->given.token_key, key, why);
    char *text;
    size_t size;
    bool loaded = access(value, F_OK) == 0
                      ? text_load(value, &text, &size, why)
                      : text_decode("--token-key", text_bytes(value), &text, &size, why);
    if (!loaded)
        return false;
    bool chosen = choose_hex_key((ace_buffer){(uint8_t *)text, (uint32_t)size}, key, why);
    release_secret(text, size);
    return chosen;
}

static void write_rs_section(const enrolment *entry, const rs_options *rs)
{
    FILE *text = entry->text;
    fprintf(text, "listen = %s\n", rs->listen);
    write_state_key(entry);
    fputs("scopes =", text);
    for (uint32_t i = 0; i < rs->scopes.count; i++)
        fprintf(text, " %.*s", PRINTED(rs->scopes.names[i]));
    fputc('\n', text);
    if (rs->aif_hints)
        fputs("hints = aif\n", text);
    if (rs->tokens.use_exi)
        fputs("clock = none\n", text);
    if (rs->tokens.peer->decimal_cti)
        fputs("exi_sequence = decimal\n", text);
    if (rs->tokens.peer->omits_absent_salt)
        fputs("absent_salt = omit\n", text);
    if (rs->cnonce > 0)
        fprintf(text, "cnonce = %u\n", rs->cnonce);
    if (rs->tokens.by_reference)
        fprintf(text, "introspect = %d\n", RECHECK_INTERVAL);
    if (rs->revocation)
        fputs("revocation = true\n", text);
    if (entry->device.workflow)
        fputs("workflow = true\n", text);
    write_key_pair(entry);
}

static bool write_config(enrolment *entry, const registration *asked, const rs_options *rs,
                         problem *why)
{
    FILE *text = entry->text;
    fputs("[rs]\n", text);
    if (!join_groups(entry, asked->groups, why))
        return false;
    write_rs_section(entry, rs);
    write_as_section(entry, rs->tokens.by_reference || rs->revocation || entry->device.workflow);
    if (entry->settings.issuer[0] != '\0')
        fprintf(text, "issuer = %s\n", entry->settings.issuer);
    fprintf(text, "token_alg = %s\n", rs->token_alg.name);
    write_hex_key(entry, "token_key", (ace_bytes){rs->tokens.token_key, rs->tokens.token_key_size});
    if (rs->tokens.peer->milliseconds)
        fputs("time_unit = ms\n", text);
    if (rs->tokens.derives_keys)
        write_hex_key(entry, "derivation_key", BYTES_OF(rs->tokens.derivation_key));
    if (!write_group_keys(entry, asked->groups))
        return false;
    fputs("\n; Add a section like this for each resource. The keys get, put, post and delete\n"
          "; list the scopes that allow each method.\n"
          "; [resource example]\n; path = /example\n; value = 21.5\n",
          text);
    if (rs->scopes.count > 0)
        fprintf(text, "; get = %.*s\n", PRINTED(rs->scopes.names[0]));
    return true;
}

bool enrol_server(enrolment *entry, const registration *asked, problem *why)
{
    rs_options rs = {0};
    fill_random(BUFFER_OF(rs.tokens.derivation_key));
    rs.tokens.has_given_key = asked->given.token_key.size > 0 || asked->token_key;
    bool enrolled =
        read_options(asked, &rs, why) &&
        choose_token_key(asked, (ace_buffer){rs.tokens.token_key, rs.tokens.token_key_size}, why) &&
        begin_enrolment(entry, asked, false, why) &&
        store_audience(entry->store, &entry->device, &rs.tokens, &rs.scopes) &&
        apply_uri(entry, asked->uri, why) && write_config(entry, asked, &rs, why);
    ace_port_wipe(BUFFER_OF(rs.tokens));
    return enrolled;
}

bool admin_add_server(const char *database, const registration *asked, const char *out,
                      problem *why)
{
    enrolment entry = {.database = database, .path = out};
    return end_enrolment(&entry, enrol_server(&entry, asked, why), why);
}

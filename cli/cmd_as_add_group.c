#include <inttypes.h>
#include <string.h>

#include "adapters/sqlite/as_groups.h"
#include "admin.h"

typedef struct {
    as_device device;
    as_token_settings tokens;
    as_group group;
    key_pair signer;
    scope_list scopes;
} new_group;

static bool read_anchor(const arguments *args, as_anchor *anchor, problem *why)
{
    const char *name = option_text(args, "--anchor");
    *anchor = !name ? AS_ANCHOR_NONE : !strcmp(name, "key") ? AS_ANCHOR_KEY : AS_ANCHOR_CERTIFICATE;
    return !name || is_listed(name, "key certificate") ||
           FAIL(why, "--anchor must be key or certificate");
}

static bool read_options(const arguments *args, new_group *made, problem *why)
{
    made->device.profiles = AS_PROFILE_RPK;
    snprintf(made->device.name, sizeof made->device.name, "%s", operand(args, 0));
    /* Any member may follow the revocation list, which needs this form. */
    made->tokens = (as_token_settings){.token_alg = ACE_ES256,
                                       .token_key_size = KEY_PART_SIZE,
                                       .lifetime = DEFAULT_LIFETIME,
                                       .rfc9770_form = true};
    return check_name("name", text_bytes(operand(args, 0)), why) &&
           option_known_scopes(args, &made->scopes, why) &&
           option_number(args, "--lifetime", 1, INT32_MAX, &made->tokens.lifetime, why) &&
           option_curve(args, &made->group.key_type, why) &&
           read_anchor(args, &made->group.anchor, why);
}

static bool store_server(as_store *store, new_group *made, problem *why)
{
    if (!key_pair_make(ACE_KEY_P256, &made->signer, why))
        return false;
    memcpy(made->tokens.token_key, made->signer.secret, KEY_PART_SIZE);
    fill_random(BUFFER_OF(made->device.secret));
    return as_store_add_device(store, &made->device) &&
           store_audience(store, &made->device, &made->tokens, &made->scopes);
}

/* Each group has an authority of its own, so that a certificate also proves membership. */
static bool store_group(as_store *store, new_group *made, problem *why)
{
    as_group *group = &made->group;
    group->number = made->device.number;
    group->verifying_key = made->signer.public;
    char name[MAX_CERTIFIED_NAME + 1];
    snprintf(name, sizeof name, "acecore group %" PRId64, group->number);
    return (group->anchor == AS_ANCHOR_NONE || authority_make(name, &group->issuer, why)) &&
           as_store_add_group(store, group);
}

bool enrol_group(as_store *store, const arguments *args, problem *why)
{
    new_group made = {0};
    bool enrolled = read_options(args, &made, why) && store_server(store, &made, why) &&
                    store_group(store, &made, why);
    ace_port_wipe(BUFFER_OF(made));
    return enrolled;
}

static int run(const arguments *args, problem *why)
{
    as_store *store = begin_change(args, why);
    return store ? end_change(store, enrol_group(store, args, why)) : EXIT_USAGE;
}

const command AS_ADD_GROUP_COMMAND = {
    .name = "as add-group",
    .summary = "Register an audience whose tokens serve several resource servers.",
    .operands = "NAME",
    .least_operands = 1,
    .most_operands = 1,
    .options =
        (const option[]){
            DB_OPTION,
            {"--scope", "NAME", "a scope that all members know; repeat for more",
             .flags = OPTION_REPEATS},
            {"--aif", .help = "it needs no named scope"},
            {"--lifetime", "SECONDS", .help = "how long its tokens last (3600)"},
            {"--curve", "NAME",
             .help = "of its members and clients: P-256 (the default) or Ed25519"},
            {"--anchor", "key|certificate",
             .help = "members get certificates, and clients their issuer in this form"},
            {0},
        },
    .run = run,
};

#include <inttypes.h>
#include <string.h>

#include "admin.h"
#include "enrol.h"
#include "services/as/as_groups.h"

typedef struct {
    as_device device;
    as_token_settings tokens;
    as_group group;
    key_pair signer;
    scope_list scopes;
} new_group;

static bool read_anchor(const registration *asked, as_anchor *anchor, problem *why)
{
    const char *name = asked->anchor;
    *anchor = !name ? AS_ANCHOR_NONE : !strcmp(name, "key") ? AS_ANCHOR_KEY : AS_ANCHOR_CERTIFICATE;
    return !name || is_listed(name, "key certificate") ||
           FAIL(why, "--anchor must be key or certificate");
}

static bool read_options(const registration *asked, new_group *made, problem *why)
{
    made->device.profiles = AS_PROFILE_RPK;
    snprintf(made->device.name, sizeof made->device.name, "%s", asked->name);
    /* Any member may follow the revocation list, which needs this form. */
    made->tokens = (as_token_settings){.token_alg = ACE_ES256,
                                       .token_key_size = KEY_PART_SIZE,
                                       .lifetime = DEFAULT_LIFETIME,
                                       .rfc9770_form = true};
    return check_name("name", text_bytes(asked->name), why) &&
           read_known_scopes(asked, &made->scopes, why) &&
           read_seconds("--lifetime", asked->lifetime, 1, &made->tokens.lifetime, why) &&
           read_curve(asked, &made->group.key_type, why) &&
           read_anchor(asked, &made->group.anchor, why);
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

bool enrol_group(as_store *store, const registration *asked, problem *why)
{
    new_group made = {0};
    bool enrolled = read_options(asked, &made, why) && store_server(store, &made, why) &&
                    store_group(store, &made, why);
    ace_port_wipe(BUFFER_OF(made));
    return enrolled;
}

bool admin_add_group(const char *database, const registration *asked, problem *why)
{
    as_store *store = begin_change(database, why);
    return store && end_change(store, enrol_group(store, asked, why));
}

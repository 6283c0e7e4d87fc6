#include "registration.h"

#include <strings.h>

#include "adapters/gnutls/key_file.h"
#include "adapters/host/text.h"
#include "services/as/as_store.h"

enum { MAX_KEY_FILE = 1 << 20 };

bool read_scopes(text_list names, scope_list *scopes, problem *why)
{
    for (size_t i = 0; i < names.count; i++)
        if (!add_scopes(scopes, names.items[i], why))
            return false;
    return true;
}

bool read_known_scopes(const registration *asked, scope_list *scopes, problem *why)
{
    return read_scopes(asked->scopes, scopes, why) &&
           (scopes->count > 0 || asked->aif ||
            FAIL(why, "name a scope with --scope, or use --aif"));
}

bool read_seconds(const char *name, const char *text, uint32_t least, uint32_t *seconds,
                  problem *why)
{
    return !text || parse_number(text_bytes(text), least, INT32_MAX, seconds) ||
           FAIL(why, "%s must be a number from %u to %d", name, least, INT32_MAX);
}

static uint32_t profile_named(const char *name)
{
    if (is_listed(name, "oscore"))
        return AS_PROFILE_OSCORE;
    if (is_listed(name, "dtls-psk"))
        return AS_PROFILE_PSK;
    return is_listed(name, "dtls-rpk") ? AS_PROFILE_RPK : 0;
}

bool read_profiles(const registration *asked, uint32_t *profiles, problem *why)
{
    *profiles = asked->profiles.count > 0 ? 0 : AS_PROFILE_OSCORE;
    for (size_t i = 0; i < asked->profiles.count; i++) {
        const char *name = asked->profiles.items[i];
        if (profile_named(name) == 0)
            return FAIL(why, "--profile must be oscore, dtls-psk or dtls-rpk");
        *profiles |= profile_named(name);
    }
    bool has_key_option = asked->curve || asked->key;
    return !has_key_option || (*profiles & AS_PROFILE_RPK) ||
           FAIL(why, "--curve and --key need --profile dtls-rpk");
}

static bool import_pair(const char *path, key_pair *pair, problem *why)
{
    uint8_t *content;
    uint32_t size;
    if (!bytes_load(path, MAX_KEY_FILE, &content, &size, why))
        return false;
    problem cause;
    bool imported =
        key_pair_from_file((ace_bytes){content, size}, pair, &cause) ||
        FAIL(why, "%s: not an unencrypted key that acecore can use: %s", path, cause.text);
    release_secret(content, size);
    return imported;
}

bool read_curve(const registration *asked, uint32_t *type, problem *why)
{
    const char *curve = asked->curve;
    *type = !curve || strcasecmp(curve, "P-256") == 0 ? ACE_KEY_P256 : ACE_KEY_ED25519;
    return *type == ACE_KEY_P256 || strcasecmp(curve, "Ed25519") == 0 ||
           FAIL(why, "--curve must be P-256 or Ed25519");
}

bool provide_key_pair(const registration *asked, key_pair *pair, problem *why)
{
    const char *path = asked->key;
    uint32_t type;
    if (path && asked->curve)
        return FAIL(why, "give --curve or --key, not both");
    if (path)
        return import_pair(path, pair, why);
    return read_curve(asked, &type, why) && key_pair_make(type, pair, why);
}

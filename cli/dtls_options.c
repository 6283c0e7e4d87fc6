#include "dtls_options.h"

#include <strings.h>

#include "adapters/gnutls/key_file.h"
#include "adapters/host/text.h"
#include "adapters/sqlite/as_store.h"

enum { MAX_KEY_FILE = 1 << 20 };

static uint32_t profile_named(const char *name)
{
    if (is_listed(name, "oscore"))
        return AS_PROFILE_OSCORE;
    if (is_listed(name, "dtls-psk"))
        return AS_PROFILE_PSK;
    return is_listed(name, "dtls-rpk") ? AS_PROFILE_RPK : 0;
}

bool option_profiles(const arguments *args, uint32_t *profiles, problem *why)
{
    const char *name;
    *profiles = option_text(args, "--profile") ? 0 : AS_PROFILE_OSCORE;
    for (size_t i = 0; (name = option_text_at(args, "--profile", i)); i++) {
        if (profile_named(name) == 0)
            return FAIL(why, "--profile must be oscore, dtls-psk or dtls-rpk");
        *profiles |= profile_named(name);
    }
    bool has_key_option = option_text(args, "--curve") || option_text(args, "--key");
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

bool option_curve(const arguments *args, uint32_t *type, problem *why)
{
    const char *curve = option_text(args, "--curve");
    *type = !curve || strcasecmp(curve, "P-256") == 0 ? ACE_KEY_P256 : ACE_KEY_ED25519;
    return *type == ACE_KEY_P256 || strcasecmp(curve, "Ed25519") == 0 ||
           FAIL(why, "--curve must be P-256 or Ed25519");
}

bool option_key_pair(const arguments *args, key_pair *pair, problem *why)
{
    const char *path = option_text(args, "--key");
    uint32_t type;
    if (path && option_text(args, "--curve"))
        return FAIL(why, "give --curve or --key, not both");
    if (path)
        return import_pair(path, pair, why);
    return option_curve(args, &type, why) && key_pair_make(type, pair, why);
}

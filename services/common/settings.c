#include "settings.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "adapters/host/store.h"

enum { MIN_SECRET = 16, MAX_SECRET = 64 };

/* The names are those of the COSE Algorithms registry. */
static const algorithm ALGORITHMS[] = {
    {"AES-CCM-16-64-128", ACE_AES_CCM_16_64_128, 16, 16, FOR_OSCORE},
    {"AES-CCM-16-128-256", ACE_AES_CCM_16_128_256, 32, 32, FOR_OSCORE},
    {"AES-CCM-16-128-128", ACE_AES_CCM_16_128_128, 16, 16, TO_ISSUE},
    {"A128GCM", ACE_A128GCM, 16, 16, TO_ISSUE},
    {"A192GCM", ACE_A192GCM, 24, 24, TO_ISSUE},
    {"A256GCM", ACE_A256GCM, 32, 32, TO_ISSUE},
    {"HMAC 256/64", ACE_HMAC_256_64, 32, MAX_SECRET, TO_VERIFY},
    {"HMAC 256/256", ACE_HMAC_256_256, 32, MAX_SECRET, TO_VERIFY},
    {"ES256", ACE_ES256, 64, 65, TO_VERIFY},
};

bool find_algorithm(const char *name, algorithm_use use, algorithm *found, problem *why)
{
    char choices[192];
    char *end = choices;
    *found = ALGORITHMS[0];
    for (size_t i = 0; i < COUNT(ALGORITHMS) && ALGORITHMS[i].use <= use; i++) {
        if (!name || strcasecmp(name, ALGORITHMS[i].name) == 0) {
            *found = ALGORITHMS[i];
            return true;
        }
        end = stpcpy(stpcpy(end, i > 0 ? ", " : ""), ALGORITHMS[i].name);
    }
    return FAIL(why, "unknown algorithm for this use: choose from %s", choices);
}

const char *algorithm_name(int32_t id)
{
    for (size_t i = 0; i < COUNT(ALGORITHMS); i++)
        if (ALGORITHMS[i].id == id)
            return ALGORITHMS[i].name;
    return "unknown";
}

/* The characters are those of a scope (RFC 6749 section 3.3). At its ends, a name has none that a
 * configuration file would take for a comment, a quote or a separator. */
bool check_name(const char *what, ace_bytes name, problem *why)
{
    bool valid = name.size > 0 && name.size <= AS_MAX_NAME && !strchr(";#'", name.data[0]) &&
                 !strchr(",;", name.data[name.size - 1]);
    for (uint32_t i = 0; i < name.size; i++)
        valid = valid && name.data[i] > ' ' && name.data[i] < 0x7f && !strchr("\"\\", name.data[i]);
    return valid || FAIL(why,
                         "bad %s \"%.*s\": use 1 to %d printable ASCII characters, with no "
                         "blank, quote, backslash or leading semicolon, # or ', and no comma or "
                         "semicolon at the end",
                         what, PRINTED(name), AS_MAX_NAME);
}

bool scope_number(scope_list *list, ace_bytes name, uint32_t *number, problem *why)
{
    for (*number = 0; *number < list->count; ++*number)
        if (same_bytes(list->names[*number], name))
            return true;
    if (list->count == ACE_MAX_SCOPES)
        return FAIL(why, "too many scopes: a resource server has at most %u", ACE_MAX_SCOPES);
    if (!check_name("scope", name, why))
        return false;
    list->names[list->count++] = name;
    return true;
}

bool add_scopes(scope_list *list, const char *names, problem *why)
{
    ace_bytes rest = text_bytes(names);
    uint32_t number;
    for (ace_bytes name = next_word(&rest); name.size > 0; name = next_word(&rest))
        if (!scope_number(list, name, &number, why))
            return false;
    return true;
}

ace_bytes read_as_uri(const config_section *as, coap_uri *uri)
{
    ace_bytes text = text_bytes(config_text(as, "uri", CONFIG_REQUIRED));
    problem why;
    if (!uri_parse(text, uri, &why))
        config_fault(as->file, config_line(as, "uri"), "%s", why.text);
    return text;
}

ace_keying read_as_keying(const config_section *as, config_need need)
{
    ace_keying keying = {.alg = ACE_AES_CCM_16_64_128};
    if (need == CONFIG_OPTIONAL && !config_has_any(as, OSCORE_KEYS))
        return keying;
    keying.master_secret.bytes = config_hex(as, "secret", CONFIG_REQUIRED, MIN_SECRET, MAX_SECRET);
    keying.master_salt = config_hex(as, "salt", CONFIG_OPTIONAL, 0, ACE_MAX_NONCE);
    keying.sender_id = config_hex(as, "sender_id", CONFIG_REQUIRED, 0, ACE_MAX_ID);
    keying.recipient_id = config_hex(as, "recipient_id", CONFIG_REQUIRED, 0, ACE_MAX_ID);
    if (same_bytes(keying.sender_id, keying.recipient_id))
        config_fault(as->file, config_line(as, "recipient_id"),
                     "recipient_id must differ from sender_id");
    return keying;
}

/* Some stacks, Californium among them, refuse a Partial IV of 5 bytes. So by default the clock is
 * used only with keys of the form that our own AS gives out. */
bool read_ignores_clock(const config_section *as, ace_keying keying)
{
    if (config_has_any(as, "sequence_numbers"))
        return config_choice(as, "sequence_numbers", "stored", "clock");
    oscore_id usual = id_from_number(0);
    bool has_our_id = same_bytes(keying.recipient_id, id_bytes(&usual)) ||
                      keying.recipient_id.size == AS_RANDOM_ID_SIZE;
    return !has_our_id || keying.master_secret.bytes.size != AS_SECRET_SIZE ||
           keying.master_salt.size != AS_SALT_SIZE;
}

public_key read_public_key(const config_section *section, config_need need)
{
    ace_bytes bytes = config_hex(section, "public_key", need, 0, UINT32_MAX);
    public_key key = public_key_from_bytes(bytes);
    if (key.size == 0 && config_has_any(section, "public_key"))
        config_fault(section->file, config_line(section, "public_key"),
                     "public_key has %u bytes, but needs %d for P-256 or %d for Ed25519",
                     bytes.size, P256_KEY_SIZE, ED25519_KEY_SIZE);
    return key;
}

void read_key_pair(const config_section *section, key_pair *pair)
{
    if (!config_has_any(section, KEY_PAIR_KEYS))
        return;
    pair->public = read_public_key(section, CONFIG_REQUIRED);
    ace_bytes secret =
        config_hex(section, "private_key", CONFIG_REQUIRED, KEY_PART_SIZE, KEY_PART_SIZE);
    if (section->file->failed)
        return;
    memcpy(pair->secret, secret.data, sizeof pair->secret);
    pair->has_secret = true;
    if (!key_pair_matches(pair))
        config_fault(section->file, config_line(section, "private_key"),
                     "private_key does not belong to public_key");
}

bool read_omit_absent_salt(const config_section *section)
{
    return config_choice(section, "absent_salt", "omit", "empty");
}

/* Earlier releases put the state file beside a link, so one that is there stays in use. */
static bool find_state(const char *config, const char *name, file_path *path, problem *why)
{
    struct stat status;
    file_path target;
    if (!path_beside(config, name, path, why))
        return false;
    bool follows_link = lstat(path->text, &status) != 0 && lstat(config, &status) == 0 &&
                        S_ISLNK(status.st_mode) && stat(config, &status) == 0 &&
                        S_ISREG(status.st_mode) && realpath(config, target.text);
    return !follows_link || path_beside(target.text, name, path, why);
}

bool read_state_path(const config_section *section, config_need need, file_path *path)
{
    if (need == CONFIG_OPTIONAL && !config_has_any(section, "state"))
        return false;
    const char *name = config_text(section, "state", CONFIG_REQUIRED);
    problem why;
    if (name && !find_state(section->file->path, name, path, &why))
        config_fault(section->file, config_line(section, "state"), "the path is too long");
    return name != NULL;
}

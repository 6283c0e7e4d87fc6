#include "trusted_keys.h"

#include <string.h>

#include "adapters/host/bytes.h"

enum {
    UNCOMPRESSED = 0x04,
    COMPRESSED_SIZE = 33,
    MIN_DERIVATION_KEY = 16,
    MAX_DERIVATION_KEY = 64
};

/* Gives 04|x|y, as the crypto port wants it. */
static ace_bytes read_point(const config_section *section, uint8_t *point)
{
    ace_bytes given = config_hex(section, "token_key", CONFIG_REQUIRED, 0, UINT32_MAX);
    bool has_prefix = given.size == POINT_SIZE && given.data[0] == UNCOMPRESSED;
    public_key key =
        public_key_from_bytes(has_prefix ? (ace_bytes){given.data + 1, P256_KEY_SIZE} : given);
    if (given.size != COMPRESSED_SIZE && given.size != P256_KEY_SIZE && given.size != POINT_SIZE)
        config_fault(section->file, config_line(section, "token_key"),
                     "token_key has %u bytes, but needs 64 to 65, or 33 if it is compressed",
                     given.size);
    else if (key.size != P256_KEY_SIZE)
        config_fault(section->file, config_line(section, "token_key"),
                     "token_key must be a public key: x and y, with or without 04 before them, or "
                     "02 or 03 and x. It is no point on P-256");
    point[0] = UNCOMPRESSED;
    memcpy(point + 1, key.bytes, P256_KEY_SIZE);
    return (ace_bytes){point, POINT_SIZE};
}

static uint32_t authority_of(const trusted_keys *trusted, ace_bytes issuer)
{
    uint32_t first = 0;
    while (first < trusted->count && !same_bytes(trusted->keys[first].issuer, issuer))
        first++;
    return first;
}

static void read_key(const config_section *section, const char *as_issuer, trusted_keys *trusted)
{
    if (trusted->count == ACE_MAX_KEYS) {
        config_fault(section->file, section->line, "more than %u trusted keys", ACE_MAX_KEYS);
        return;
    }
    algorithm alg;
    problem why;
    if (!find_algorithm(config_text(section, "token_alg", CONFIG_OPTIONAL), TO_VERIFY, &alg, &why))
        config_fault(section->file, config_line(section, "token_alg"), "%s", why.text);
    const char *issuer = config_text(section, "issuer", CONFIG_OPTIONAL);
    ace_trusted_key *trust = &trusted->keys[trusted->count];
    trust->alg = alg.id;
    trust->issuer = text_bytes(issuer ? issuer : as_issuer);
    trust->authority = authority_of(trusted, trust->issuer);
    trust->kid = config_hex(section, "token_kid", CONFIG_OPTIONAL, 0, ACE_MAX_KID);
    trust->milliseconds = config_choice(section, "time_unit", "ms", "s");
    trust->exclusive = !config_choice(section, "shared_key", "true", "false");
    trust->key.bytes = alg.id == ACE_ES256 ? read_point(section, trusted->points[trusted->count])
                                           : config_hex(section, "token_key", CONFIG_REQUIRED,
                                                        alg.key_size, alg.most_key_size);
    trust->derivation.bytes = config_hex(section, "derivation_key", CONFIG_OPTIONAL,
                                         MIN_DERIVATION_KEY, MAX_DERIVATION_KEY);
    if (alg.id == ACE_ES256)
        trust->exclusive = false; /* anyone may have a public key */
    trusted->count++;
}

static bool has_key_sections(const config_file *file)
{
    for (size_t i = 0; i < file->section_count; i++)
        if (config_label(&file->sections[i], "key"))
            return true;
    return false;
}

void read_trusted_keys(const config_section *as, trusted_keys *trusted)
{
    const config_file *file = as->file;
    const char *issuer = config_text(as, "issuer", CONFIG_OPTIONAL);
    if (config_has_any(as, "token_alg token_key token_kid shared_key derivation_key time_unit") ||
        !has_key_sections(file))
        read_key(as, issuer, trusted);
    for (size_t i = 0; i < file->section_count; i++) {
        if (config_label(&file->sections[i], "key")) {
            config_allow_keys(&file->sections[i], TRUST_KEYS);
            read_key(&file->sections[i], issuer, trusted);
        }
    }
}

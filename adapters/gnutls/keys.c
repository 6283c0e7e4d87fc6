#include "keys.h"

#include <gnutls/abstract.h>
#include <gnutls/crypto.h>
#include <string.h>

#include "adapters/host/bytes.h"
#include "p256.h"

ace_bytes public_key_bytes(const public_key *key)
{
    return (ace_bytes){key->bytes, key->size};
}

public_key public_key_from_bytes(ace_bytes bytes)
{
    public_key key = {0};
    if (bytes.size == ED25519_KEY_SIZE || bytes.size == P256_KEY_SIZE) {
        memcpy(key.bytes, bytes.data, bytes.size);
        key.size = bytes.size;
    } else if (p256_read_point(bytes, key.bytes)) {
        key.size = P256_KEY_SIZE;
    }
    return key;
}

static public_key from_compressed(ace_bytes x, uint8_t sign)
{
    uint8_t point[1 + KEY_PART_SIZE] = {sign % 2 ? 3 : 2}; /* SEC 1 section 2.3.3 */
    memcpy(point + 1, x.data, KEY_PART_SIZE);
    return public_key_from_bytes(BYTES_OF(point));
}

public_key public_key_from_pop(ace_pop_key pop)
{
    if (pop.type == ACE_KEY_P256 && pop.key.size == KEY_PART_SIZE && pop.y.size == 1)
        return from_compressed(pop.key, pop.y.data[0]);
    bool has_y = pop.type == ACE_KEY_P256 && pop.y.size == KEY_PART_SIZE;
    if (pop.key.size != KEY_PART_SIZE || (!has_y && pop.type != ACE_KEY_ED25519))
        return (public_key){0};
    public_key key = public_key_from_bytes(pop.key);
    if (has_y) {
        memcpy(key.bytes + KEY_PART_SIZE, pop.y.data, KEY_PART_SIZE);
        key.size = P256_KEY_SIZE;
    }
    return key;
}

ace_pop_key public_key_as_pop(const public_key *key)
{
    ace_bytes x = {key->bytes, KEY_PART_SIZE}, y = {key->bytes + KEY_PART_SIZE, KEY_PART_SIZE};
    if (key->size == P256_KEY_SIZE)
        return (ace_pop_key){.type = ACE_KEY_P256, .key = x, .y = y};
    return key->size > 0 ? (ace_pop_key){.type = ACE_KEY_ED25519, .key = x} : (ace_pop_key){0};
}

bool public_key_id(const public_key *key, uint8_t id[KEY_ID_SIZE])
{
    uint8_t digest[32];
    if (gnutls_hash_fast(GNUTLS_DIG_SHA256, key->bytes, key->size, digest) < 0)
        return false;
    memcpy(id, digest, KEY_ID_SIZE);
    return true;
}

/* Moves a number into 32 bytes. GnuTLS leaves its leading zeros out. */
static bool take_part(gnutls_datum_t part, uint8_t *out)
{
    bool fits = part.size <= KEY_PART_SIZE;
    memset(out, 0, KEY_PART_SIZE);
    if (!part.data)
        return false;
    if (fits)
        memcpy(out + KEY_PART_SIZE - part.size, part.data, part.size);
    gnutls_memset(part.data, 0, part.size);
    gnutls_free(part.data);
    return fits;
}

static public_key take_point(gnutls_ecc_curve_t curve, gnutls_datum_t x, gnutls_datum_t y)
{
    public_key key = {0};
    bool has_x = take_part(x, key.bytes), has_y = take_part(y, key.bytes + KEY_PART_SIZE);
    if (has_x && curve == GNUTLS_ECC_CURVE_ED25519)
        key.size = ED25519_KEY_SIZE;
    else if (has_x && has_y && curve == GNUTLS_ECC_CURVE_SECP256R1)
        key.size = P256_KEY_SIZE;
    return key;
}

static gnutls_datum_t datum_of(const uint8_t *data, uint32_t size)
{
    return (gnutls_datum_t){(uint8_t *)data, size};
}

public_key public_key_from_spki(ace_bytes der)
{
    gnutls_pubkey_t read;
    if (gnutls_pubkey_init(&read) < 0)
        return (public_key){0};
    gnutls_datum_t input = datum_of(der.data, der.size), x = {0}, y = {0};
    gnutls_ecc_curve_t curve;
    bool usable =
        gnutls_pubkey_import(read, &input, GNUTLS_X509_FMT_DER) >= 0 &&
        gnutls_pubkey_verify_params(read) >= 0 &&
        gnutls_pubkey_export_ecc_raw2(read, &curve, &x, &y, GNUTLS_EXPORT_FLAG_NO_LZ) >= 0;
    gnutls_pubkey_deinit(read);
    return usable ? take_point(curve, x, y) : (public_key){0};
}

static bool export_pair(gnutls_privkey_t key, key_pair *pair)
{
    gnutls_datum_t x = {0}, y = {0}, secret = {0};
    gnutls_ecc_curve_t curve;
    if (gnutls_privkey_export_ecc_raw2(key, &curve, &x, &y, &secret, GNUTLS_EXPORT_FLAG_NO_LZ) < 0)
        return false;
    pair->public = take_point(curve, x, y);
    pair->has_secret = take_part(secret, pair->secret);
    return pair->has_secret && pair->public.size > 0;
}

bool key_pair_make(uint32_t type, key_pair *pair, problem *why)
{
    bool is_p256 = type == ACE_KEY_P256;
    unsigned curve = is_p256 ? GNUTLS_ECC_CURVE_SECP256R1 : GNUTLS_ECC_CURVE_ED25519;
    gnutls_privkey_t key = NULL;
    bool made = gnutls_privkey_init(&key) >= 0 &&
                gnutls_privkey_generate(key, is_p256 ? GNUTLS_PK_ECDSA : GNUTLS_PK_EDDSA_ED25519,
                                        GNUTLS_CURVE_TO_BITS(curve), 0) >= 0 &&
                export_pair(key, pair);
    gnutls_privkey_deinit(key);
    return made || FAIL(why, "cannot make a key pair");
}

/* GnuTLS works out the public key only when it reads PKCS #8 (RFC 8410 section 7). */
bool key_pair_from_seed(ace_bytes seed, key_pair *pair)
{
    uint8_t der[16 + KEY_PART_SIZE] = {0x30, 0x2e, 0x02, 0x01, 0x00, 0x30, 0x05, 0x06,
                                       0x03, 0x2b, 0x65, 0x70, 0x04, 0x22, 0x04, 0x20};
    if (seed.size != KEY_PART_SIZE)
        return false;
    memcpy(der + sizeof der - seed.size, seed.data, seed.size);
    gnutls_datum_t input = datum_of(der, sizeof der);
    gnutls_privkey_t key = NULL;
    bool made = gnutls_privkey_init(&key) >= 0 &&
                gnutls_privkey_import_x509_raw(key, &input, GNUTLS_X509_FMT_DER, NULL, 0) >= 0 &&
                export_pair(key, pair);
    gnutls_privkey_deinit(key);
    gnutls_memset(der, 0, sizeof der);
    return made;
}

gnutls_privkey_t key_pair_signer(const key_pair *pair)
{
    bool is_p256 = pair->public.size == P256_KEY_SIZE;
    gnutls_datum_t x = datum_of(pair->public.bytes, KEY_PART_SIZE);
    gnutls_datum_t y = datum_of(pair->public.bytes + KEY_PART_SIZE, KEY_PART_SIZE);
    gnutls_datum_t secret = datum_of(pair->secret, KEY_PART_SIZE);
    gnutls_ecc_curve_t curve = is_p256 ? GNUTLS_ECC_CURVE_SECP256R1 : GNUTLS_ECC_CURVE_ED25519;
    gnutls_privkey_t key = NULL;
    if (pair->has_secret && gnutls_privkey_init(&key) >= 0 &&
        gnutls_privkey_import_ecc_raw(key, curve, &x, is_p256 ? &y : NULL, &secret) >= 0)
        return key;
    gnutls_privkey_deinit(key);
    return NULL;
}

gnutls_pubkey_t public_key_verifier(const public_key *key)
{
    bool is_p256 = key->size == P256_KEY_SIZE;
    gnutls_datum_t x = datum_of(key->bytes, KEY_PART_SIZE);
    gnutls_datum_t y = datum_of(key->bytes + KEY_PART_SIZE, KEY_PART_SIZE);
    gnutls_ecc_curve_t curve = is_p256 ? GNUTLS_ECC_CURVE_SECP256R1 : GNUTLS_ECC_CURVE_ED25519;
    gnutls_pubkey_t made = NULL;
    if (key->size > 0 && gnutls_pubkey_init(&made) >= 0 &&
        gnutls_pubkey_import_ecc_raw(made, curve, &x, is_p256 ? &y : NULL) >= 0)
        return made;
    gnutls_pubkey_deinit(made);
    return NULL;
}

bool key_pair_matches(const key_pair *pair)
{
    gnutls_privkey_t key = key_pair_signer(pair);
    key_pair again = {0};
    bool matches = key && gnutls_privkey_verify_params(key) >= 0 && export_pair(key, &again) &&
                   same_bytes(public_key_bytes(&again.public), public_key_bytes(&pair->public));
    gnutls_memset(&again, 0, sizeof again);
    gnutls_privkey_deinit(key);
    return matches;
}

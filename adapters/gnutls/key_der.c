#include "key_der.h"

#include <string.h>

#include "adapters/host/bytes.h"
#include "ber.h"
#include "p256.h"

#define DAMAGED "the key is damaged or cut short"

static const ace_bytes EC_KEY = ACE_LITERAL("\x2a\x86\x48\xce\x3d\x02\x01");
static const ace_bytes P256 = ACE_LITERAL("\x2a\x86\x48\xce\x3d\x03\x01\x07");
static const ace_bytes PRIME_FIELD = ACE_LITERAL("\x2a\x86\x48\xce\x3d\x01\x01");
static const ace_bytes ED25519 = ACE_LITERAL("\x2b\x65\x70");

static bool refuse_kind(ace_bytes oid, const char *otherwise, problem *why)
{
    static const struct {
        ace_bytes oid;
        const char *name;
    } OTHERS[] = {
        {ACE_LITERAL("\x2a\x86\x48\x86\xf7\x0d\x01\x01\x01"), "RSA"},
        {ACE_LITERAL("\x2b\x65\x6e"), "X25519"},
        {ACE_LITERAL("\x2b\x65\x6f"), "X448"},
        {ACE_LITERAL("\x2b\x65\x71"), "Ed448"},
        {ACE_LITERAL("\x2b\x81\x04\x00\x0a"), "secp256k1"},
        {ACE_LITERAL("\x2b\x81\x04\x00\x22"), "P-384"},
        {ACE_LITERAL("\x2b\x81\x04\x00\x23"), "P-521"},
    };
    const char *name = otherwise;
    for (size_t i = 0; i < COUNT(OTHERS); i++)
        if (same_bytes(oid, OTHERS[i].oid))
            name = OTHERS[i].name;
    return FAIL(why, "the key is for %s, not for P-256 or Ed25519", name);
}

/* SEC 1 appendix C.2. The seed and the cofactor say nothing that the rest does not. */
static bool spells_out_p256(ace_bytes domain)
{
    ace_bytes version, field, kind, coefficients;
    curve_parameters curve;
    return ber_take(&domain, BER_INTEGER, &version) && ber_take(&domain, BER_SEQUENCE, &field) &&
           ber_take(&field, BER_OID, &kind) && same_bytes(kind, PRIME_FIELD) &&
           ber_take(&field, BER_INTEGER, &curve.prime) &&
           ber_take(&domain, BER_SEQUENCE, &coefficients) &&
           ber_take(&coefficients, BER_OCTETS, &curve.a) &&
           ber_take(&coefficients, BER_OCTETS, &curve.b) &&
           ber_take(&domain, BER_OCTETS, &curve.base) &&
           ber_take(&domain, BER_INTEGER, &curve.order) && p256_is_curve(&curve);
}

static bool check_curve(ace_bytes parameters, problem *why)
{
    ace_bytes content;
    if (ber_take(&parameters, BER_OID, &content))
        return same_bytes(content, P256) || refuse_kind(content, "another curve", why);
    if (ber_take(&parameters, BER_SEQUENCE, &content))
        return spells_out_p256(content) || refuse_kind((ace_bytes){0}, "another curve", why);
    return FAIL(why, "the key does not name its curve");
}

/* `bits` is the content of a BIT STRING, whose first byte counts the unused bits. */
static bool read_public(bool is_p256, ace_bytes bits, public_key *key, problem *why)
{
    if (bits.size == 0 || bits.data[0] != 0 || (!is_p256 && bits.size != 1 + ED25519_KEY_SIZE))
        return FAIL(why, DAMAGED);
    ace_bytes point = {bits.data + 1, bits.size - 1};
    *key = is_p256 ? (public_key){.size = P256_KEY_SIZE} : public_key_from_bytes(point);
    return !is_p256 || p256_read_point(point, key->bytes) ||
           FAIL(why, "the public key is no point on P-256");
}

/* A private key may come with its public key, or without. */
static bool check_public(ace_bytes bits, const key_pair *pair, problem *why)
{
    public_key stated;
    return read_public(pair->public.size == P256_KEY_SIZE, bits, &stated, why) &&
           (same_bytes(public_key_bytes(&stated), public_key_bytes(&pair->public)) ||
            FAIL(why, "the public key does not belong to the private key"));
}

/* Some writers drop a scalar's leading zeros, and some add one as its sign. */
static bool read_scalar(ace_bytes scalar, key_pair *pair, problem *why)
{
    while (scalar.size > 0 && scalar.data[0] == 0)
        scalar = (ace_bytes){scalar.data + 1, scalar.size - 1};
    *pair = (key_pair){.public.size = P256_KEY_SIZE, .has_secret = true};
    if (scalar.size <= KEY_PART_SIZE)
        memcpy(pair->secret + KEY_PART_SIZE - scalar.size, scalar.data, scalar.size);
    return p256_public_point(pair->secret, pair->public.bytes) ||
           FAIL(why, "the private key is out of range for P-256");
}

/* An ECPrivateKey, after its version. `outer` is the parameters that came with it, if any did. */
static bool read_sec1(ace_bytes fields, ace_bytes outer, key_pair *pair, problem *why)
{
    ace_bytes scalar, inner = {0}, wrapped = {0}, bits = {0};
    if (!ber_take(&fields, BER_OCTETS, &scalar))
        return FAIL(why, DAMAGED);
    ber_take(&fields, BER_EXPLICIT, &inner);
    bool has_public = ber_take(&fields, BER_EXPLICIT + 1, &wrapped);
    if (fields.size > 0 || (has_public && !ber_take(&wrapped, BER_BITS, &bits)))
        return FAIL(why, DAMAGED);
    /* With no parameters at all, a public point that fits shows the curve. */
    bool needs_outer = outer.size > 0 || (inner.size == 0 && !has_public);
    return (!needs_outer || check_curve(outer, why)) &&
           (inner.size == 0 || check_curve(inner, why)) && read_scalar(scalar, pair, why) &&
           (!has_public || check_public(bits, pair, why));
}

static bool read_secret(bool is_p256, ace_bytes encoded, ace_bytes parameters, key_pair *pair,
                        problem *why)
{
    ace_bytes content, version;
    if (!is_p256)
        return (ber_take(&encoded, BER_OCTETS, &content) && key_pair_from_seed(content, pair)) ||
               FAIL(why, DAMAGED);
    if (!ber_take(&encoded, BER_SEQUENCE, &content) || !ber_take(&content, BER_INTEGER, &version))
        return FAIL(why, DAMAGED);
    return read_sec1(content, parameters, pair, why);
}

/* Takes the OID off an AlgorithmIdentifier, and leaves its parameters. */
static bool take_algorithm(ace_bytes *algorithm, bool *is_p256, problem *why)
{
    ace_bytes oid;
    if (!ber_take(algorithm, BER_OID, &oid))
        return FAIL(why, DAMAGED);
    *is_p256 = same_bytes(oid, EC_KEY);
    return *is_p256 || same_bytes(oid, ED25519) || refuse_kind(oid, "another algorithm", why);
}

/* A OneAsymmetricKey, after its version and algorithm. */
static bool read_pkcs8(ace_bytes algorithm, ace_bytes fields, key_pair *pair, problem *why)
{
    bool is_p256;
    ace_bytes secret, attributes, bits;
    if (!take_algorithm(&algorithm, &is_p256, why))
        return false;
    if (!ber_take(&fields, BER_OCTETS, &secret))
        return FAIL(why, DAMAGED);
    ber_take(&fields, BER_EXPLICIT, &attributes);
    return read_secret(is_p256, secret, algorithm, pair, why) &&
           (!ber_take(&fields, BER_IMPLICIT + 1, &bits) || check_public(bits, pair, why));
}

static bool read_private(ace_bytes fields, ace_bytes parameters, key_pair *pair, problem *why)
{
    ace_bytes second;
    if (ber_take(&fields, BER_INTEGER, &second))
        return refuse_kind((ace_bytes){0}, "RSA or DSA", why);
    if (!ber_take(&fields, BER_SEQUENCE, &second))
        return read_sec1(fields, parameters, pair, why);
    return fields.size > 0 && fields.data[0] == BER_OCTETS
               ? read_pkcs8(second, fields, pair, why)
               : FAIL(why, "it is a key store or other container: export the key from it");
}

bool key_pair_from_der(ace_bytes der, ace_bytes parameters, key_pair *pair, problem *why)
{
    ace_bytes fields, first, second;
    *pair = (key_pair){0};
    if (!ber_take(&der, BER_SEQUENCE, &fields))
        return FAIL(why, DAMAGED);
    if (ber_take(&fields, BER_INTEGER, &first))
        return read_private(fields, parameters, pair, why);
    if (!ber_take(&fields, BER_SEQUENCE, &first))
        return FAIL(why, DAMAGED);
    if (ber_take(&fields, BER_OCTETS, &second))
        return FAIL(why, KEY_IS_ENCRYPTED);
    if (ber_take(&fields, BER_SEQUENCE, &second))
        return FAIL(why, KEY_IS_IN_CERTIFICATE);
    bool is_p256;
    return (ber_take(&fields, BER_BITS, &second) || FAIL(why, DAMAGED)) &&
           take_algorithm(&first, &is_p256, why) && (!is_p256 || check_curve(first, why)) &&
           read_public(is_p256, second, &pair->public, why);
}

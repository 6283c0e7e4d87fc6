/* The port's ES256. Signatures are deterministic, as RFC 9053 section 2.1 recommends. */
#include "port.h"

#include <nettle/bignum.h>
#include <nettle/ecc-curve.h>
#include <nettle/ecdsa.h>
#include <nettle/hmac.h>
#include <string.h>

enum { SIZE = SHA256_DIGEST_SIZE, UNCOMPRESSED = 0x04, POINT_SIZE = 1 + 2 * SIZE };

static const char ORDER[] = "ffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551";

static void hash(ace_bytes prefix, ace_bytes payload, uint8_t *digest)
{
    struct sha256_ctx sha;
    sha256_init(&sha);
    sha256_update(&sha, prefix.size, data_of(prefix));
    sha256_update(&sha, payload.size, data_of(payload));
    sha256_digest(&sha, SIZE, digest);
}

static bool read_point(ace_bytes key, struct ecc_point *point)
{
    if (key.size != POINT_SIZE || key.data[0] != UNCOMPRESSED)
        return false;
    mpz_t x, y;
    nettle_mpz_init_set_str_256_u(x, SIZE, key.data + 1);
    nettle_mpz_init_set_str_256_u(y, SIZE, key.data + 1 + SIZE);
    bool is_on_curve = ecc_point_set(point, x, y);
    mpz_clears(x, y, NULL);
    return is_on_curve;
}

bool ace_nettle_verify_es256(ace_aead aead, ace_bytes payload, const uint8_t *signature)
{
    uint8_t digest[SIZE];
    hash(aead.aad, payload, digest);
    struct ecc_point point;
    struct dsa_signature pair;
    ecc_point_init(&point, nettle_get_secp_256r1());
    dsa_signature_init(&pair);
    nettle_mpz_set_str_256_u(pair.r, SIZE, signature);
    nettle_mpz_set_str_256_u(pair.s, SIZE, signature + SIZE);
    bool verified = read_point(aead.key.bytes, &point) && ecdsa_verify(&point, SIZE, digest, &pair);
    dsa_signature_clear(&pair);
    ecc_point_clear(&point);
    return verified;
}

/* The generator of RFC 6979 section 3.2, which Nettle 3 does not have. */
typedef struct {
    uint8_t k[SIZE], v[SIZE];
    bool was_used;
} generator;

static void stir(const generator *g, ace_bytes more, uint8_t *out)
{
    struct hmac_sha256_ctx hmac;
    hmac_sha256_set_key(&hmac, SIZE, g->k);
    hmac_sha256_update(&hmac, SIZE, g->v);
    hmac_sha256_update(&hmac, more.size, data_of(more));
    hmac_sha256_digest(&hmac, SIZE, out);
    WIPE(hmac);
}

static void reseed(generator *g, ace_bytes seed)
{
    stir(g, seed, g->k);
    stir(g, (ace_bytes){0}, g->v);
}

static void start_generator(generator *g, const uint8_t *key, const uint8_t *digest,
                            const mpz_t order)
{
    uint8_t seed[1 + 2 * SIZE];
    mpz_t reduced;
    nettle_mpz_init_set_str_256_u(reduced, SIZE, digest);
    mpz_mod(reduced, reduced, order);
    memcpy(seed + 1, key, SIZE);
    nettle_mpz_get_str_256(SIZE, seed + 1 + SIZE, reduced);
    mpz_clear(reduced);
    *g = (generator){0};
    memset(g->v, 1, SIZE);
    for (seed[0] = 0; seed[0] <= 1; seed[0]++)
        reseed(g, (ace_bytes){seed, sizeof seed});
    WIPE(seed);
}

/* Nettle asks for one candidate at a time, as a big-endian number, until one is in range. */
static void next_candidate(void *state, size_t size, uint8_t *out)
{
    generator *g = state;
    for (size_t at = 0; at < size; at += SIZE) {
        if (g->was_used)
            reseed(g, (ace_bytes){(const uint8_t *)"", 1});
        g->was_used = true;
        stir(g, (ace_bytes){0}, g->v);
        memcpy(out + at, g->v, size - at < SIZE ? size - at : SIZE);
    }
}

static void wipe_limbs(mp_limb_t *limbs, size_t count)
{
    ace_port_wipe((ace_buffer){(uint8_t *)limbs, (uint32_t)(count * sizeof *limbs)});
}

static bool read_scalar(ace_bytes key, struct ecc_scalar *scalar)
{
    mpz_t number;
    mpz_init(number);
    mpz_import(number, key.size, 1, 1, 0, 0, key.data);
    bool is_in_range = ecc_scalar_set(scalar, number);
    if (mpz_size(number) > 0)
        wipe_limbs(mpz_limbs_modify(number, 1), mpz_size(number));
    mpz_clear(number);
    return is_in_range;
}

/* (r, s) and (r, n - s) both verify. Keep the smaller, so that a token has one hash. */
static void sign_digest(const struct ecc_scalar *scalar, const uint8_t *key, const uint8_t *digest,
                        uint8_t *signature)
{
    mpz_t order;
    mpz_init_set_str(order, ORDER, 16);
    generator g;
    start_generator(&g, key, digest, order);
    struct dsa_signature pair;
    dsa_signature_init(&pair);
    ecdsa_sign(scalar, &g, next_candidate, SIZE, digest, &pair);
    WIPE(g);
    mpz_sub(order, order, pair.s);
    nettle_mpz_get_str_256(SIZE, signature, pair.r);
    nettle_mpz_get_str_256(SIZE, signature + SIZE, mpz_cmp(order, pair.s) < 0 ? order : pair.s);
    dsa_signature_clear(&pair);
    mpz_clear(order);
}

static bool sign(ace_bytes key, const uint8_t *digest, uint8_t *signature)
{
    struct ecc_scalar scalar;
    ecc_scalar_init(&scalar, nettle_get_secp_256r1());
    bool is_key = read_scalar(key, &scalar);
    if (is_key)
        sign_digest(&scalar, key.data, digest, signature);
    wipe_limbs(scalar.p, (size_t)ecc_size(scalar.ecc));
    ecc_scalar_clear(&scalar);
    return is_key;
}

/* The compiler may spill a piece of the private key into any frame that signs. */
static void wipe_dead_frames(void)
{
    uint8_t frames[8192];
    WIPE(frames);
}

bool ace_port_sign(ace_aead aead, ace_bytes payload, uint8_t *signature)
{
    if (aead.alg != ACE_ES256 || aead.key.bytes.size != SIZE)
        return false;
    uint8_t digest[SIZE];
    hash(aead.aad, payload, digest);
    /* Neither is ever inlined, so the second's frame covers those of the first. */
    bool (*volatile sign_below)(ace_bytes, const uint8_t *, uint8_t *) = sign;
    void (*volatile wipe_below)(void) = wipe_dead_frames;
    bool is_signed = sign_below(aead.key.bytes, digest, signature);
    wipe_below();
    return is_signed;
}

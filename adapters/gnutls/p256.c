/* GnuTLS is built on Nettle and GMP, so these need no library of their own. */
#include "p256.h"

#include <acecore/port.h>
#include <gmp.h>
#include <nettle/bignum.h>
#include <nettle/ecc-curve.h>
#include <nettle/ecc.h>
#include <nettle/version.h>
#include <string.h>

#if NETTLE_VERSION_MAJOR * 100 + NETTLE_VERSION_MINOR < 306
#error "acecore needs Nettle 3.6 or later"
#endif

enum { COMPRESSED = 2, UNCOMPRESSED = 4, HYBRID = 6, POINT_SIZE = 1 + 2 * P256_PART_SIZE };

/* SEC 2 section 2.4.2. */
static const char PRIME[] = "ffffffff00000001000000000000000000000000ffffffffffffffffffffffff";
static const char CURVE_A[] = "ffffffff00000001000000000000000000000000fffffffffffffffffffffffc";
static const char CURVE_B[] = "5ac635d8aa3a93e7b3ebbd55769886bc651d06b0cc53b0f63bce3c3e27d2604b";
static const char ORDER[] = "ffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551";

/* y * y = x * x * x - 3 * x + b. The prime is 3 modulo 4, so a square's root is its power
 * (p + 1) / 4 (SEC 1 section 2.3.4). For an x off the curve, the result is no root. */
static void solve(const uint8_t *x_bytes, int sign, uint8_t *out)
{
    mpz_t x, y, prime, power;
    nettle_mpz_init_set_str_256_u(x, P256_PART_SIZE, x_bytes);
    mpz_init_set_str(prime, PRIME, 16);
    mpz_init_set_str(y, CURVE_B, 16);
    mpz_init(power);
    mpz_pow_ui(power, x, 3);
    mpz_add(y, y, power);
    mpz_submul_ui(y, x, 3);
    mpz_add_ui(power, prime, 1);
    mpz_fdiv_q_2exp(power, power, 2);
    mpz_powm(y, y, power, prime);
    if (mpz_tstbit(y, 0) != sign)
        mpz_sub(y, prime, y);
    nettle_mpz_get_str_256(P256_PART_SIZE, out, y);
    mpz_clears(x, y, prime, power, NULL);
}

static bool uncompress(ace_bytes encoded, uint8_t *point)
{
    if (encoded.size != POINT_SIZE && encoded.size != 1 + P256_PART_SIZE)
        return false;
    int sign = encoded.data[0] % 2, form = encoded.data[0] - sign;
    memcpy(point, encoded.data + 1, encoded.size - 1);
    if (encoded.size < POINT_SIZE) {
        solve(point, sign, point + P256_PART_SIZE);
        return form == COMPRESSED;
    }
    return encoded.data[0] == UNCOMPRESSED ||
           (form == HYBRID && encoded.data[POINT_SIZE - 1] % 2 == sign);
}

static bool is_on_curve(const uint8_t *point)
{
    struct ecc_point checked;
    mpz_t x, y;
    nettle_mpz_init_set_str_256_u(x, P256_PART_SIZE, point);
    nettle_mpz_init_set_str_256_u(y, P256_PART_SIZE, point + P256_PART_SIZE);
    ecc_point_init(&checked, nettle_get_secp_256r1());
    bool valid = ecc_point_set(&checked, x, y);
    ecc_point_clear(&checked);
    mpz_clears(x, y, NULL);
    return valid;
}

bool p256_read_point(ace_bytes encoded, uint8_t point[2 * P256_PART_SIZE])
{
    uint8_t read[2 * P256_PART_SIZE];
    bool valid = uncompress(encoded, read) && is_on_curve(read);
    if (valid)
        memcpy(point, read, sizeof read);
    return valid;
}

static void multiply_base(const struct ecc_scalar *scalar, uint8_t *point)
{
    struct ecc_point product;
    mpz_t x, y;
    mpz_inits(x, y, NULL);
    ecc_point_init(&product, scalar->ecc);
    ecc_point_mul_g(&product, scalar);
    ecc_point_get(&product, x, y);
    nettle_mpz_get_str_256(P256_PART_SIZE, point, x);
    nettle_mpz_get_str_256(P256_PART_SIZE, point + P256_PART_SIZE, y);
    ecc_point_clear(&product);
    mpz_clears(x, y, NULL);
}

/* Neither library wipes what it frees. */
static void wipe_limbs(mp_limb_t *limbs)
{
    ace_port_wipe((ace_buffer){(uint8_t *)limbs, P256_PART_SIZE});
}

bool p256_public_point(const uint8_t secret[P256_PART_SIZE], uint8_t point[2 * P256_PART_SIZE])
{
    struct ecc_scalar scalar;
    mpz_t number;
    mpz_init2(number, (mp_bitcnt_t)16 * P256_PART_SIZE);
    mpz_import(number, P256_PART_SIZE, 1, 1, 0, 0, secret);
    ecc_scalar_init(&scalar, nettle_get_secp_256r1());
    bool valid = ecc_scalar_set(&scalar, number);
    if (valid)
        multiply_base(&scalar, point);
    wipe_limbs(scalar.p);
    wipe_limbs(mpz_limbs_modify(number, P256_PART_SIZE / sizeof(mp_limb_t)));
    ecc_scalar_clear(&scalar);
    mpz_clear(number);
    return valid;
}

static bool is_number(ace_bytes given, const char *hex)
{
    mpz_t number, expected;
    nettle_mpz_init_set_str_256_u(number, given.size, given.data);
    mpz_init_set_str(expected, hex, 16);
    bool same = mpz_cmp(number, expected) == 0;
    mpz_clears(number, expected, NULL);
    return same;
}

static bool is_base(ace_bytes encoded)
{
    static const uint8_t one[P256_PART_SIZE] = {[P256_PART_SIZE - 1] = 1};
    uint8_t given[2 * P256_PART_SIZE], base[2 * P256_PART_SIZE];
    return p256_read_point(encoded, given) && p256_public_point(one, base) &&
           memcmp(given, base, sizeof base) == 0;
}

bool p256_is_curve(const curve_parameters *curve)
{
    return is_number(curve->prime, PRIME) && is_number(curve->a, CURVE_A) &&
           is_number(curve->b, CURVE_B) && is_number(curve->order, ORDER) && is_base(curve->base);
}

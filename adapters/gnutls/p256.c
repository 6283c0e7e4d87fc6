#include "p256.h"

#include <acecore/port.h>
#include <mbedtls/ecp.h>
#include <string.h>

enum { COMPRESSED = 2, UNCOMPRESSED = 4, HYBRID = 6, POINT_SIZE = 1 + 2 * P256_PART_SIZE };

static bool load_group(mbedtls_ecp_group *group)
{
    mbedtls_ecp_group_init(group);
    return mbedtls_ecp_group_load(group, MBEDTLS_ECP_DP_SECP256R1) == 0;
}

/* y * y = x * x * x - 3 * x + b. The prime is 3 modulo 4, so a square's root is its power
 * (p + 1) / 4 (SEC 1 section 2.3.4). For an x off the curve, the result is no root. */
static bool solve(const mbedtls_ecp_group *group, const uint8_t *x_bytes, int sign, uint8_t *out)
{
    mbedtls_mpi x, square, power, y;
    mbedtls_mpi *const numbers[] = {&x, &square, &power, &y, NULL};
    for (size_t i = 0; numbers[i]; i++)
        mbedtls_mpi_init(numbers[i]);
    bool failed = mbedtls_mpi_read_binary(&x, x_bytes, P256_PART_SIZE) ||
                  mbedtls_mpi_mul_mpi(&square, &x, &x) ||
                  mbedtls_mpi_sub_int(&square, &square, 3) ||
                  mbedtls_mpi_mul_mpi(&square, &square, &x) ||
                  mbedtls_mpi_add_mpi(&square, &square, &group->B) ||
                  mbedtls_mpi_mod_mpi(&square, &square, &group->P) ||
                  mbedtls_mpi_add_int(&power, &group->P, 1) || mbedtls_mpi_shift_r(&power, 2) ||
                  mbedtls_mpi_exp_mod(&y, &square, &power, &group->P, NULL) ||
                  (mbedtls_mpi_get_bit(&y, 0) != sign && mbedtls_mpi_sub_mpi(&y, &group->P, &y)) ||
                  mbedtls_mpi_write_binary(&y, out, P256_PART_SIZE);
    for (size_t i = 0; numbers[i]; i++)
        mbedtls_mpi_free(numbers[i]);
    return !failed;
}

static bool uncompress(const mbedtls_ecp_group *group, ace_bytes encoded, uint8_t *whole)
{
    if (encoded.size != POINT_SIZE && encoded.size != 1 + P256_PART_SIZE)
        return false;
    int sign = encoded.data[0] % 2, form = encoded.data[0] - sign;
    memcpy(whole, encoded.data, encoded.size);
    whole[0] = UNCOMPRESSED;
    if (encoded.size < POINT_SIZE)
        return form == COMPRESSED && solve(group, whole + 1, sign, whole + 1 + P256_PART_SIZE);
    return encoded.data[0] == UNCOMPRESSED || (form == HYBRID && whole[POINT_SIZE - 1] % 2 == sign);
}

static bool read_point(const mbedtls_ecp_group *group, ace_bytes encoded, uint8_t *whole,
                       mbedtls_ecp_point *point)
{
    return uncompress(group, encoded, whole) &&
           mbedtls_ecp_point_read_binary(group, point, whole, POINT_SIZE) == 0 &&
           mbedtls_ecp_check_pubkey(group, point) == 0;
}

bool p256_read_point(ace_bytes encoded, uint8_t point[2 * P256_PART_SIZE])
{
    mbedtls_ecp_group group;
    mbedtls_ecp_point read;
    uint8_t whole[POINT_SIZE];
    mbedtls_ecp_point_init(&read);
    bool valid = load_group(&group) && read_point(&group, encoded, whole, &read);
    if (valid)
        memcpy(point, whole + 1, POINT_SIZE - 1);
    mbedtls_ecp_point_free(&read);
    mbedtls_ecp_group_free(&group);
    return valid;
}

static int blind(void *unused, unsigned char *out, size_t size)
{
    (void)unused;
    return ace_port_random((ace_buffer){out, (uint32_t)size}) ? 0 : MBEDTLS_ERR_ECP_RANDOM_FAILED;
}

bool p256_public_point(const uint8_t secret[P256_PART_SIZE], uint8_t point[2 * P256_PART_SIZE])
{
    mbedtls_ecp_group group;
    mbedtls_ecp_point product;
    mbedtls_mpi scalar;
    uint8_t whole[POINT_SIZE];
    size_t size;
    mbedtls_ecp_point_init(&product);
    mbedtls_mpi_init(&scalar);
    bool made = load_group(&group) &&
                mbedtls_mpi_read_binary(&scalar, secret, P256_PART_SIZE) == 0 &&
                mbedtls_ecp_check_privkey(&group, &scalar) == 0 &&
                mbedtls_ecp_mul(&group, &product, &scalar, &group.G, blind, NULL) == 0 &&
                mbedtls_ecp_point_write_binary(&group, &product, MBEDTLS_ECP_PF_UNCOMPRESSED, &size,
                                               whole, sizeof whole) == 0;
    if (made)
        memcpy(point, whole + 1, POINT_SIZE - 1);
    mbedtls_mpi_free(&scalar);
    mbedtls_ecp_point_free(&product);
    mbedtls_ecp_group_free(&group);
    return made;
}

/* Whether `given` is `expected` less `shortfall`. */
static bool is_number(ace_bytes given, const mbedtls_mpi *expected, int shortfall)
{
    mbedtls_mpi number;
    mbedtls_mpi_init(&number);
    bool same = given.size > 0 && mbedtls_mpi_read_binary(&number, given.data, given.size) == 0 &&
                mbedtls_mpi_add_int(&number, &number, shortfall) == 0 &&
                mbedtls_mpi_cmp_mpi(&number, expected) == 0;
    mbedtls_mpi_free(&number);
    return same;
}

bool p256_is_curve(const curve_parameters *curve)
{
    mbedtls_ecp_group group;
    mbedtls_ecp_point base;
    uint8_t whole[POINT_SIZE];
    mbedtls_ecp_point_init(&base);
    bool same = load_group(&group) && is_number(curve->prime, &group.P, 0) &&
                is_number(curve->a, &group.P, 3) && is_number(curve->b, &group.B, 0) &&
                is_number(curve->order, &group.N, 0) &&
                read_point(&group, curve->base, whole, &base) &&
                mbedtls_ecp_point_cmp(&base, &group.G) == 0;
    mbedtls_ecp_point_free(&base);
    mbedtls_ecp_group_free(&group);
    return same;
}

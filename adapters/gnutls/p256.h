/* The arithmetic on P-256 that reading a key needs and GnuTLS does not offer. */
#ifndef ADAPTERS_GNUTLS_P256_H
#define ADAPTERS_GNUTLS_P256_H

#include <acecore/base.h>

enum { P256_PART_SIZE = 32 };

/* Reads a point in any form of ANSI X9.62: compressed, uncompressed or hybrid. Writes x, then y.
 * False unless it lies on the curve. */
bool p256_read_point(ace_bytes encoded, uint8_t point[2 * P256_PART_SIZE]);

/* Writes the public point of a private scalar. False unless that is from 1 to the order less 1. */
bool p256_public_point(const uint8_t secret[P256_PART_SIZE], uint8_t point[2 * P256_PART_SIZE]);

/* A curve as explicit parameters give it (SEC 1 appendix C.2). The numbers are big-endian. */
typedef struct {
    ace_bytes prime, a, b, base, order;
} curve_parameters;

bool p256_is_curve(const curve_parameters *curve);

#endif

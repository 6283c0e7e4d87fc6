/* What a head stands for. Floats are read with integer arithmetic alone. */
#include "cbor/scan.h"

enum { SIMPLE_FALSE = 20, SIMPLE_TRUE, SIMPLE_NULL, HALF = 25, SINGLE, DOUBLE };

typedef struct {
    bool finite;
    bool negative;
    int32_t exponent;
    uint64_t significand; /* 1.fraction, times 2^62 */
} real;

/*@ assigns \nothing;
    ensures \result.finite != 0 <==> Finite(info, bits);
    ensures \result.negative != 0 <==> Negative(info, bits);
    ensures \result.exponent == Exponent(info, bits) - (Exponents(info) / 2 - 1);
    ensures \result.significand == Significand(info, bits) <= INT64_MAX;
*/
static ACE_INLINE real split_float(uint32_t info, uint64_t bits)
{
    real r = {false, false, 0, 0x4000000000000000u};
    int32_t bias = 1023;
    if (info == HALF) {
        bias = 15;
        r.negative = bits >= 0x8000u;
        r.exponent = (int32_t)(bits / 0x400u % 32) - bias;
        r.significand += bits % 0x400u * 0x10000000000000u;
    } else if (info == SINGLE) {
        bias = 127;
        r.negative = bits >= 0x80000000u;
        r.exponent = (int32_t)(bits / 0x800000u % 256) - bias;
        r.significand += bits % 0x800000u * 0x8000000000u;
    } else {
        r.negative = bits >= 0x8000000000000000u;
        r.exponent = (int32_t)(bits / 0x10000000000000u % 2048) - bias;
        r.significand += bits % 0x10000000000000u * 0x400u;
    }
    r.finite =
        ace_with(ACE_PART_ANY_CBOR) && info >= HALF && info <= DOUBLE && r.exponent != bias + 1;
    return r;
}

/*@ assigns \nothing;
    ensures 0 <= \result == \min(magnitude, INT64_MAX);
*/
static int64_t clamp(uint64_t magnitude)
{
    return magnitude > INT64_MAX ? INT64_MAX : (int64_t)magnitude;
}

/*@ assigns \nothing;
    ensures \result == Scaled(significand, exponent) && \result >= 0;
*/
static int64_t scale(uint64_t significand, int32_t exponent)
{
    if (exponent < 0)
        return 0;
    return exponent > 62 ? INT64_MAX : clamp(significand >> (62 - exponent));
}

uint32_t ace_cbor_kind(ace_head head)
{
    if (head.major < 7)
        return head.major + 1;
    if (head.info == SIMPLE_FALSE || head.info == SIMPLE_TRUE)
        return ACE_BOOL;
    if (head.info == SIMPLE_NULL)
        return ACE_NULL;
    return ace_with(ACE_PART_ANY_CBOR) && split_float(head.info, head.argument).finite ? ACE_FLOAT
                                                                                       : ACE_OTHER;
}

int64_t ace_cbor_number(ace_head head)
{
    if (head.major <= 1)
        return head.major == 0 ? clamp(head.argument) : -1 - clamp(head.argument);
    if (head.major < 7)
        return 0;
    if (head.info == SIMPLE_TRUE)
        return 1;
    if (!ace_with(ACE_PART_ANY_CBOR))
        return 0;
    real r = split_float(head.info, head.argument);
    if (!r.finite)
        return 0;
    int64_t whole = scale(r.significand, r.exponent);
    return r.negative ? -whole : whole;
}

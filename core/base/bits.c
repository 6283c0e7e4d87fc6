#include "base/bits.h"

bool ace_has_bit(uint64_t bits, uint32_t i)
{
    return (bits & ((uint64_t)1 << i)) != 0;
}

bool ace_has_low_bit(uint32_t bits, uint32_t i)
{
    return (bits & (1u << i)) != 0;
}

uint64_t ace_with_bit(uint64_t bits, uint32_t i)
{
    return bits | ((uint64_t)1 << i);
}

uint64_t ace_shifted(uint64_t bits, uint32_t by)
{
    return bits << by;
}

/* The factor is 2^64 over the golden ratio. The shift brings the well-mixed bits down. */
uint64_t ace_mixed(uint64_t digest, uint64_t number)
{
    uint64_t product = (digest ^ number) * UINT64_C(0x9E3779B97F4A7C15);
    return product ^ (product >> 32);
}

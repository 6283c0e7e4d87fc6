#include "base/bits.h"

bool ace_has_bit(uint64_t bits, uint32_t i)
{
    return (bits & ((uint64_t)1 << i)) != 0;
}

uint64_t ace_with_bit(uint64_t bits, uint32_t i)
{
    return bits | ((uint64_t)1 << i);
}

uint64_t ace_shifted(uint64_t bits, uint32_t by)
{
    return bits << by;
}

#include "base/speed.h"

bool ace_for_speed(void)
{
#ifdef __OPTIMIZE_SIZE__
    return false;
#else
    return true;
#endif
}

bool ace_starts_block(uint32_t at, uint32_t count)
{
    return ace_for_speed() && at % ACE_BLOCK == 0 && count - at >= ACE_BLOCK;
}

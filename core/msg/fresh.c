#include "msg/fresh.h"

#include <acecore/port.h>

#include "base/bytes.h"
#include "base/numbers.h"

uint32_t ace_fresh_number(uint32_t last)
{
    uint8_t drawn[4];
    if (!ace_port_random(ace_room(drawn, sizeof drawn)))
        return last < UINT32_MAX ? last + 1 : 0;
    return (uint32_t)ace_big_endian(ace_view(drawn, sizeof drawn));
}

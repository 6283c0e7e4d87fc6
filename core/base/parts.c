#include "base/parts.h"

/* The parentheses keep the macro away from the name. */
bool(ace_with)(uint32_t part)
{
    return ace_with(part);
}

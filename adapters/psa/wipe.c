/* PSA has no such function. */
#include "keys.h"

void ace_port_wipe(ace_buffer secret)
{
    volatile uint8_t *bytes = secret.data;
    for (uint32_t i = 0; i < secret.size; i++)
        bytes[i] = 0;
}

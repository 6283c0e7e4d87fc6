/* The resource: a short text that GET reads and PUT replaces. */
#include "board.h"

#include <string.h>

static uint8_t temperature[16] = "21.5";
static uint32_t temperature_size = 4;

static ace_message carry_out(ace_message request)
{
    if (request.code == ACE_GET)
        return (ace_message){.code = ACE_CONTENT, .payload = {temperature, temperature_size}};
    if (request.payload.size == 0 || request.payload.size > sizeof temperature)
        return (ace_message){.code = ACE_CODE(4, 0)};
    temperature_size = request.payload.size;
    memcpy(temperature, request.payload.data, temperature_size);
    return (ace_message){.code = ACE_CHANGED};
}

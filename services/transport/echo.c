#include "echo.h"

#include <string.h>

#include "adapters/host/bytes.h"

ace_bytes echo_challenge(ace_message response)
{
    ace_bytes value = ace_option_find(response.options, ACE_OPTION_ECHO).value;
    bool is_challenge = response.code == ACE_CODE(4, 1) && value.size <= ACE_MAX_ECHO &&
                        !ace_option_find(response.options, ACE_OPTION_OSCORE).found;
    return is_challenge ? value : text_bytes(NULL);
}

bool echo_add(ace_message *request, ace_bytes value, ace_buffer room)
{
    if (value.size == 0)
        return true;
    ace_cursor at = {0};
    ace_option option = ace_option_next(request->options, (ace_option){0});
    for (; option.found && option.number < ACE_OPTION_ECHO;
         option = ace_option_next(request->options, option))
        at = ace_option_put(at, option.number, option.value, room);
    at = ace_option_put(at, ACE_OPTION_ECHO, value, room);
    for (; option.found; option = ace_option_next(request->options, option))
        if (option.number != ACE_OPTION_ECHO)
            at = ace_option_put(at, option.number, option.value, room);
    if (at.size == ACE_FULL)
        return false;
    request->options = (ace_bytes){room.data, at.size};
    return true;
}

bool echo_remember(echo_memory *memory, ace_message response)
{
    ace_bytes value = echo_challenge(response);
    if (value.size == 0 || memory->count == MAX_CHALLENGES)
        return false;
    memory->count++;
    memory->size = value.size;
    memcpy(memory->bytes, value.data, value.size);
    return true;
}

ace_bytes echo_recall(const echo_memory *memory)
{
    return (ace_bytes){memory->bytes, memory->size};
}

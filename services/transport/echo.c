#include "echo.h"

#include <acecore/port.h>
#include <string.h>

#include "adapters/host/bytes.h"

bool echo_make(const echo_key *key, int64_t now_ms, const udp_address *peer, echo_value *out)
{
    int64_t period = now_ms / ECHO_PERIOD_MS;
    uint8_t period_key[ACE_PRK_SIZE];
    return ace_port_expand(key->bytes, BYTES_OF(period), BUFFER_OF(period_key)) &&
           ace_port_expand(period_key, address_bytes(peer), BUFFER_OF(out->bytes));
}

static bool was_made_at(const echo_key *key, int64_t then_ms, const udp_address *peer,
                        const uint8_t *value)
{
    echo_value expected;
    if (!echo_make(key, then_ms, peer, &expected))
        return false;
    int difference = 0;
    for (size_t i = 0; i < ECHO_SIZE; i++)
        difference |= expected.bytes[i] ^ value[i];
    return difference == 0;
}

bool echo_holds(const echo_key *key, int64_t now_ms, const udp_address *peer, ace_bytes value)
{
    return value.size == ECHO_SIZE && (was_made_at(key, now_ms, peer, value.data) ||
                                       was_made_at(key, now_ms - ECHO_PERIOD_MS, peer, value.data));
}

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

#include "echo.h"

#include <acecore/port.h>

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

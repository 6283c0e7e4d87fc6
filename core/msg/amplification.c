/* The limit on what an unverified address gets (RFC 9175 section 2.4, item 3). An Echo value is a MAC of
 * the address and the period of time, so the server keeps no table. */
#include <acecore/msg_server.h>
#include <acecore/port.h>

#include "base/bytes.h"
#include "base/numbers.h"
#include "msg/moment.h"

typedef struct {
    bool is_made;
    uint64_t value;
} echo_mac;

/*@ requires \valid_read(secret + (0 .. 31));
    assigns \nothing;
*/
static echo_mac echo_for(const uint8_t *secret, int64_t period, ace_peer peer)
{
    uint8_t info[32], value[ACE_ECHO_SIZE];
    ace_buffer room = ace_room(info, sizeof info);
    uint32_t at = ace_put_number(0, ace_unsigned(period), 8, room);
    at = ace_put_number(at, peer.network, 8, room);
    at = ace_put_number(at, peer.host, 8, room);
    at = ace_put_number(at, peer.port, 8, room);
    echo_mac mac = {ace_port_expand(secret, ace_written(at, room), ace_room(value, sizeof value)),
                    0};
    if (mac.is_made)
        mac.value = ace_big_endian(ace_view(value, sizeof value));
    return mac;
}

/*@ requires \valid_read(secret + (0 .. 31));
    assigns \nothing;
*/
static bool was_made_in(const uint8_t *secret, int64_t period, ace_peer peer, uint64_t value)
{
    echo_mac mac = echo_for(secret, period, peer);
    return mac.is_made && mac.value == value;
}

/* The challenge has the header and token of the response that it stands for. */
/*@ requires Writable(out) && size <= out.size;
    assigns out.data[0 .. out.size - 1];
    ensures \result <= out.size && \result <= ACE_UNVERIFIED_LIMIT;
*/
static uint32_t write_challenge(uint64_t value, uint32_t size, ace_buffer out)
{
    if (size <= ACE_UNVERIFIED_LIMIT)
        return 0;
    out.data[1] = ACE_CODE(4, 1);
    ace_buffer room = ace_room(out.data, ACE_UNVERIFIED_LIMIT);
    uint32_t at = ace_put_byte(4u + out.data[0] % 16u, 13 * 16 + ACE_ECHO_SIZE, room);
    at = ace_put_byte(at, ACE_OPTION_ECHO - 13, room);
    return ace_written(ace_put_number(at, value, ACE_ECHO_SIZE, room), room).size;
}

ace_result ace_limit_amplification(const uint8_t *secret, int64_t now_ms, ace_peer to,
                                   ace_bytes echo, uint32_t size, ace_buffer out)
{
    ace_result result = {ACE_OK, size};
    int64_t period =
        (uint32_t)(ace_whole_seconds(now_ms) % 0x100000000) / (ACE_ECHO_PERIOD_MS / 1000);
    if (size <= ACE_UNVERIFIED_LIMIT)
        return result;
    if (echo.size == ACE_ECHO_SIZE && (was_made_in(secret, period, to, ace_big_endian(echo)) ||
                                       was_made_in(secret, period - 1, to, ace_big_endian(echo))))
        return result;
    echo_mac mac = echo_for(secret, period, to);
    result.status = mac.is_made ? ACE_NO_TOKEN : ACE_PORT_FAILED;
    result.size = mac.is_made ? write_challenge(mac.value, size, out) : 0;
    return result;
}

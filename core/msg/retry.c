/* The back-off of RFC 7252 section 4.2. */
#include <acecore/msg.h>
#include <acecore/port.h>

#include "base/bytes.h"
#include "base/numbers.h"

/* Without randomness the timeout is still a lawful one. */
/*@ requires most < UINT32_MAX;
    assigns \nothing;
    ensures \result <= most;
*/
static uint64_t random_up_to(uint32_t most)
{
    uint8_t drawn[4];
    if (!ace_port_random(ace_room(drawn, sizeof drawn)))
        return 0;
    return (uint32_t)ace_big_endian(ace_view(drawn, sizeof drawn)) % (most + 1);
}

ace_retry ace_retry_sent(ace_retry retry, int64_t now_ms, uint32_t ack_timeout_ms)
{
    uint64_t last_ms = retry.timeout_ms < UINT32_MAX ? retry.timeout_ms : UINT32_MAX;
    uint64_t timeout_ms =
        retry.transmissions == 0 ? ack_timeout_ms + random_up_to(ack_timeout_ms / 2) : 2 * last_ms;
    ace_retry next = {retry.transmissions < ACE_MAX_TRANSMISSIONS ? retry.transmissions + 1
                                                                  : ACE_MAX_TRANSMISSIONS,
                      timeout_ms, ace_later(now_ms, timeout_ms)};
    return next;
}

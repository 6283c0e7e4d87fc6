/* Single exchanges, outside what is kept in flight. */
#include <stdlib.h>

#include "adapters/host/clock.h"
#include "bench/load/load.h"

enum { LIFETIME_S = 600 };

udp_channel *connect_to(const load_plan *plan)
{
    udp_channel *channel = allocate(1, sizeof *channel);
    require(channel_open(channel, &(address_list){1, {plan->server}}), "a socket opens");
    return channel;
}

void disconnect(udp_channel *channel)
{
    channel_close(channel);
    free(channel);
}

ace_message ask(udp_channel *channel, ace_message request)
{
    static uint16_t next_id;
    static uint8_t room[DTLS_MAX_PLAINTEXT];
    draft datagram = {0};
    request.id = next_id++;
    datagram.size = ace_coap_write(request, room_in(&datagram)).size;
    for (int64_t end_ms = monotonic_ms() + GIVE_UP_AFTER_MS;;) {
        require(monotonic_ms() < end_ms, "the server answers");
        channel_send(channel, drafted(&datagram));
        ace_bytes answer;
        while (channel_receive(channel, REPEAT_AFTER_MS, -1, BUFFER_OF(room), &answer) ==
               CHANNEL_READY) {
            ace_parsed parsed = ace_coap_read(answer);
            if (parsed.status == ACE_OK && parsed.message.id == request.id)
                return parsed.message;
        }
    }
}

token_terms current_terms(uint32_t holder)
{
    token_terms terms = usual_terms(holder);
    terms.issued = unix_seconds();
    terms.expires = terms.issued + LIFETIME_S;
    return terms;
}

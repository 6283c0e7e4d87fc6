#include "separate.h"

#include <acecore/port.h>

#include "adapters/host/bytes.h"
#include "adapters/host/clock.h"
#include "client.h"
#include "echo.h"
#include "outer_server.h"

enum {
    CAPACITY = 128,
    OPTIONS_ROOM = 128,
    ROOM = 64 + OPTIONS_ROOM + ACE_MAX_MESSAGE,
    MAX_TRANSMISSIONS = 5,
    EMPTY_SIZE = 4
};

typedef struct {
    udp_return to;
    uint32_t id, size;
    uint32_t transmissions_left; /* 0 while the entry is unused */
    int64_t timeout_ms, resend_at_ms;
    uint8_t datagram[ROOM];
} entry;

struct separate_responses {
    udp_server *server;
    entry ring[CAPACITY];
    size_t oldest;
};

udp_return udp_return_of(const udp_request *request, bool verified)
{
    return (udp_return){.listener = request->listener,
                        .route = *request->route,
                        .session = request->session,
                        .blocks = outer_server_blocks(request),
                        .confirmable = ace_coap_read(request->datagram).message.type == ACE_CON,
                        .verified = verified};
}

ace_event udp_acknowledge(const udp_request *request, bool verified, ace_buffer out)
{
    ace_message asked = ace_coap_read(request->datagram).message;
    ace_event event = {.action = ACE_DO_SEND, .status = ACE_OK, .secured = verified};
    if (asked.type == ACE_CON)
        event.size = ace_coap_write((ace_message){.type = ACE_ACK, .id = asked.id}, out).size;
    return event;
}

separate_responses *separate_new(udp_server *server)
{
    separate_responses *table = allocate(1, sizeof *table);
    table->server = server;
    return table;
}

void separate_free(separate_responses *table)
{
    release_secret(table, sizeof *table);
}

/* A response for a DTLS session may hold a key in the clear. */
static void retire(entry *sent)
{
    sent->transmissions_left = 0;
    ace_port_wipe(BUFFER_OF(sent->datagram));
}

static void transmit(separate_responses *table, entry *sent)
{
    udp_server_send(table->server, sent->to.listener, &sent->to.route, sent->to.session.id,
                    (ace_bytes){sent->datagram, sent->size});
    sent->transmissions_left--;
    sent->resend_at_ms = monotonic_ms() + sent->timeout_ms;
    sent->timeout_ms *= 2;
    if (sent->transmissions_left == 0)
        retire(sent);
}

/* All that an unverified address gets, the empty ACK included, stays within the limit. */
static uint32_t transmissions_for(const udp_return *to, uint32_t size)
{
    uint32_t most = to->confirmable ? MAX_TRANSMISSIONS : 1;
    uint32_t allowed = to->verified ? most : (UNVERIFIED_LIMIT - EMPTY_SIZE) / size;
    return allowed < most ? allowed : most;
}

void separate_send(separate_responses *table, const udp_return *to, ace_bytes response)
{
    uint8_t options[OPTIONS_ROOM];
    uint16_t random;
    fill_random(BUFFER_OF(random));
    ace_message message = ace_coap_read(response).message;
    message.type = to->confirmable ? ACE_CON : ACE_NON;
    message.id = udp_server_take_id(table->server);
    entry *sent = &table->ring[table->oldest];
    table->oldest = (table->oldest + 1) % CAPACITY;
    *sent = (entry){.to = *to,
                    .id = message.id,
                    .timeout_ms = DEFAULT_ACK_TIMEOUT_MS + random % (DEFAULT_ACK_TIMEOUT_MS / 2)};
    udp_server_cut(table->server, &sent->to.blocks, to->verified, &message);
    if (!edits_apply(&sent->to.blocks.edits, &message, BUFFER_OF(options)))
        return;
    ace_result written = ace_coap_write(message, BUFFER_OF(sent->datagram));
    if (written.status != ACE_OK)
        return;
    sent->size = written.size;
    sent->transmissions_left = transmissions_for(to, written.size);
    if (sent->transmissions_left > 0)
        transmit(table, sent);
}

void separate_hear(separate_responses *table, const udp_request *request)
{
    ace_parsed parsed = ace_coap_read(request->datagram);
    if (parsed.status != ACE_OK || parsed.message.code != 0 || parsed.message.type < ACE_ACK)
        return;
    for (entry *each = table->ring; each < table->ring + CAPACITY; each++)
        if (each->transmissions_left > 0 && each->id == parsed.message.id &&
            each->to.session.id == request->session.id &&
            same_bytes(address_bytes(&each->to.route.peer), address_bytes(request->peer)))
            retire(each);
}

int64_t separate_attend(separate_responses *table)
{
    int64_t now_ms = monotonic_ms(), next_ms = INT64_MAX;
    for (entry *each = table->ring; each < table->ring + CAPACITY; each++) {
        if (each->transmissions_left > 0 && now_ms >= each->resend_at_ms)
            transmit(table, each);
        if (each->transmissions_left > 0)
            next_ms = earlier(next_ms, each->resend_at_ms);
    }
    return next_ms;
}

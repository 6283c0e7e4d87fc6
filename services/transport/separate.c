#include "separate.h"

#include <acecore/port.h>
#include <stdlib.h>

#include "adapters/host/bytes.h"
#include "adapters/host/clock.h"
#include "tables.h"

enum { CAPACITY = 128, ROOM = 192 + ACE_MAX_MESSAGE };

typedef struct {
    udp_way way;
    uint32_t size;
    uint8_t datagram[ROOM];
} held_response;

struct separate_responses {
    udp_server *server;
    ace_separates waiting;
    int64_t due_ms;
    ace_retry timers[CAPACITY];
    held_response held[CAPACITY];
};

udp_return udp_return_of(const udp_request *request, bool verified)
{
    return (udp_return){.listener = request->listener,
                        .route = *request->route,
                        .session = request->session,
                        .passage = request->passage ? *request->passage : (ace_passage){0},
                        .inner = request->inner ? *request->inner : (ace_passage){0},
                        .has_inner = request->inner != NULL,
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
    table->waiting = (ace_separates){table_new(CAPACITY, 0), table->timers};
    return table;
}

void separate_free(separate_responses *table)
{
    free(table->waiting.table.places);
    release_secret(table, sizeof *table);
}

/* A response for a DTLS session may hold a key in the clear. */
static void retire(separate_responses *table, uint32_t place)
{
    if (place != ACE_NOWHERE)
        ace_port_wipe(BUFFER_OF(table->held[place]));
}

ace_message separate_cut_inner(separate_responses *table, const udp_return *to, ace_bytes response,
                               ace_buffer room)
{
    uint32_t size = udp_server_write(table->server, true, &to->inner, true,
                                     ace_coap_read(response).message, room);
    return ace_coap_read((ace_bytes){room.data, size}).message;
}

void separate_send(separate_responses *table, const udp_return *to, ace_bytes response)
{
    held_response sent = {.way = {to->listener, to->route, to->session.id}};
    ace_peer peer = peer_at(&to->route.peer, to->session.id);
    ace_message message = ace_coap_read(response).message;
    uint16_t id = udp_server_take_id(table->server, peer);
    message.type = to->confirmable ? ACE_CON : ACE_NON;
    message.id = id;
    sent.size = udp_server_write(table->server, false, &to->passage, to->verified, message,
                                 BUFFER_OF(sent.datagram));
    uint32_t count =
        sent.size > 0 ? ace_separate_transmissions(to->confirmable, to->verified, sent.size) : 0;
    if (count > 0)
        udp_server_send(table->server, &sent.way, (ace_bytes){sent.datagram, sent.size});
    uint32_t place = ace_separate_sent(table->waiting, monotonic_ms(), peer, id, count);
    if (place != ACE_NOWHERE)
        table->held[place] = sent;
    table->due_ms = 0;
    ace_port_wipe(BUFFER_OF(sent));
}

void separate_hear(separate_responses *table, const udp_request *request)
{
    if (table->due_ms == ACE_NEVER)
        return;
    ace_parsed parsed = ace_coap_read(request->datagram);
    if (udp_is_receipt(parsed))
        retire(table, ace_separate_heard(table->waiting, monotonic_ms(), udp_peer_of(request),
                                         (uint16_t)parsed.message.id));
}

int64_t separate_attend(separate_responses *table)
{
    for (int64_t now_ms = monotonic_ms(); now_ms >= table->due_ms;) {
        ace_separate_turn turn = ace_separate_due(table->waiting, now_ms);
        table->due_ms = turn.next_ms;
        if (turn.place == ACE_NOWHERE)
            break;
        held_response *held = &table->held[turn.place];
        udp_server_send(table->server, &held->way, (ace_bytes){held->datagram, held->size});
        if (turn.is_last)
            retire(table, turn.place);
    }
    return table->due_ms;
}

#include "observers.h"

#include <acecore/msg_observers.h>
#include <stdlib.h>

#include "adapters/host/bytes.h"
#include "adapters/host/clock.h"
#include "tables.h"

/* Timers that fall due together are served by one pass over the list. */
enum { TIMER_STEP_MS = 20, LOOK_AFTER_MS = 100, ROOM = 2 * ACE_MAX_MESSAGE };

typedef struct {
    udp_subject subject;
    udp_way way;
    uint32_t size; /* of the latest message */
} observer;

struct udp_observers {
    udp_server *server;
    udp_notifier notifier;
    ace_observers core;
    observer *held;
    uint8_t (*datagrams)[ROOM];
    uint32_t extent; /* the entries from here on have never been used */
    int64_t look_at_ms, due_ms;
    uint32_t answered_count;
    uint32_t *answered; /* the observers whose peers may have the next notification */
};

static void note_unreachable(void *state, const udp_address *address)
{
    const udp_observers *list = state;
    ace_observers_unreachable(list->core, peer_at(address, 0));
}

udp_observers *observers_new(udp_server *server, uint32_t capacity, udp_notifier notifier)
{
    udp_observers *list = allocate(1, sizeof *list);
    *list = (udp_observers){.server = server,
                            .notifier = notifier,
                            .core = {allocate(capacity, sizeof(ace_observer_entry)), capacity,
                                     OBSERVERS_PER_CONTEXT, 0},
                            .held = allocate(capacity, sizeof(observer)),
                            .datagrams = allocate(capacity, ROOM),
                            .answered = allocate(capacity, sizeof(uint32_t))};
    fill_random(BUFFER_OF(list->core.seed));
    return list;
}

void observers_free(udp_observers *list)
{
    udp_server_report_unreachable(list->server, NULL, NULL);
    free(list->core.entries);
    free(list->held);
    free(list->datagrams);
    free(list->answered);
    free(list);
}

void observers_stir(udp_observers *list)
{
    list->look_at_ms = 0;
}

bool observers_are_current(const udp_observers *list)
{
    return list->look_at_ms == ACE_NEVER;
}

static ace_bytes token_of(const udp_request *request)
{
    return ace_coap_read(request->datagram).message.token;
}

bool observers_add(udp_observers *list, const udp_request *request, uint32_t slot,
                   udp_subject subject)
{
    observers_stir(list);
    uint32_t number = ace_observers_add(list->core, monotonic_ms(), udp_peer_of(request), slot,
                                        token_of(request));
    if (number == ACE_NOWHERE)
        return false;
    list->held[number] =
        (observer){subject, {request->listener, *request->route, request->session.id}, 0};
    if (list->extent == 0) /* each report costs a wake-up, so not before */
        udp_server_report_unreachable(list->server, list, note_unreachable);
    list->extent = number < list->extent ? list->extent : number + 1;
    return true;
}

bool observers_use_session(const udp_observers *list, uint64_t session)
{
    for (uint32_t i = 0; i < list->extent; i++)
        if (list->core.entries[i].phase != ACE_OBSERVER_FREE &&
            list->held[i].way.session == session)
            return true;
    return false;
}

void observers_remove(udp_observers *list, const udp_request *request, uint32_t slot)
{
    uint32_t number = ace_observers_find(list->core, udp_peer_of(request), token_of(request));
    if (number == ACE_NOWHERE || list->core.entries[number].owner != slot)
        return;
    ace_observers_drop(list->core, number);
    observers_stir(list);
}

static bool has_news(const udp_observers *list, uint32_t number)
{
    return list->core.entries[number].phase == ACE_OBSERVING &&
           list->notifier.has_news(&list->held[number].subject);
}

void observers_hear(udp_observers *list, const udp_request *request)
{
    if (list->extent == 0)
        return;
    ace_parsed parsed = ace_coap_read(request->datagram);
    if (!udp_is_receipt(parsed)) {
        list->look_at_ms = earlier(list->look_at_ms, monotonic_ms() + LOOK_AFTER_MS);
        return;
    }
    ace_heard heard =
        ace_observers_heard(list->core, udp_peer_of(request), parsed.message.type == ACE_RST,
                            (uint16_t)parsed.message.id);
    if (heard.number == ACE_NOWHERE)
        return;
    const observer *held = &list->held[heard.number];
    if (heard.has_arrived && held->size > 0 && list->notifier.take_receipt)
        list->notifier.take_receipt(list->notifier.state, &held->subject);
    if (list->answered_count < list->core.count)
        list->answered[list->answered_count++] = heard.number;
    else
        observers_stir(list);
}

static void transmit(udp_observers *list, int64_t now_ms, uint32_t number, uint32_t what,
                     uint16_t id)
{
    observer *held = &list->held[number];
    list->due_ms = earlier(list->due_ms, ace_observers_sent(list->core, now_ms, number, what, id));
    if (held->size > 0)
        udp_server_send(list->server, &held->way, (ace_bytes){list->datagrams[number], held->size});
}

static void notify(udp_observers *list, int64_t now_ms, uint32_t number)
{
    uint8_t token[8];
    observer *held = &list->held[number];
    uint16_t id = udp_server_take_id(list->server, list->core.entries[number].peer);
    ace_message head = {
        .type = ACE_CON, .id = id, .token = ace_observers_token(list->core, number, token)};
    ace_result written = list->notifier.write(list->notifier.state, &held->subject, head,
                                              BUFFER_OF(list->datagrams[number]));
    held->size = written.size;
    if (written.status == ACE_OK || written.size > 0)
        transmit(list, now_ms, number,
                 written.status == ACE_OK ? ACE_SENT_NOTIFICATION : ACE_SENT_LAST, id);
    else
        ace_observers_drop(list->core, number);
}

static void ping(udp_observers *list, int64_t now_ms, uint32_t number)
{
    uint16_t id = udp_server_take_id(list->server, list->core.entries[number].peer);
    list->held[number].size =
        ace_coap_write((ace_message){.type = ACE_CON, .id = id}, BUFFER_OF(list->datagrams[number]))
            .size;
    transmit(list, now_ms, number, ACE_SENT_PING, id);
}

/* Offers this observer its news, and serves whoever is next at its peer. */
static void serve_turn(udp_observers *list, int64_t now_ms, uint32_t number)
{
    ace_peer peer = list->core.entries[number].peer;
    if (has_news(list, number))
        ace_observers_offer(list->core, number);
    for (uint32_t next; (next = ace_observers_next(list->core, peer)) != ACE_NOWHERE;)
        (has_news(list, next) ? notify : ping)(list, now_ms, next);
}

/* A refusal waits for nothing, and takes the place of what was outstanding. */
static void look_at_all(udp_observers *list, int64_t now_ms)
{
    list->look_at_ms = ACE_NEVER;
    for (uint32_t i = 0; i < list->extent; i++) {
        const observer *held = &list->held[i];
        if (list->core.entries[i].phase == ACE_OBSERVER_FREE)
            continue;
        if (held->way.session != 0 && !udp_server_has_session(list->server, held->way.session))
            ace_observers_drop(list->core, i);
        else if (list->core.entries[i].phase == ACE_OBSERVING &&
                 !list->notifier.is_entitled(list->notifier.state, &held->subject))
            notify(list, now_ms, i);
    }
    for (uint32_t i = 0; i < list->extent; i++)
        if (list->core.entries[i].phase != ACE_OBSERVER_FREE)
            serve_turn(list, now_ms, i);
}

static void retransmit(udp_observers *list, int64_t now_ms)
{
    list->due_ms = ACE_NEVER;
    for (uint32_t i = 0; i < list->extent; i++) {
        int64_t due_ms = ace_observers_due(list->core, i);
        if (now_ms < due_ms)
            list->due_ms = earlier(list->due_ms, due_ms);
        else if (!ace_observers_persist(list->core, i))
            observers_stir(list);
        else if (has_news(list, i))
            notify(list, now_ms, i);
        else
            transmit(list, now_ms, i, ACE_SENT_AGAIN, 0);
    }
    if (list->due_ms < now_ms + TIMER_STEP_MS)
        list->due_ms = now_ms + TIMER_STEP_MS;
}

int64_t observers_attend(udp_observers *list, int64_t now_ms)
{
    if (now_ms >= list->due_ms)
        retransmit(list, now_ms);
    if (now_ms >= list->look_at_ms)
        look_at_all(list, now_ms);
    for (uint32_t i = 0; i < list->answered_count; i++)
        serve_turn(list, now_ms, list->answered[i]);
    list->answered_count = 0;
    return earlier(list->due_ms, list->look_at_ms);
}

#include "observers.h"

#include <stdlib.h>
#include <string.h>

#include "adapters/host/bytes.h"

enum { ACK_TIMEOUT_MS = 2000, MAX_RETRANSMIT = 4, MAX_TOKEN_SIZE = 8, ROOM = 2 * ACE_MAX_MESSAGE };

typedef struct {
    enum { FREE, OBSERVING, ENDING /* only its last message is left to deliver */ } phase;
    udp_subject subject;
    uint32_t slot;
    const udp_listener *listener;
    udp_route route;
    uint64_t session;
    uint8_t token[MAX_TOKEN_SIZE];
    uint32_t token_size;
    /* The latest notification. It is outstanding while `transmissions` is not 0. */
    int32_t id, superseded_id; /* or -1 */
    unsigned transmissions;
    int64_t timeout_ms, resend_at_ms;
    uint32_t size;
    uint8_t datagram[ROOM];
} observer;

struct udp_observers {
    udp_server *server;
    udp_notifier notifier;
    observer *entries;
    uint32_t capacity;
    uint32_t extent; /* the entries from here on are free */
    void (*take_receipt)(void *state, const udp_subject *subject);
};

udp_observers *observers_new(udp_server *server, uint32_t capacity, udp_notifier notifier)
{
    udp_observers *list = allocate(1, sizeof *list);
    *list = (udp_observers){.server = server,
                            .notifier = notifier,
                            .entries = allocate(capacity, sizeof(observer)),
                            .capacity = capacity};
    return list;
}

void observers_free(udp_observers *list)
{
    free(list->entries);
    free(list);
}

void observers_report_receipts(udp_observers *list,
                               void (*take)(void *state, const udp_subject *subject))
{
    list->take_receipt = take;
}

static bool is_at(const observer *entry, const udp_address *peer, uint64_t session)
{
    return entry->phase != FREE && entry->session == session &&
           same_bytes(address_bytes(&entry->route.peer), address_bytes(peer));
}

static ace_bytes token_of(const udp_request *request)
{
    return ace_coap_read(request->datagram).message.token;
}

static observer *find(const udp_observers *list, const udp_request *request)
{
    ace_bytes token = token_of(request);
    for (observer *each = list->entries; each < list->entries + list->extent; each++)
        if (is_at(each, request->peer, request->session.id) &&
            same_bytes(token, (ace_bytes){each->token, each->token_size}))
            return each;
    return NULL;
}

static uint32_t count_in_slot(const udp_observers *list, uint32_t slot)
{
    uint32_t count = 0;
    for (const observer *each = list->entries; each < list->entries + list->extent; each++)
        count += each->phase == OBSERVING && each->slot == slot;
    return count;
}

/* In a full list, an observation that has ended gives up its retransmissions. */
static observer *find_room(udp_observers *list)
{
    observer *ending = NULL;
    for (observer *each = list->entries; each < list->entries + list->extent; each++) {
        if (each->phase == FREE)
            return each;
        if (each->phase == ENDING)
            ending = each;
    }
    return list->extent < list->capacity ? &list->entries[list->extent++] : ending;
}

bool observers_add(udp_observers *list, const udp_request *request, uint32_t slot,
                   udp_subject subject)
{
    observer *replaced = find(list, request);
    if (replaced)
        replaced->phase = FREE;
    ace_bytes token = token_of(request);
    if (token.size > MAX_TOKEN_SIZE || count_in_slot(list, slot) >= OBSERVERS_PER_CONTEXT)
        return false;
    observer *entry = find_room(list);
    if (!entry)
        return false;
    *entry = (observer){.phase = OBSERVING,
                        .subject = subject,
                        .slot = slot,
                        .listener = request->listener,
                        .route = *request->route,
                        .session = request->session.id,
                        .token_size = token.size,
                        .id = -1,
                        .superseded_id = -1};
    if (token.size > 0)
        memcpy(entry->token, token.data, token.size);
    return true;
}

bool observers_use_session(const udp_observers *list, uint64_t session)
{
    for (const observer *each = list->entries; each < list->entries + list->extent; each++)
        if (each->phase != FREE && each->session == session)
            return true;
    return false;
}

void observers_remove(udp_observers *list, const udp_request *request, uint32_t slot)
{
    observer *entry = find(list, request);
    if (entry && entry->slot == slot)
        entry->phase = FREE;
}

static void hear(const udp_observers *list, observer *entry, ace_message answer)
{
    bool is_latest = (int32_t)answer.id == entry->id;
    if (!is_latest && (int32_t)answer.id != entry->superseded_id)
        return;
    if (answer.type == ACE_ACK && is_latest && entry->size > 0 && list->take_receipt)
        list->take_receipt(list->notifier.state, &entry->subject);
    if (answer.type == ACE_RST || (is_latest && entry->phase == ENDING))
        entry->phase = FREE;
    else if (is_latest)
        entry->transmissions = 0;
    else if (entry->transmissions > 1)
        entry->transmissions = 1; /* the client is slow, but still there (section 4.5.2) */
}

void observers_hear(udp_observers *list, const udp_request *request)
{
    ace_parsed parsed = ace_coap_read(request->datagram);
    ace_message answer = parsed.message;
    if (parsed.status != ACE_OK || answer.code != 0 ||
        (answer.type != ACE_ACK && answer.type != ACE_RST))
        return;
    for (observer *each = list->entries; each < list->entries + list->extent; each++)
        if (is_at(each, request->peer, request->session.id))
            hear(list, each, answer);
}

static void compose(udp_observers *list, observer *entry)
{
    ace_message head = {.type = ACE_CON,
                        .id = udp_server_take_id(list->server),
                        .token = {entry->token, entry->token_size}};
    ace_result written = list->notifier.write(list->notifier.state, &entry->subject, head,
                                              BUFFER_OF(entry->datagram));
    entry->superseded_id = entry->id;
    entry->id = (int32_t)head.id;
    entry->size = written.size;
    if (written.status != ACE_OK)
        entry->phase = written.size > 0 ? ENDING : FREE;
}

/* RFC 7252 section 4.2. */
static void transmit(udp_observers *list, observer *entry, int64_t now_ms)
{
    if (entry->phase == FREE)
        return;
    if (entry->transmissions++ == 0) {
        uint32_t random;
        fill_random(BUFFER_OF(random));
        entry->timeout_ms = ACK_TIMEOUT_MS + random % (ACK_TIMEOUT_MS / 2 + 1);
    } else {
        entry->timeout_ms *= 2;
    }
    entry->resend_at_ms = now_ms + entry->timeout_ms;
    if (entry->size > 0)
        udp_server_send(list->server, entry->listener, &entry->route, entry->session,
                        (ace_bytes){entry->datagram, entry->size});
}

/* The refusal waits for nothing, and takes the place of what was outstanding. */
static void end_if_not_entitled(udp_observers *list, observer *entry, int64_t now_ms)
{
    if (entry->phase != OBSERVING ||
        list->notifier.is_entitled(list->notifier.state, &entry->subject))
        return;
    entry->transmissions = 0;
    compose(list, entry);
    transmit(list, entry, now_ms);
}

/* A newer state supersedes the outstanding one, and keeps its counter (section 4.5.2). */
static void retransmit_if_due(udp_observers *list, observer *entry, int64_t now_ms)
{
    if (entry->phase == FREE || entry->transmissions == 0 || now_ms < entry->resend_at_ms)
        return;
    if (entry->transmissions > MAX_RETRANSMIT)
        entry->phase = FREE;
    else if (entry->phase == OBSERVING && list->notifier.has_news(&entry->subject))
        compose(list, entry);
    transmit(list, entry, now_ms);
}

/* NSTART is 1 (section 4.5.1). */
static bool has_outstanding(const udp_observers *list, const observer *entry)
{
    for (const observer *each = list->entries; each < list->entries + list->extent; each++)
        if (each->transmissions > 0 && is_at(each, &entry->route.peer, entry->session))
            return true;
    return false;
}

static void notify_if_changed(udp_observers *list, observer *entry, int64_t now_ms)
{
    if (entry->phase != OBSERVING || entry->transmissions > 0 ||
        !list->notifier.has_news(&entry->subject) || has_outstanding(list, entry))
        return;
    compose(list, entry);
    transmit(list, entry, now_ms);
}

int64_t observers_attend(udp_observers *list, int64_t now_ms)
{
    observer *end = list->entries + list->extent;
    for (observer *each = list->entries; each < end; each++) {
        if (each->session != 0 && !udp_server_has_session(list->server, each->session))
            each->phase = FREE;
        end_if_not_entitled(list, each, now_ms);
        retransmit_if_due(list, each, now_ms);
    }
    int64_t next_ms = INT64_MAX;
    for (observer *each = list->entries; each < end; each++) {
        notify_if_changed(list, each, now_ms);
        if (each->phase != FREE && each->transmissions > 0 && each->resend_at_ms < next_ms)
            next_ms = each->resend_at_ms;
    }
    while (list->extent > 0 && list->entries[list->extent - 1].phase == FREE)
        list->extent--;
    return next_ms;
}

#include "outbox.h"

#include <stdlib.h>
#include <string.h>

#include "adapters/host/bytes.h"

typedef struct {
    const udp_listener *listener;
    udp_route route;
    uint64_t session;
    uint32_t size;
    uint8_t data[];
} letter;

/* The letters lie end to end, in room that stays for the next batch. */
struct outbox {
    uint8_t *letters;
    size_t used, room;
};

outbox *outbox_new(void)
{
    return allocate(1, sizeof(outbox));
}

void outbox_discard(outbox *box)
{
    if (box->used > 0)
        explicit_bzero(box->letters, box->used);
    box->used = 0;
}

void outbox_free(outbox *box)
{
    release_secret(box->letters, box->used);
    free(box);
}

static size_t span_of(uint32_t message_size)
{
    return sizeof(letter) + (message_size / _Alignof(letter) + 1) * _Alignof(letter);
}

static letter *letter_at(const outbox *box, size_t at)
{
    return (letter *)(box->letters + at);
}

/* Not by realloc, which would leave a copy unwiped. */
static void make_room(outbox *box, size_t needed)
{
    if (needed <= box->room)
        return;
    uint8_t *larger = allocate(2, needed);
    if (box->used > 0)
        memcpy(larger, box->letters, box->used);
    release_secret(box->letters, box->used);
    box->letters = larger;
    box->room = 2 * needed;
}

void outbox_add(outbox *box, const udp_listener *listener, const udp_route *route, uint64_t session,
                ace_bytes message)
{
    size_t end = box->used + span_of(message.size);
    make_room(box, end);
    letter *added = letter_at(box, box->used);
    added->listener = listener;
    added->route = *route;
    added->session = session;
    added->size = message.size;
    memcpy(added->data, message.data, message.size);
    box->used = end;
}

static ace_bytes content(const letter *held)
{
    return (ace_bytes){held->data, held->size};
}

/* Sends the letters from `at` on that can share one system call, and gives the place after them. */
static size_t send_in_clear(const outbox *box, size_t at)
{
    const udp_listener *listener = letter_at(box, at)->listener;
    udp_parcel parcels[UDP_MAX_PARCELS];
    unsigned count = 0;
    while (at < box->used && count < UDP_MAX_PARCELS) {
        letter *each = letter_at(box, at);
        if (each->session != 0 || each->listener != listener)
            break;
        parcels[count++] = (udp_parcel){&each->route, content(each)};
        at += span_of(each->size);
    }
    listener_send_all(listener, parcels, count);
    return at;
}

void outbox_send(outbox *box, udp_sessions *sessions)
{
    for (size_t at = 0; at < box->used;) {
        const letter *each = letter_at(box, at);
        if (each->session == 0) {
            at = send_in_clear(box, at);
            continue;
        }
        at += span_of(each->size);
        if (sessions)
            sessions_send(sessions, each->session, content(each));
    }
    outbox_discard(box);
}

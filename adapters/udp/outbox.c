#include "outbox.h"

#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "adapters/host/bytes.h"

typedef struct letter {
    STAILQ_ENTRY(letter) link;
    const udp_listener *listener;
    udp_route route;
    uint64_t session;
    uint32_t size;
    uint8_t data[];
} letter;

struct outbox {
    STAILQ_HEAD(, letter) letters;
};

outbox *outbox_new(void)
{
    outbox *box = allocate(1, sizeof *box);
    STAILQ_INIT(&box->letters);
    return box;
}

void outbox_discard(outbox *box)
{
    for (letter *each = STAILQ_FIRST(&box->letters), *next; each; each = next) {
        next = STAILQ_NEXT(each, link);
        release_secret(each, sizeof *each + each->size);
    }
    STAILQ_INIT(&box->letters);
}

void outbox_free(outbox *box)
{
    outbox_discard(box);
    free(box);
}

void outbox_add(outbox *box, const udp_listener *listener, const udp_route *route, uint64_t session,
                ace_bytes message)
{
    letter *added = allocate(1, sizeof *added + message.size);
    added->listener = listener;
    added->route = *route;
    added->session = session;
    added->size = message.size;
    memcpy(added->data, message.data, message.size);
    STAILQ_INSERT_TAIL(&box->letters, added, link);
}

static ace_bytes content(const letter *held)
{
    return (ace_bytes){held->data, held->size};
}

/* Sends the letters from `first` on that can share one system call, and gives the one after. */
static letter *send_in_clear(letter *first)
{
    udp_parcel parcels[UDP_MAX_PARCELS];
    unsigned count = 0;
    letter *each = first;
    for (;
         each && each->session == 0 && each->listener == first->listener && count < UDP_MAX_PARCELS;
         each = STAILQ_NEXT(each, link))
        parcels[count++] = (udp_parcel){&each->route, content(each)};
    listener_send_all(first->listener, parcels, count);
    return each;
}

void outbox_send(outbox *box, udp_sessions *sessions)
{
    for (letter *each = STAILQ_FIRST(&box->letters); each;) {
        if (each->session == 0) {
            each = send_in_clear(each);
            continue;
        }
        if (sessions)
            sessions_send(sessions, each->session, content(each));
        each = STAILQ_NEXT(each, link);
    }
    outbox_discard(box);
}

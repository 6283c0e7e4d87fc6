#include "sessions.h"

#include <stdlib.h>
#include <string.h>

#include "adapters/gnutls/record.h"
#include "adapters/host/bytes.h"
#include "adapters/host/clock.h"
#include "ways.h"

/* It moves from one list to the other when its handshake finishes. */
typedef struct {
    udp_sessions *table;
    dtls_link *link;
    const udp_listener *listener;
    udp_route route;
    uint8_t random[HELLO_RANDOM_SIZE];
    udp_session session;
    uint64_t last_use;
    int64_t retry_at_ms, give_up_at_ms;
} association;

enum { HINTS = 8192 };

/* A free place is NULL. */
typedef struct {
    association **places;
    uint32_t count;
    uint32_t reach;  /* no place from here on has been taken, so searches stop there */
    uint32_t *hints; /* by a digest of the address: where it was last found */
} association_list;

struct udp_sessions {
    session_limits limits;
    session_gate gate;
    session_reader reader;
    association_list shaking, up;
    cookie_key cookies;
    uint64_t stamp;
    uint8_t plain[DTLS_MAX_PLAINTEXT];
};

static association_list list_new(uint32_t count)
{
    return (association_list){allocate(count, sizeof(association *)), count, 0,
                              allocate(HINTS, sizeof(uint32_t))};
}

udp_sessions *sessions_new(session_limits limits, session_gate gate, session_reader reader)
{
    udp_sessions *table = allocate(1, sizeof *table);
    table->limits = limits;
    table->gate = gate;
    table->reader = reader;
    table->shaking = list_new(limits.handshakes);
    table->up = list_new(limits.sessions);
    fill_random(BUFFER_OF(table->cookies));
    return table;
}

static void vacate(association **place)
{
    association *self = *place;
    if (self && self->session.id != 0 && self->table->reader.end)
        self->table->reader.end(self->table->reader.state, self->session.id);
    if (self)
        dtls_link_close(self->link);
    free(self);
    *place = NULL;
}

static void list_free(association_list list)
{
    for (uint32_t i = 0; i < list.count; i++)
        vacate(&list.places[i]);
    free(list.places);
    free(list.hints);
}

void sessions_free(udp_sessions *table)
{
    if (!table)
        return;
    list_free(table->shaking);
    list_free(table->up);
    release_secret(table, sizeof *table);
}

static bool is_at(const association *each, const udp_listener *listener, const udp_address *peer)
{
    return each && each->listener == listener &&
           same_bytes(address_bytes(&each->route.peer), address_bytes(peer));
}

static association **find(association_list list, const udp_listener *listener,
                          const udp_address *peer)
{
    uint32_t *hint = &list.hints[ace_peer_digest(0, peer_at(peer, 0)) % HINTS];
    if (is_at(list.places[*hint], listener, peer))
        return &list.places[*hint];
    for (uint32_t i = 0; i < list.reach; i++)
        if (is_at(list.places[i], listener, peer))
            return &list.places[*hint = i];
    return NULL;
}

static bool same_host(const association *a, const association *b)
{
    return same_bytes(address_host(&a->route.peer), address_host(&b->route.peer));
}

static bool same_holder(const association *a, const association *b)
{
    return a->session.pass.holder == b->session.pass.holder;
}

static association **idler(association **a, association **b)
{
    return a && (*a)->last_use < (*b)->last_use ? a : b;
}

typedef bool kinship(const association *a, const association *b);

static uint32_t count_kin(const association_list *list, const association *of, kinship *is_kin)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < list->reach; i++)
        count += list->places[i] && is_kin(list->places[i], of);
    return count;
}

/* A newcomer whose kin have their share pushes out the idlest of them. Otherwise, in a full list, the
 * idlest goes of the kin that would hold most, with the newcomer counted. */
static association **choose_place(association_list *list, const association *newcomer,
                                  kinship *is_kin, uint32_t share)
{
    bool has_share = count_kin(list, newcomer, is_kin) >= share;
    for (uint32_t i = 0; !has_share && i < list->count; i++)
        if (!list->places[i])
            return &list->places[i];
    association **chosen = NULL;
    uint32_t most = 0;
    for (association **at = list->places; at < list->places + list->count; at++) {
        if (!*at || (has_share && !is_kin(*at, newcomer)))
            continue;
        uint32_t held = chosen && is_kin(*at, *chosen)
                            ? most
                            : count_kin(list, *at, is_kin) + is_kin(*at, newcomer);
        if (held >= most)
            chosen = held > most ? at : idler(chosen, at);
        most = held > most ? held : most;
    }
    return chosen;
}

static association **make_room(association_list *list, const association *newcomer, kinship *is_kin,
                               uint32_t share)
{
    association **place = choose_place(list, newcomer, is_kin, share);
    vacate(place); /* NOLINT(clang-analyzer-core.NullDereference): no list is empty */
    list->reach += place == list->places + list->reach;
    return place;
}

static void transmit(void *state, ace_bytes datagram)
{
    association *self = state;
    listener_send(self->listener, &self->route, datagram);
}

static ace_status select_psk(void *state, ace_bytes identity, ace_bytes *psk)
{
    association *self = state;
    const session_gate *gate = &self->table->gate;
    return gate->select_psk(gate->state, identity, &self->session.pass, psk);
}

static ace_status select_public(void *state, const public_key *shown)
{
    association *self = state;
    const session_gate *gate = &self->table->gate;
    return gate->select_public(gate->state, shown, &self->session.pass);
}

/* Only a finished handshake replaces the session at its address (RFC 6347 section 4.2.8). */
static association **promote(udp_sessions *table, association **from)
{
    association *self = *from;
    *from = NULL;
    association **old = find(table->up, self->listener, &self->route.peer);
    if (old) {
        dtls_link_abandon((*old)->link);
        vacate(old);
    }
    association **place = make_room(&table->up, self, same_holder, table->limits.per_holder);
    *place = self;
    self->last_use = ++table->stamp;
    self->session.max_message = dtls_link_max_message(self->link);
    self->session.id = table->stamp * table->up.count + (uint64_t)(place - table->up.places);
    table->gate.conclude(table->gate.state, &self->route.peer, &self->session.pass,
                         dtls_link_describe(self->link));
    return place;
}

/* A handshake that failed keeps its place, to repeat its alert. */
static void advance(udp_sessions *table, int64_t now_ms, association **place)
{
    association *self = *place;
    ace_bytes plain;
    dtls_event event;
    while ((event = dtls_link_next(self->link, BUFFER_OF(table->plain), &plain)) != DTLS_IDLE) {
        if (event == DTLS_ESTABLISHED) {
            self->give_up_at_ms = now_ms + SESSION_SILENCE_MS;
            place = promote(table, place);
        } else if (event == DTLS_DATA) {
            self->last_use = ++table->stamp;
            self->give_up_at_ms = now_ms + SESSION_SILENCE_MS;
            table->reader.take(table->reader.state, self->listener, &self->route, self->session,
                               plain);
        } else if (self->session.id == 0) {
            self->last_use = 0;
            table->gate.conclude(table->gate.state, &self->route.peer, NULL,
                                 dtls_link_describe(self->link));
        } else {
            vacate(place);
            return;
        }
    }
    self->retry_at_ms = now_ms + dtls_link_patience_ms(self->link);
}

static association **begin_handshake(udp_sessions *table, association first, cookie_numbers numbers)
{
    association *self = allocate(1, sizeof *self);
    *self = first;
    self->link = dtls_link_accept((dtls_transport){self, transmit, table->limits.retransmit_ms},
                                  table->gate.own, (dtls_selector){self, select_psk, select_public},
                                  numbers);
    if (!self->link) {
        free(self);
        return NULL;
    }
    association **place = find(table->shaking, self->listener, &self->route.peer);
    if (place)
        vacate(place);
    place = make_room(&table->shaking, self, same_host, table->limits.handshakes);
    *place = self;
    return place;
}

/* The place of the handshake that a new hello starts, if it has a cookie. */
static association **greet(udp_sessions *table, int64_t now_ms, const udp_listener *listener,
                           udp_route *route, ace_bytes hello)
{
    ace_bytes address = address_bytes(&route->peer);
    cookie_numbers numbers;
    if (!cookie_holds(&table->cookies, now_ms, address, hello, &numbers)) {
        uint8_t room[COOKIE_REQUEST_ROOM];
        ace_bytes request =
            cookie_request(&table->cookies, now_ms, address, hello, BUFFER_OF(room));
        if (request.size > 0)
            listener_send(listener, route, request);
        return NULL;
    }
    association first = {.table = table,
                         .listener = listener,
                         .route = *route,
                         .last_use = ++table->stamp,
                         .give_up_at_ms = now_ms + HANDSHAKE_LIFETIME_MS};
    memcpy(first.random, record_hello_random(hello).data, sizeof first.random);
    return begin_handshake(table, first, numbers);
}

static bool began_with(association **place, ace_bytes random)
{
    return place && same_bytes(BYTES_OF((*place)->random), random);
}

static void pass_on(udp_sessions *table, int64_t now_ms, association **place, ace_bytes datagram)
{
    if (!place)
        return;
    dtls_link_feed((*place)->link, datagram);
    advance(table, now_ms, place);
}

void sessions_receive(udp_sessions *table, int64_t now_ms, const udp_listener *listener,
                      udp_route *route, ace_bytes datagram)
{
    association **shaking = find(table->shaking, listener, &route->peer);
    association **up = find(table->up, listener, &route->peer);
    ace_bytes random = record_hello_random(datagram);
    if (random.size > 0 && !began_with(shaking, random) && !began_with(up, random)) {
        pass_on(table, now_ms, greet(table, now_ms, listener, route, datagram), datagram);
        return;
    }
    /* With both at one address, each drops the records that are the other's. */
    pass_on(table, now_ms, up, datagram);
    if (!up || !record_is_encrypted(datagram) || record_is_handshake(datagram))
        pass_on(table, now_ms, shaking, datagram);
}

static association *with_id(const udp_sessions *table, uint64_t id)
{
    association *found = table->up.places[id % table->up.count];
    return found && found->session.id == id ? found : NULL;
}

void sessions_send(udp_sessions *table, uint64_t id, ace_bytes plain)
{
    association *self = with_id(table, id);
    if (self)
        dtls_link_send(self->link, plain);
}

static int64_t attend_handshake(udp_sessions *table, int64_t now_ms, association **place)
{
    if (*place && now_ms >= (*place)->give_up_at_ms)
        vacate(place);
    if (*place && now_ms >= (*place)->retry_at_ms)
        advance(table, now_ms, place);
    const association *self = *place;
    if (!self)
        return INT64_MAX;
    return self->retry_at_ms < self->give_up_at_ms ? self->retry_at_ms : self->give_up_at_ms;
}

static int64_t attend_session(udp_sessions *table, int64_t now_ms, association **place)
{
    const session_gate *gate = &table->gate;
    if (*place && gate->is_open && !gate->is_open(gate->state, (*place)->session.pass))
        vacate(place);
    association *self = *place;
    if (!self)
        return INT64_MAX;
    if (now_ms >= self->give_up_at_ms && gate->is_observed(gate->state, self->session.id))
        self->give_up_at_ms = now_ms + SESSION_SILENCE_MS;
    if (now_ms < self->give_up_at_ms)
        return self->give_up_at_ms;
    vacate(place);
    return INT64_MAX;
}

int64_t sessions_attend(udp_sessions *table, int64_t now_ms)
{
    int64_t next_ms = INT64_MAX;
    for (uint32_t i = 0; i < table->shaking.reach; i++)
        next_ms = earlier(next_ms, attend_handshake(table, now_ms, &table->shaking.places[i]));
    for (uint32_t i = 0; i < table->up.reach; i++)
        next_ms = earlier(next_ms, attend_session(table, now_ms, &table->up.places[i]));
    return next_ms;
}

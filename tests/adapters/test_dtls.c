/* Client links against a server's table of sessions, over loopback and in one thread. */
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "adapters/gnutls/record.h"
#include "services/transport/sessions.h"
#include "support.h"

enum { RETRANSMIT_MS = 10, PATIENCE_MS = 30000, MOST_LOSSES = 7, CLIENTS = 6 };
enum { PLAIN_ROOM = 2048 };
enum { MODE_PSK, MODE_P256, MODE_ED25519, MODE_MIXED, MODE_REFUSED, MODES };

static const ace_bytes PSK = ACE_LITERAL("\0 sixteen bytes\0");
static const ace_bytes STRANGER = ACE_LITERAL("stranger");

typedef struct {
    udp_listener socket;
    dtls_link *link;
    dtls_event last;
    uint32_t last_size; /* of the data that came last */
    unsigned sent;
} client;

static udp_listener listener;
static udp_sessions *table;
static key_pair server_key, client_key;
static client clients[CLIENTS];
static int64_t now_ms;
static uint8_t identity_seen[2048];
static uint32_t identity_size;
static uint32_t losses; /* bit i drops the next datagram but i, in either direction */
static unsigned established;
static uint64_t shut_out;
static uint64_t last_heard, observed; /* IDs of sessions */

static ace_status select_psk(void *state, ace_bytes identity, session_pass *pass, ace_bytes *psk)
{
    (void)state;
    identity_size = identity.size;
    memcpy(identity_seen, identity.data, identity.size);
    pass->holder = identity.data[0];
    *psk = PSK;
    return same_bytes(identity, STRANGER) ? ACE_NO_TOKEN : ACE_OK;
}

static ace_status select_public(void *state, const public_key *shown, session_pass *pass)
{
    (void)state, (void)pass;
    assert_bytes(public_key_bytes(shown), public_key_bytes(&client_key.public));
    return ACE_OK;
}

static void conclude(void *state, const udp_address *peer, const session_pass *pass,
                     const char *description)
{
    (void)state, (void)peer, (void)description;
    established += pass != NULL;
}

static unsigned ended;

static bool is_open(void *state, session_pass pass)
{
    (void)state;
    return pass.holder != shut_out;
}

static bool is_observed(void *state, uint64_t id)
{
    (void)state;
    return id == observed;
}

static void echo(void *state, const udp_listener *at, udp_route *route, udp_session session,
                 ace_bytes plain)
{
    (void)state, (void)at, (void)route;
    last_heard = session.id;
    sessions_send(table, session.id, plain);
}

static void count_end(void *state, uint64_t id)
{
    (void)state;
    ck_assert_uint_ne(id, 0);
    ended++;
}

static void open_socket(udp_listener *socket)
{
    udp_address loopback = {.v4 = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}}};
    problem why;
    ck_assert_msg(listener_open(socket, &loopback, &why), "%s", why.text);
}

static void start(uint32_t handshakes, uint32_t sessions, uint32_t per_holder)
{
    open_socket(&listener);
    now_ms = COOKIE_PERIOD_MS;
    established = ended = 0;
    shut_out = UINT64_MAX;
    observed = 0;
    session_gate gate = {NULL,       server_key.has_secret ? &server_key : NULL,
                         select_psk, select_public,
                         conclude,   is_open,
                         is_observed};
    table = sessions_new((session_limits){handshakes, sessions, per_holder, RETRANSMIT_MS}, gate,
                         (session_reader){NULL, echo, count_end});
}

static void stop(void)
{
    for (client *each = clients; each < clients + CLIENTS && each->link; each++) {
        dtls_link_close(each->link);
        close(each->socket.socket);
        *each = (client){0};
    }
    sessions_free(table);
    close(listener.socket);
}

static void transmit(void *state, ace_bytes datagram)
{
    client *from = state;
    udp_route route = {.peer = listener.address};
    from->sent++;
    listener_send(&from->socket, &route, datagram);
}

static bool arrives(const udp_listener *at, ace_buffer room, ace_bytes *datagram, udp_route *route)
{
    static udp_arrival arrival;
    if (listener_receive(at, &arrival, 1) == 0)
        return false;
    ck_assert_uint_le(arrival.size, room.size);
    *datagram = (ace_bytes){memcpy(room.data, arrival.data, arrival.size), arrival.size};
    *route = arrival.route;
    bool is_lost = losses & 1;
    losses >>= 1;
    return !is_lost;
}

static void turn_of_server(void)
{
    uint8_t room[4096];
    ace_bytes datagram;
    udp_route route;
    while (arrives(&listener, BUFFER_OF(room), &datagram, &route))
        sessions_receive(table, now_ms, &listener, &route, datagram);
    sessions_attend(table, now_ms);
}

static void turn_of(client *self)
{
    uint8_t room[4096], plain_room[PLAIN_ROOM];
    ace_bytes datagram, plain;
    udp_route route;
    if (arrives(&self->socket, BUFFER_OF(room), &datagram, &route))
        dtls_link_feed(self->link, datagram);
    dtls_event event;
    while ((event = dtls_link_next(self->link, BUFFER_OF(plain_room), &plain)) != DTLS_IDLE) {
        self->last = event;
        self->last_size = event == DTLS_DATA ? plain.size : 0;
    }
}

static void await(const udp_listener *at, int wait_ms)
{
    poll(&(struct pollfd){.fd = at->socket, .events = POLLIN}, 1, wait_ms);
}

static dtls_event next_event(client *self)
{
    self->last = DTLS_IDLE;
    for (int waited_ms = 0; self->last == DTLS_IDLE && waited_ms < PATIENCE_MS; waited_ms++) {
        turn_of_server();
        await(&self->socket, 1);
        turn_of(self);
        now_ms++;
    }
    return self->last;
}

static client *new_client(dtls_keys keys, uint32_t retransmit_ms)
{
    client *self = clients;
    while (self->link)
        self++;
    open_socket(&self->socket);
    self->link = dtls_link_connect((dtls_transport){self, transmit, retransmit_ms}, &keys);
    ck_assert_ptr_nonnull(self->link);
    turn_of(self);
    return self;
}

static client *connected(ace_bytes identity)
{
    client *self = new_client((dtls_keys){.identity = identity, .psk = PSK}, RETRANSMIT_MS);
    ck_assert_int_eq(next_event(self), DTLS_ESTABLISHED);
    return self;
}

static bool is_served(client *self)
{
    return dtls_link_send(self->link, text_bytes("ping")) && next_event(self) == DTLS_DATA;
}

/* The server has taken its cookie, and waits for its second flight. */
static client *half_open(void)
{
    client *self = new_client((dtls_keys){.identity = text_bytes("h"), .psk = PSK}, PATIENCE_MS);
    await(&listener, PATIENCE_MS);
    turn_of_server();
    await(&self->socket, PATIENCE_MS);
    turn_of(self);
    ck_assert_uint_eq(self->sent, 2);
    await(&listener, PATIENCE_MS);
    turn_of_server();
    return self;
}

/* Whether the server still has the handshake. */
static bool can_finish(client *self)
{
    unsigned before = established;
    await(&self->socket, PATIENCE_MS);
    turn_of(self);
    ck_assert_uint_eq(self->sent, 3);
    await(&listener, PATIENCE_MS);
    turn_of_server();
    return established > before;
}

static dtls_keys keys_for(int mode)
{
    problem why;
    if (mode == MODE_PSK || mode == MODE_REFUSED)
        return (dtls_keys){.identity = mode == MODE_PSK ? PSK : STRANGER, .psk = PSK};
    ck_assert(key_pair_make(mode == MODE_P256 ? ACE_KEY_P256 : ACE_KEY_ED25519, &client_key, &why));
    ck_assert(
        key_pair_make(mode == MODE_ED25519 ? ACE_KEY_ED25519 : ACE_KEY_P256, &server_key, &why));
    return (dtls_keys){.own = &client_key, .peer = server_key.public};
}

START_TEST(handshake_survives_the_loss_of_any_two_datagrams)
{
    dtls_keys keys = keys_for(_i);
    for (unsigned first = 0; first < MOST_LOSSES; first++) {
        for (unsigned second = first; second <= MOST_LOSSES; second++) {
            start(1, 1, 1);
            losses = 1u << first | 1u << second;
            client *self = new_client(keys, RETRANSMIT_MS);
            ck_assert_msg(next_event(self) == (_i == MODE_REFUSED ? DTLS_CLOSED : DTLS_ESTABLISHED),
                          "lost %u and %u: %s", first, second, dtls_link_describe(self->link));
            losses = 0;
            ck_assert(is_served(self) == (_i != MODE_REFUSED));
            ck_assert_uint_eq(established, _i != MODE_REFUSED);
            stop();
        }
    }
}
END_TEST

START_TEST(identity_arrives_whole)
{
    static const uint8_t LONGEST[ACE_MAX_TOKEN + 400] = {0, 1, [ACE_MAX_TOKEN] = 2};
    const ace_bytes identities[] = {hex("00"), hex("610062"), hex("6100"), BYTES_OF(LONGEST)};
    start(1, 1, 1);
    ck_assert(is_served(connected(identities[_i])));
    assert_bytes(((ace_bytes){identity_seen, identity_size}), identities[_i]);
    stop();
}
END_TEST

START_TEST(client_takes_only_the_expected_key)
{
    dtls_keys keys = keys_for(MODE_P256 + _i);
    keys.peer.bytes[keys.peer.size - 1] ^= 1;
    start(1, 1, 1);
    client *self = new_client(keys, RETRANSMIT_MS);
    ck_assert_int_eq(next_event(self), DTLS_FAILED);
    ck_assert(!is_served(self));
    stop();
}
END_TEST

START_TEST(handshakes_push_out_each_other_and_no_session)
{
    start(2, 1, 1);
    client *settled = connected(text_bytes("a"));
    client *first = half_open(), *second = half_open();
    half_open();
    ck_assert(is_served(settled));
    ck_assert(!can_finish(first));
    ck_assert(can_finish(second));
    stop();
}
END_TEST

START_TEST(handshake_has_a_lifetime)
{
    start(1, 1, 1);
    client *slow = half_open();
    now_ms += HANDSHAKE_LIFETIME_MS - _i;
    turn_of_server();
    ck_assert(can_finish(slow) == (_i == 1));
    stop();
}
END_TEST

START_TEST(holder_pushes_out_its_own_session_first)
{
    start(1, 3, 2);
    client *other = connected(text_bytes("b"));
    client *first = connected(text_bytes("a")), *second = connected(text_bytes("a"));
    ck_assert(is_served(first));
    client *third = connected(text_bytes("a"));
    ck_assert_int_eq(next_event(second), DTLS_CLOSED);
    ck_assert(is_served(other) && is_served(first) && is_served(third));
    connected(text_bytes("c"));
    ck_assert_int_eq(next_event(first), DTLS_CLOSED);
    ck_assert(is_served(other));
    stop();
}
END_TEST

START_TEST(gate_ends_only_the_sessions_that_it_names)
{
    start(1, 2, 2);
    client *staying = connected(text_bytes("a")), *leaving = connected(text_bytes("b"));
    shut_out = 'b';
    ck_assert_int_eq(next_event(leaving), DTLS_CLOSED);
    ck_assert(is_served(staying));
    stop();
}
END_TEST

START_TEST(silent_session_ends_unless_it_is_observed)
{
    start(1, 3, 3);
    client *silent = connected(text_bytes("a")), *talking = connected(text_bytes("a"));
    client *observing = connected(text_bytes("a"));
    ck_assert(is_served(observing));
    observed = last_heard;
    now_ms += SESSION_SILENCE_MS / 2;
    ck_assert(is_served(talking));
    now_ms += SESSION_SILENCE_MS / 2;
    ck_assert_int_eq(next_event(silent), DTLS_CLOSED);
    ck_assert_uint_eq(ended, 1);
    observed = 0;
    now_ms = sessions_attend(table, now_ms);
    ck_assert_int_eq(next_event(talking), DTLS_CLOSED);
    now_ms = sessions_attend(table, now_ms);
    ck_assert_int_eq(next_event(observing), DTLS_CLOSED);
    stop();
}
END_TEST

/* The client's room is PLAIN_ROOM, and the server echoes. */
START_TEST(record_that_does_not_fit_is_dropped_whole)
{
    static const uint8_t LONG[PLAIN_ROOM + 1] = {0};
    start(1, 1, 1);
    client *self = connected(text_bytes("a"));
    ck_assert(dtls_link_send(self->link, BYTES_OF(LONG)));
    ck_assert(is_served(self));
    ck_assert_uint_eq(self->last_size, strlen("ping"));
    ck_assert(dtls_link_send(self->link, (ace_bytes){LONG, PLAIN_ROOM}));
    ck_assert_int_eq(next_event(self), DTLS_DATA);
    ck_assert_uint_eq(self->last_size, PLAIN_ROOM);
    stop();
}
END_TEST

/* GnuTLS calls some of these errors fatal, but RFC 6347 section 4.1.2.7 wants them ignored. */
START_TEST(malformed_record_ends_no_session)
{
    static const uint16_t SIZES[] = {0, 1, 15, 16, 17, DTLS_MAX_PLAINTEXT + 16, 20000};
    static uint8_t record[13 + 20000] = {0, 0xfe, [10] = 99};
    start(1, 1, 1);
    client *self = connected(text_bytes("a"));
    for (unsigned form = 0; form < 16 * COUNT(SIZES); form++) {
        uint16_t size = SIZES[form / 16];
        record[0] = 20 + form % 4;          /* each content type */
        record[2] = form & 4 ? 0xfd : 0x03; /* version */
        record[4] = form & 8 ? 1 : 2;       /* epoch */
        record[11] = size >> 8, record[12] = size & 0xff;
        uint8_t room[PLAIN_ROOM];
        ace_bytes plain;
        dtls_link_feed(self->link, (ace_bytes){record, 13u + size});
        ck_assert_int_eq(dtls_link_next(self->link, BUFFER_OF(room), &plain), DTLS_IDLE);
        udp_route route = {.peer = self->socket.address};
        sessions_receive(table, now_ms, &listener, &route, (ace_bytes){record, 13u + size});
        ck_assert_msg(is_served(self), "form %u", form);
    }
    stop();
}
END_TEST

static uint8_t caught[512];
static uint32_t caught_size;

static void catch_datagram(void *state, ace_bytes datagram)
{
    (void)state;
    memcpy(caught, datagram.data, caught_size = datagram.size);
}

START_TEST(cookie_holds_for_one_address_and_a_while)
{
    cookie_key key = {{1}}, other_key = {{2}};
    ace_bytes here = text_bytes("here"), plain;
    uint8_t room[COOKIE_REQUEST_ROOM];
    dtls_keys keys = keys_for(MODE_PSK);
    dtls_link *link = dtls_link_connect((dtls_transport){NULL, catch_datagram, PATIENCE_MS}, &keys);
    dtls_link_next(link, (ace_buffer){0}, &plain);
    dtls_link_feed(
        link, cookie_request(&key, 0, here, (ace_bytes){caught, caught_size}, BUFFER_OF(room)));
    dtls_link_next(link, (ace_buffer){0}, &plain);
    dtls_link_close(link);
    ace_bytes hello = {caught, caught_size};
    cookie_numbers numbers;
    ck_assert(cookie_holds(&key, 2 * COOKIE_PERIOD_MS - 1, here, hello, &numbers));
    ck_assert(!cookie_holds(&key, (int64_t)2 * COOKIE_PERIOD_MS, here, hello, &numbers));
    ck_assert(!cookie_holds(&key, 0, text_bytes("there"), hello, &numbers));
    ck_assert(!cookie_holds(&other_key, 0, here, hello, &numbers));
    for (uint32_t size = 0; size < hello.size; size++)
        ck_assert(!cookie_holds(&key, 0, here, (ace_bytes){caught, size}, &numbers));
    caught[record_hello_random(hello).data - caught] ^= 1;
    ck_assert(!cookie_holds(&key, 0, here, hello, &numbers));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, handshake_survives_the_loss_of_any_two_datagrams, 0, MODES);
    tcase_add_loop_test(tests, identity_arrives_whole, 0, 4);
    tcase_add_loop_test(tests, client_takes_only_the_expected_key, 0, 2);
    tcase_add_test(tests, handshakes_push_out_each_other_and_no_session);
    tcase_add_loop_test(tests, handshake_has_a_lifetime, 0, 2);
    tcase_add_test(tests, holder_pushes_out_its_own_session_first);
    tcase_add_test(tests, gate_ends_only_the_sessions_that_it_names);
    tcase_add_test(tests, silent_session_ends_unless_it_is_observed);
    tcase_add_test(tests, record_that_does_not_fit_is_dropped_whole);
    tcase_add_test(tests, malformed_record_ends_no_session);
    tcase_add_test(tests, cookie_holds_for_one_address_and_a_while);
}

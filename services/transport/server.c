#include "server.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "adapters/gnutls/record.h"
#include "adapters/host/bytes.h"
#include "adapters/host/clock.h"
#include "outbox.h"
#include "ways.h"

/* The datagrams of one listener that are answered before the first response leaves. A commit costs
 * as much as many answers, so it is shared more widely. */
enum { BATCH = 32, COMMITTED_BATCH = 256 };

struct udp_server {
    udp_listener listeners[UDP_MAX_LISTENERS];
    bool is_coaps[UDP_MAX_LISTENERS];
    size_t listener_count;
    udp_service service;
    udp_sessions *sessions; /* while it runs with DTLS */
    int stop_signals;
    outbox *held;
    outbox *refusals; /* what is sent in their place if the commit fails */
    udp_ways ways;
    bool collects_errors;
    udp_arrival *arrivals; /* apart, so that no wipe touches the pages that no datagram did */
};

static bool parse_listen(const char *text, coap_uri *uris, size_t *count, problem *why)
{
    ace_bytes list = text_bytes(text);
    *count = 0;
    for (ace_bytes word = next_word(&list); word.size > 0; word = next_word(&list)) {
        if (*count == UDP_MAX_LISTENERS)
            return FAIL(why, "more than %d addresses to listen on", UDP_MAX_LISTENERS);
        if (!uri_parse_endpoint(word, &uris[(*count)++], why))
            return false;
    }
    return *count > 0 || FAIL(why, "no address to listen on");
}

bool udp_check_listen(const char *uris, problem *why)
{
    coap_uri parsed[UDP_MAX_LISTENERS];
    size_t count;
    return parse_listen(uris, parsed, &count, why);
}

bool udp_listens_securely(const char *uris)
{
    coap_uri parsed[UDP_MAX_LISTENERS];
    size_t count;
    problem unused;
    if (!parse_listen(uris, parsed, &count, &unused))
        return false;
    while (count > 0 && !parsed[count - 1].secure)
        count--;
    return count > 0;
}

static bool open_listeners(udp_server *server, const char *uris, problem *why)
{
    coap_uri parsed[UDP_MAX_LISTENERS];
    size_t count;
    if (!parse_listen(uris, parsed, &count, why))
        return false;
    for (size_t i = 0; i < count; i++) {
        udp_address address;
        if (!address_resolve(&parsed[i], &address, why) ||
            !listener_open(&server->listeners[i], &address, why))
            return false;
        server->is_coaps[server->listener_count++] = parsed[i].secure;
    }
    return true;
}

static bool catch_stop_signals(udp_server *server, problem *why)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    server->stop_signals = signalfd(-1, &signals, SFD_CLOEXEC);
    return server->stop_signals >= 0 || FAIL(why, "cannot catch signals: %s", strerror(errno));
}

udp_server *udp_server_open(const char *uris, problem *why)
{
    udp_server *server = allocate(1, sizeof *server);
    server->stop_signals = -1;
    server->held = outbox_new();
    server->refusals = outbox_new();
    server->arrivals = allocate(UDP_MAX_ARRIVALS, sizeof *server->arrivals);
    if (open_listeners(server, uris, why) && catch_stop_signals(server, why))
        return server;
    udp_server_close(server);
    return NULL;
}

void udp_server_close(udp_server *server)
{
    for (size_t i = 0; i < server->listener_count; i++)
        close(server->listeners[i].socket);
    if (server->stop_signals >= 0)
        close(server->stop_signals);
    outbox_free(server->held);
    outbox_free(server->refusals);
    free(server->arrivals);
    free(server);
}

const udp_address *udp_server_address(const udp_server *server, size_t index)
{
    return index < server->listener_count ? &server->listeners[index].address : NULL;
}

address_text udp_server_uri(const udp_server *server, size_t index)
{
    return address_uri_as(&server->listeners[index].address, server->is_coaps[index]);
}

static void flush_log(const udp_server *server)
{
    if (server->service.log)
        fflush(server->service.log);
}

static void send_held(udp_server *server)
{
    flush_log(server);
    outbox_send(server->held, server->sessions);
}

static void hold(udp_server *server, outbox *box, ace_peer to, ace_bytes message)
{
    udp_way way = ways_back_to(&server->ways, to);
    outbox_add(box, way.listener, &way.route, to.session, message);
}

void udp_server_send(udp_server *server, ace_peer to, ace_bytes message)
{
    hold(server, server->held, to, message);
}

void udp_server_send_instead(udp_server *server, ace_peer to, ace_bytes message)
{
    hold(server, server->refusals, to, message);
}

static void serve_message(void *state, const udp_listener *listener, udp_route *route,
                          udp_session session, ace_bytes message)
{
    udp_server *server = state;
    ace_origin origin = {ways_enter(&server->ways, listener, route, session.id),
                         session.max_message, route->is_to_many};
    server->service.take(server->service.state,
                         &(udp_request){&route->peer, session, origin, message});
}

static void end_session(void *state, uint64_t id)
{
    const udp_server *server = state;
    ace_responder_close(server->service.responder, id);
}

static void serve_arrival(udp_server *server, size_t index, udp_arrival *arrival)
{
    const udp_listener *listener = &server->listeners[index];
    ace_bytes datagram = {arrival->data, arrival->size};
    bool has_dtls =
        server->sessions && (server->is_coaps[index] || server->service.has_dtls_everywhere);
    if (!has_dtls || !looks_like_dtls(datagram))
        serve_message(server, listener, &arrival->route, (udp_session){0}, datagram);
    else if (!arrival->route.is_to_many)
        sessions_receive(server->sessions, monotonic_ms(), listener, &arrival->route, datagram);
}

static void read_errors(udp_server *server, size_t index)
{
    udp_address address;
    for (int i = 0; i < COMMITTED_BATCH && listener_take_error(&server->listeners[index], &address);
         i++)
        for (uint32_t way = 0; way < server->ways.count; way++)
            if (server->ways.each[way].listener == &server->listeners[index])
                ace_responder_unreachable(server->service.responder, ways_peer(way, &address, 0));
}

/* Each of ICMP's reports costs a wake-up, so none is collected before there is an observer. */
static void collect_errors_if_needed(udp_server *server)
{
    if (server->collects_errors || server->service.responder->state->extent == 0)
        return;
    server->collects_errors = true;
    for (size_t i = 0; i < server->listener_count; i++)
        listener_collect_errors(&server->listeners[i]);
}

/* Serves some of the datagrams that are waiting, and counts them. */
static unsigned serve_some(udp_server *server, size_t index, unsigned most)
{
    unsigned count = listener_receive(&server->listeners[index], server->arrivals,
                                      most < UDP_MAX_ARRIVALS ? most : UDP_MAX_ARRIVALS);
    for (unsigned i = 0; i < count; i++)
        serve_arrival(server, index, &server->arrivals[i]);
    return count;
}

static void commit_batch(udp_server *server)
{
    if (server->service.commit && !server->service.commit(server->service.state)) {
        outbox *uncommitted = server->held;
        server->held = server->refusals;
        server->refusals = uncommitted;
    }
    outbox_discard(server->refusals);
}

/* It never waits for a batch to fill. */
static void serve_batch(udp_server *server, size_t index)
{
    unsigned left = server->service.commit ? COMMITTED_BATCH : BATCH;
    for (unsigned served = 1; left > 0 && served > 0; left -= served)
        served = serve_some(server, index, left);
    collect_errors_if_needed(server);
    commit_batch(server);
    send_held(server);
}

/* Does what is due, and gives the timeout for poll. The service goes first, so that it has its
 * last word in a session that is about to end. */
static int attend(udp_server *server)
{
    const udp_service *service = &server->service;
    int64_t next_ms = service->attend(service->state);
    send_held(server);
    int64_t dtls_ms =
        server->sessions ? sessions_attend(server->sessions, monotonic_ms()) : INT64_MAX;
    flush_log(server);
    if (dtls_ms < next_ms)
        next_ms = dtls_ms;
    if (next_ms == INT64_MAX)
        return -1;
    int64_t wait_ms = next_ms - monotonic_ms();
    return wait_ms < 0 ? 0 : wait_ms > INT_MAX ? INT_MAX : (int)wait_ms;
}

static bool serve_until_stopped(udp_server *server, problem *why)
{
    size_t count = server->listener_count;
    struct pollfd watched[UDP_MAX_LISTENERS + 2];
    for (size_t i = 0; i < count; i++)
        watched[i] = (struct pollfd){.fd = server->listeners[i].socket, .events = POLLIN};
    watched[count] = (struct pollfd){.fd = server->stop_signals, .events = POLLIN};
    const int *own = server->service.own_socket;
    watched[count + 1] = (struct pollfd){.fd = own ? *own : -1, .events = POLLIN};

    while (!watched[count].revents) {
        if (poll(watched, count + 2, attend(server)) < 0 && errno != EINTR)
            return FAIL(why, "cannot wait for datagrams: %s", strerror(errno));
        for (size_t i = 0; i < count; i++) {
            if (watched[i].revents & POLLERR)
                read_errors(server, i);
            if (watched[i].revents & POLLIN)
                serve_batch(server, i);
        }
    }
    return true;
}

bool udp_server_run(udp_server *server, udp_service service, problem *why)
{
    session_limits limits = {MAX_HANDSHAKES, MAX_SESSIONS, SESSIONS_PER_HOLDER, DTLS_RETRANSMIT_MS};
    server->service = service;
    if (service.gate.select_psk)
        server->sessions = sessions_new(limits, service.gate,
                                        (session_reader){server, serve_message, end_session});
    bool served = serve_until_stopped(server, why);
    sessions_free(server->sessions);
    server->sessions = NULL;
    return served;
}

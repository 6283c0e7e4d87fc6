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
#include "outer_server.h"
#include "reply_cache.h"
#include "tables.h"

/* The datagrams of one listener that are answered before the first response leaves. A commit costs
 * as much as many answers, so it is shared more widely. */
enum { BATCH = 32, COMMITTED_BATCH = 256 };

enum { LONGEST_REFUSAL = 12 }; /* a header and a token */

/* Four for each observer that there may be. */
enum { ID_COUNTERS = 16384, ID_WAYS = 16 };

/* What a response in a DTLS record takes beside its payload, at most. */
enum { RESPONSE_OVERHEAD = 96 };

struct udp_server {
    udp_listener listeners[UDP_MAX_LISTENERS];
    bool is_coaps[UDP_MAX_LISTENERS];
    size_t listener_count;
    udp_service service;
    udp_sessions *sessions; /* while it runs with DTLS */
    int stop_signals;
    reply_cache *replies;
    bool is_pinned;
    outer_server *blocks, *inner_blocks;
    outbox *held;
    outbox *refusals; /* what is sent in their place if the commit fails */
    uint64_t hash_seed;
    uint8_t echo_secret[32];
    ace_table id_counters;
    void *unreachable_state;
    void (*take_unreachable)(void *state, const udp_address *address);
    udp_arrival *arrivals; /* apart, so that no wipe touches the pages that no datagram did */
    uint8_t out[UDP_MAX_SEND];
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
    server->replies = reply_cache_new();
    server->id_counters = table_new(ID_COUNTERS, ID_WAYS);
    server->blocks = outer_server_new();
    server->inner_blocks = outer_server_new();
    server->held = outbox_new();
    server->refusals = outbox_new();
    server->arrivals = allocate(UDP_MAX_ARRIVALS, sizeof *server->arrivals);
    fill_random(BUFFER_OF(server->hash_seed));
    fill_random(BUFFER_OF(server->echo_secret));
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
    reply_cache_free(server->replies);
    free(server->id_counters.places);
    outer_server_free(server->blocks);
    outer_server_free(server->inner_blocks);
    outbox_free(server->held);
    outbox_free(server->refusals);
    free(server->arrivals);
    release_secret(server, sizeof *server);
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

void udp_server_send(udp_server *server, const udp_way *way, ace_bytes message)
{
    outbox_add(server->held, way->listener, &way->route, way->session, message);
}

bool udp_server_has_session(const udp_server *server, uint64_t session)
{
    return server->sessions && sessions_has(server->sessions, session);
}

uint16_t udp_server_take_id(udp_server *server, ace_peer to)
{
    return ace_message_id(server->id_counters, server->hash_seed, monotonic_ms(), to);
}

ace_event udp_server_answer_inner(udp_server *server, const udp_service *service,
                                  const udp_request *request, uint64_t context, ace_message plain,
                                  ace_buffer out)
{
    uint8_t room[ACE_MAX_MESSAGE + 32];
    udp_request inner = *request;
    inner.context = context;
    inner.datagram = (ace_bytes){room, ace_coap_write(plain, BUFFER_OF(room)).size};
    ace_event event =
        outer_server_answer(server->inner_blocks, monotonic_ms(), service, &inner, out);
    explicit_bzero(room, sizeof room);
    event.secured = true;
    event.request.code = plain.code;
    return event;
}

void udp_server_pin(udp_server *server)
{
    server->is_pinned = true;
}

uint32_t udp_server_write(udp_server *server, bool is_inner, const ace_passage *passage,
                          bool verified, ace_message response, ace_buffer out)
{
    return outer_server_write(is_inner ? server->inner_blocks : server->blocks, monotonic_ms(),
                              passage, verified, response, out);
}

void udp_server_report_unreachable(udp_server *server, void *state,
                                   void (*take)(void *state, const udp_address *address))
{
    server->unreachable_state = state;
    server->take_unreachable = take;
    for (size_t i = 0; take && i < server->listener_count; i++)
        listener_collect_errors(&server->listeners[i]);
}

static ace_event limit_amplification(udp_server *server, int64_t now_ms, const udp_request *request,
                                     ace_event event)
{
    if (event.action != ACE_DO_SEND || event.secured || request->session.id != 0)
        return event;
    ace_bytes options = ace_coap_read(request->datagram).message.options;
    ace_result limited = ace_limit_amplification(server->echo_secret, now_ms, udp_peer_of(request),
                                                 ace_option_find(options, ACE_OPTION_ECHO).value,
                                                 event.size, BUFFER_OF(server->out));
    event.size = limited.size;
    event.status = limited.status == ACE_OK ? event.status : limited.status;
    return event;
}

/* The datagram to send back, which is empty for silence. */
static ace_bytes respond(udp_server *server, udp_request *request)
{
    int64_t now_ms = monotonic_ms();
    ace_peer peer = udp_peer_of(request);
    ace_request_name name = ace_request_name_of(server->hash_seed, peer, request->datagram);
    bool is_confirmable = ace_coap_read(request->datagram).message.type == ACE_CON;
    if (!is_confirmable && udp_is_request(ace_coap_read(request->datagram)))
        request->fresh_id = udp_server_take_id(server, peer);
    ace_bytes response = {0};
    if (reply_cache_find(server->replies, now_ms, &name, &response))
        return is_confirmable ? response : (ace_bytes){0};

    server->is_pinned = false;
    ace_event event = outer_server_answer(server->blocks, now_ms, &server->service, request,
                                          BUFFER_OF(server->out));
    event = limit_amplification(server, now_ms, request, event);
    if (event.action != ACE_DO_SEND)
        return response;
    response = (ace_bytes){server->out, event.size};
    name.may_move &= !server->is_pinned;
    /* An unprotected refusal changed nothing, so it can be worked out again. */
    if (event.secured || event.status == ACE_OK)
        reply_cache_add(server->replies, now_ms, &name, &event, response);
    return response;
}

/* What was sent to many gets no error, Reset or ACK (RFC 7252 sections 8.1 and 8.2). */
static void hold(outbox *box, const udp_request *request, ace_bytes message)
{
    if (message.size == 0)
        return;
    if (!request->route->is_to_many || ace_coap_read(message).message.code / 32 == 2)
        outbox_add(box, request->listener, request->route, request->session.id, message);
}

/* Also for a request whose response was to come later. What is no request keeps its `answer`. */
static void prepare_refusal(udp_server *server, const udp_request *request, ace_bytes answer)
{
    uint8_t room[LONGEST_REFUSAL];
    if (udp_is_request(ace_coap_read(request->datagram))) {
        answer.data = room;
        answer.size = udp_refuse(request, ACE_NOT_STORED, text_bytes(NULL), BUFFER_OF(room)).size;
    }
    hold(server->refusals, request, answer);
}

static void serve_message(void *state, const udp_listener *listener, udp_route *route,
                          udp_session session, ace_bytes message)
{
    udp_server *server = state;
    uint32_t limit = session.max_message > 0 ? session.max_message : UDP_MAX_SEND;
    udp_request request = {
        .peer = &route->peer,
        .datagram = message,
        .listener = listener,
        .route = route,
        .session = session,
        .block_size = ace_block_size_within(server->service.block_size, limit, RESPONSE_OVERHEAD)};
    ace_bytes response = respond(server, &request);
    hold(server->held, &request, response);
    if (server->service.commit)
        prepare_refusal(server, &request, response);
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
        if (server->take_unreachable)
            server->take_unreachable(server->unreachable_state, &address);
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

/* A response that was not committed may have used a nonce that will be used again, so no byte of
 * it may leave: not now, not for a duplicate, and not as a later block. */
static void commit_batch(udp_server *server)
{
    bool stands = !server->service.commit || server->service.commit(server->service.state);
    reply_cache_settle(server->replies, stands);
    if (!stands) {
        outer_server_forget_secured(server->blocks);
        outer_server_forget_secured(server->inner_blocks);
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
    commit_batch(server);
    send_held(server);
}

/* Does what is due, and gives the timeout for poll. The service goes first, so that it has its
 * last word in a session that is about to end. */
static int attend(udp_server *server)
{
    const udp_service *service = &server->service;
    int64_t next_ms = service->attend ? service->attend(service->state) : INT64_MAX;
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
        server->sessions =
            sessions_new(limits, service.gate, (session_reader){server, serve_message});
    bool served = serve_until_stopped(server, why);
    sessions_free(server->sessions);
    server->sessions = NULL;
    return served;
}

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
#include "duplicates.h"
#include "echo.h"
#include "outbox.h"
#include "outer_server.h"

/* The datagrams of one listener that are answered before the first response leaves. A commit costs
 * as much as many answers, so it is shared more widely. */
enum { BATCH = 32, COMMITTED_BATCH = 256 };

enum { LONGEST_REFUSAL = 12 }; /* a header and a token */

struct udp_server {
    udp_listener listeners[UDP_MAX_LISTENERS];
    bool is_coaps[UDP_MAX_LISTENERS];
    size_t listener_count;
    udp_service service;
    udp_sessions *sessions; /* while it runs with DTLS */
    int stop_signals;
    /* Apart, so that strangers cannot push out the responses to verified requests. */
    duplicates *secured, *unsecured;
    outer_server *blocks;
    outbox *held;
    outbox *refusals; /* what is sent in their place if the commit fails */
    bool is_in_batch;
    uint64_t hash_seed;
    echo_key echo;
    uint16_t next_id;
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
    server->secured = duplicates_new();
    server->unsecured = duplicates_new();
    server->blocks = outer_server_new();
    server->held = outbox_new();
    server->refusals = outbox_new();
    server->arrivals = allocate(UDP_MAX_ARRIVALS, sizeof *server->arrivals);
    fill_random(BUFFER_OF(server->hash_seed));
    fill_random(BUFFER_OF(server->echo));
    fill_random(BUFFER_OF(server->next_id));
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
    duplicates_free(server->secured);
    duplicates_free(server->unsecured);
    outer_server_free(server->blocks);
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

void udp_server_send(udp_server *server, const udp_listener *listener, udp_route *route,
                     uint64_t session, ace_bytes message)
{
    outbox_add(server->held, listener, route, session, message);
    if (!server->is_in_batch)
        send_held(server);
}

bool udp_server_has_session(const udp_server *server, uint64_t session)
{
    return server->sessions && sessions_has(server->sessions, session);
}

uint16_t udp_server_take_id(udp_server *server)
{
    return server->next_id++;
}

void udp_server_cut(udp_server *server, udp_blocks *blocks, bool verified, ace_message *response)
{
    outer_server_cut(server->blocks, monotonic_ms(), blocks, verified, response);
}

ace_event udp_refuse(const udp_request *request, ace_status status, ace_bytes options,
                     ace_buffer out)
{
    ace_message asked = ace_coap_read(request->datagram).message;
    bool piggybacked = asked.type == ACE_CON;
    ace_message response = {.type = piggybacked ? ACE_ACK : ACE_NON,
                            .code = ace_status_code(status),
                            .id = piggybacked ? asked.id : request->fresh_id,
                            .token = asked.token,
                            .options = options};
    ace_result written = ace_coap_write(response, out);
    return (ace_event){.action = written.status == ACE_OK ? ACE_DO_SEND : ACE_DO_NOTHING,
                       .status = status,
                       .size = written.size};
}

/* Puts a 4.01 with an Echo option in the place of a long response to an unverified address. */
static ace_event limit_amplification(udp_server *server, int64_t now_ms, const udp_request *request,
                                     ace_event event)
{
    if (event.action != ACE_DO_SEND || event.secured || request->session.id != 0 ||
        event.size <= UNVERIFIED_LIMIT)
        return event;
    ace_bytes asked = ace_coap_read(request->datagram).message.options;
    if (echo_holds(&server->echo, now_ms, request->peer,
                   ace_option_find(asked, ACE_OPTION_ECHO).value))
        return event;
    echo_value value;
    if (!echo_make(&server->echo, now_ms, request->peer, &value))
        return (ace_event){.action = ACE_DO_NOTHING};
    uint8_t options[ECHO_SIZE + 4];
    ace_cursor end =
        ace_option_put((ace_cursor){0}, ACE_OPTION_ECHO, BYTES_OF(value), BUFFER_OF(options));
    return udp_refuse(request, ACE_NO_TOKEN, (ace_bytes){options, end.size},
                      BUFFER_OF(server->out));
}

/* The datagram to send back, which is empty for silence. */
static ace_bytes respond(udp_server *server, const udp_request *request)
{
    ace_bytes datagram = request->datagram;
    int64_t now_ms = monotonic_ms();
    request_key key = duplicates_key(server->hash_seed, request->peer, datagram);
    key.session = request->session.id;
    ace_bytes response = {0};
    if (duplicates_find(server->secured, now_ms, &key, &response) ||
        duplicates_find(server->unsecured, now_ms, &key, &response))
        return ace_coap_read(datagram).message.type == ACE_CON ? response : (ace_bytes){0};

    ace_event event = outer_server_answer(server->blocks, now_ms, server->service, request,
                                          BUFFER_OF(server->out));
    event = limit_amplification(server, now_ms, request, event);
    if (event.action != ACE_DO_SEND)
        return response;
    response = (ace_bytes){server->out, event.size};
    if (ace_coap_read(response).message.type == ACE_NON)
        server->next_id++;
    /* An unprotected refusal changed nothing, so it can be worked out again. */
    if (event.secured || event.status == ACE_OK)
        duplicates_add(event.secured ? server->secured : server->unsecured, now_ms, &key, response);
    return response;
}

/* Also for a request whose response was to come later. What is no request keeps its `answer`. */
static void prepare_refusal(udp_server *server, const udp_request *request, ace_bytes answer)
{
    uint8_t room[LONGEST_REFUSAL];
    ace_parsed asked = ace_coap_read(request->datagram);
    if (outer_server_is_request(asked)) {
        answer.data = room;
        answer.size = udp_refuse(request, ACE_NOT_STORED, text_bytes(NULL), BUFFER_OF(room)).size;
        if (asked.message.type == ACE_NON && server->next_id == request->fresh_id)
            server->next_id++;
    }
    if (answer.size > 0)
        outbox_add(server->refusals, request->listener, request->route, request->session.id,
                   answer);
}

static void serve_message(void *state, const udp_listener *listener, udp_route *route,
                          udp_session session, ace_bytes message)
{
    udp_server *server = state;
    udp_request request = {&route->peer, server->next_id, message, listener, route, session, NULL};
    ace_bytes response = respond(server, &request);
    if (response.size > 0)
        udp_server_send(server, listener, route, session.id, response);
    if (server->service.commit)
        prepare_refusal(server, &request, response);
}

static void serve_arrival(udp_server *server, size_t index, udp_arrival *arrival)
{
    const udp_listener *listener = &server->listeners[index];
    ace_bytes datagram = {arrival->data, arrival->size};
    if (server->sessions && (server->is_coaps[index] || server->service.has_dtls_everywhere) &&
        looks_like_dtls(datagram))
        sessions_receive(server->sessions, monotonic_ms(), listener, &arrival->route, datagram);
    else
        serve_message(server, listener, &arrival->route, (udp_session){0}, datagram);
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
    duplicates_settle(server->secured, stands);
    duplicates_settle(server->unsecured, stands);
    if (!stands) {
        outer_server_forget_secured(server->blocks);
        outbox *uncommitted = server->held;
        server->held = server->refusals;
        server->refusals = uncommitted;
    }
    outbox_discard(server->refusals);
}

/* It never waits for a batch to fill. */
static void serve_batch(udp_server *server, size_t index)
{
    server->is_in_batch = true;
    unsigned left = server->service.commit ? COMMITTED_BATCH : BATCH;
    for (unsigned served = 1; left > 0 && served > 0; left -= served)
        served = serve_some(server, index, left);
    commit_batch(server);
    server->is_in_batch = false;
    send_held(server);
}

/* Does what is due, and gives the timeout for poll. The service goes first, so that it has its
 * last word in a session that is about to end. */
static int attend(udp_server *server)
{
    const udp_service *service = &server->service;
    int64_t next_ms = service->attend ? service->attend(service->state) : INT64_MAX;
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
        for (size_t i = 0; i < count; i++)
            if (watched[i].revents)
                serve_batch(server, i);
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

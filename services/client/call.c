#include "call.h"

#include <string.h>

#include "adapters/host/clock.h"
#include "call_storage.h"
#include "call_words.h"
#include "services/common/exit_code.h"

/* Beside the exit codes: there is no delivery yet. */
enum { GO_ON = -1 };

static ace_time time_now(void)
{
    return (ace_time){monotonic_ms(), unix_seconds()};
}

/* Another process may have used the session since the last request, so it is read anew. */
static int begin_request(caller *c, const stop_signals *stop, int64_t deadline_ms)
{
    if (stop)
        sigprocmask(SIG_UNBLOCK, &stop->set, NULL);
    if (!peer_resolve(&c->peers[ACE_CLIENT_RS], c->why))
        return EXIT_NO_ANSWER;
    return call_restore(c, deadline_ms) ? GO_ON : EXIT_USAGE;
}

static void end_request(caller *c, const stop_signals *stop)
{
    call_release(c);
    if (c->config.as_uri.secure)
        peer_disconnect(&c->peers[ACE_CLIENT_AS]);
    c->heeded = ACE_CLIENT_RS;
    if (stop)
        sigprocmask(SIG_BLOCK, &stop->set, NULL);
}

static void begin_exchange(caller *c, uint32_t which, const ace_outgoing *outgoing)
{
    peer *to = &c->peers[which];
    if (!peer_connect(to, c->why)) {
        ace_client_disconnected(&c->endpoint, which, ACE_CALL_UNREACHABLE);
        return;
    }
    call_await_clock(c, outgoing);
    trace_request(c->request->trace, outgoing, ACE_PROFILE_OF(c->uri.secure), to->name.text);
    to->channel.udp.last_error = 0;
    c->heeded = which;
    c->result->exchanges++;
}

static int heed_report(caller *c, const stop_signals *stop, const ace_client_task *task)
{
    const ace_client_report *report = task->report;
    if (report->event == ACE_CLIENT_BEGINS)
        return begin_request(c, stop, report->deadline_ms);
    if (report->event == ACE_CLIENT_SENDS) {
        begin_exchange(c, task->peer, &report->sent);
        return GO_ON;
    }
    call_note_origin(c);
    trace_response(c->request->trace, report->step, c->peers[task->peer].uri->secure,
                   report->datagram, &report->outcome);
    return GO_ON;
}

static dtls_keys keys_for_rs(const caller *c, ace_handshake due)
{
    if (due.identity.size > 0)
        return (dtls_keys){.identity = due.identity, .psk = due.key.key};
    return (dtls_keys){.own = &c->config.own_key,
                       .peer = public_key_from_pop(due.key),
                       .anchors = due.key.type == ACE_KEY_NONE ? due.anchors : (ace_bytes){0},
                       .name = c->config.core.server};
}

static void shake_hands(caller *c, uint32_t which, const ace_client_connection *due)
{
    peer *to = &c->peers[which];
    dtls_keys keys = which == ACE_CLIENT_AS ? c->config.as_keys : keys_for_rs(c, due->keys);
    uint32_t outcome = ACE_CALL_UNREACHABLE;
    peer_disconnect(to);
    if (peer_connect(to, c->why)) {
        outcome = peer_secure(to, &keys, due, c->request->ack_timeout_ms, c->why);
        trace_handshake(c->request->trace, to->name.text, &keys,
                        outcome == ACE_CALL_ANSWERED ? dtls_link_describe(to->channel.dtls)
                                                     : c->why->text);
    }
    if (outcome == ACE_CALL_ANSWERED)
        ace_client_connected(&c->endpoint, channel_max_message(&to->channel));
    else
        ace_client_disconnected(&c->endpoint, which, outcome);
}

static void transmit(peer *to, const ace_client_task *task)
{
    if (task->is_retransmission)
        connection_reroute(&to->channel.udp);
    channel_send(&to->channel, task->bytes);
}

static int deliver(caller *c, const peer *from, const ace_delivery *delivery)
{
    call_result *result = c->result;
    int code = call_explain(c, from, delivery);
    ace_message response =
        delivery->result == ACE_CALL_ANSWERED ? delivery->response : (ace_message){0};
    result->code = response.code;
    result->was_repeated = delivery->was_repeated;
    result->may_be_known = delivery->may_be_known;
    result->size = response.payload.size;
    if (result->size > 0)
        memmove(result->payload, response.payload.data, result->size);
    return code;
}

/* Waits no longer than the time in seconds stays the same, since that clock may be set. */
static int await_datagram(caller *c, const stop_signals *stop)
{
    peer *from = &c->peers[c->heeded];
    ace_time now = time_now();
    int64_t until_ms =
        earlier(ace_client_deadline(&c->endpoint, now), now.ms + 1000 - unix_ms() % 1000);
    ace_bytes datagram;
    channel_news news =
        channel_receive(&from->channel, until_ms > now.ms ? (int)(until_ms - now.ms) : 0,
                        stop ? stop->descriptor : -1, BUFFER_OF(c->in), &datagram);
    if (news == CHANNEL_READY)
        ace_client_receive(&c->endpoint, time_now(), c->heeded, datagram);
    else if (news == CHANNEL_CLOSED || news == CHANNEL_FAILED)
        ace_client_disconnected(&c->endpoint, c->heeded,
                                peer_explain_end(from, "session", news, c->why));
    return news == CHANNEL_STOPPED ? CALL_STOPPED : GO_ON;
}

static int carry_out(caller *c, const stop_signals *stop, ace_client_task task)
{
    if (task.kind == ACE_IDLE)
        return await_datagram(c, stop);
    if (task.kind == ACE_REPORT)
        return heed_report(c, stop, &task);
    if (task.kind == ACE_DELIVER)
        return deliver(c, &c->peers[task.peer], task.delivery);
    if (task.kind == ACE_SEND)
        transmit(&c->peers[task.peer], &task);
    else if (task.kind == ACE_STORE)
        ace_client_stored(&c->endpoint, call_persist(c, task.bytes));
    else if (task.kind == ACE_CONNECT)
        shake_hands(c, task.peer, task.connection);
    return GO_ON;
}

int caller_await(caller *c, const stop_signals *stop)
{
    int code = GO_ON;
    while (code == GO_ON)
        code = carry_out(c, stop, ace_client_next(&c->endpoint, time_now()));
    end_request(c, stop);
    return code;
}

void caller_observe(caller *c, bool renews)
{
    ace_client_observe(&c->endpoint, time_now(), c->message, renews);
}

void caller_cancel(caller *c)
{
    problem cause = *c->why;
    if (ace_client_cancel(&c->endpoint, time_now()))
        caller_await(c, NULL);
    *c->why = cause;
}

static bool choose_profile(caller *c)
{
    const call_request *request = c->request;
    if (c->uri.secure)
        return client_config_use_dtls(&c->config, request->dtls_mode, c->why) &&
               peer_plain_uri(&c->uri, request->plain_uri, &c->plain_uri, c->why);
    return (!request->dtls_mode && !request->plain_uri) ||
           FAIL(c->why, "--dtls and --plain need a coaps:// URI");
}

static void choose_names(caller *c)
{
    ace_client_config *core = &c->config.core;
    if (c->request->audience.size > 0)
        core->audience = c->request->audience;
    if (c->request->server.size > 0)
        core->server = c->request->server;
    if (core->server.size == 0)
        core->server = text_bytes(c->uri.host);
}

static bool build_request(caller *c)
{
    ace_cursor end = uri_options(&c->uri, c->request->format, BUFFER_OF(c->options));
    c->message = (ace_message){.code = c->request->method,
                               .options = {c->options, end.size},
                               .payload = c->request->payload};
    return end.size != ACE_FULL || FAIL(c->why, "the URI is too long");
}

/* Each request loads the session, and with it the Recipient ID. */
static bool start_endpoint(caller *c)
{
    ace_client_setup setup = {.config = c->config.core,
                              .as = &c->as_context,
                              .timeout_ms = c->request->timeout_ms,
                              .ack_timeout_ms = c->request->ack_timeout_ms,
                              .block_size = c->request->block_size,
                              .body = BUFFER_OF(c->result->payload),
                              .notification = BUFFER_OF(c->notification)};
    return core_ok(c, "cannot start", ace_client_init(&c->endpoint, setup, (ace_bytes){0}));
}

static void place_peer(peer *to, const coap_uri *uri, udp_traffic *traffic)
{
    to->uri = uri;
    to->traffic = traffic;
}

int caller_open(caller **opened, const char *config_path, const call_request *request,
                call_result *result, problem *why)
{
    caller *c = *opened = allocate(1, sizeof *c);
    memset(result, 0, sizeof *result);
    c->request = request;
    c->result = result;
    c->why = why;
    place_peer(&c->peers[ACE_CLIENT_RS], &c->uri, &result->with_rs);
    place_peer(&c->peers[ACE_CLIENT_PLAIN_RS], &c->plain_uri, &result->with_rs);
    place_peer(&c->peers[ACE_CLIENT_AS], &c->config.as_uri, &result->with_as);
    if (!client_config_load(&c->config, config_path, why) ||
        !peer_parse_uri(request->uri, &c->uri, why) || !choose_profile(c))
        return EXIT_USAGE;
    choose_names(c);
    return build_request(c) && start_endpoint(c) ? EXIT_DONE : EXIT_USAGE;
}

void caller_close(caller *c)
{
    for (size_t i = 0; i < COUNT(c->peers); i++)
        peer_disconnect(&c->peers[i]);
    client_config_close(&c->config);
    release_secret(c, sizeof *c);
}

int call(const char *config_path, const call_request *request, call_result *result, problem *why)
{
    caller *c;
    int code = caller_open(&c, config_path, request, result, why);
    if (code == EXIT_DONE) {
        ace_client_request(&c->endpoint, time_now(), c->message);
        code = caller_await(c, NULL);
    }
    caller_close(c);
    return code;
}

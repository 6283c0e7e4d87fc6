#include "call.h"

#include <string.h>

#include "adapters/host/clock.h"
#include "adapters/sqlite/client_state.h"
#include "adapters/udp/client.h"
#include "command.h"
#include "output.h"

/* Beside the exit codes: the call is not over. */
enum { GO_ON = -1 };

static const char STRANGER_HINT[] = " The AS does not know this client, or the state file was lost "
                                    "or restored. Register it under a new name.";

typedef struct {
    const coap_uri *uri;
    udp_client *link; /* NULL until the first exchange */
    udp_address address;
    address_text name;
} peer;

typedef struct {
    const call_request *request;
    call_result *result;
    problem *why;
    client_config config;
    coap_uri uri;
    ace_message message;
    uint8_t options[ACE_MAX_PATH + 320];
    udp_timing timing;
    udp_stamps stamps;
    peer rs, as;
    client_state *state;
    session_record record;
    ace_oscore as_context;
    ace_session session;
    ace_session_work work;
    uint8_t datagram[UDP_MAX_REQUEST];
} caller;

static bool core_ok(const caller *c, const char *subject, ace_status status)
{
    return status == ACE_OK || FAIL(c->why, "%s: %s", subject, ace_status_sentence(status));
}

static bool build_message(caller *c)
{
    const call_request *request = c->request;
    if (!uri_parse(text_bytes(request->uri), &c->uri, c->why))
        return false;
    if (c->uri.port == 0)
        return FAIL(c->why, "bad URI \"%s\": no server has port 0", request->uri);
    ace_cursor end = uri_options(&c->uri, request->format, BUFFER_OF(c->options));
    if (end.size == ACE_FULL)
        return FAIL(c->why, "the URI is too long");
    c->message = (ace_message){
        .code = request->method, .options = {c->options, end.size}, .payload = request->payload};
    return true;
}

static bool connect_peer(caller *c, peer *to)
{
    if (!to->link && address_resolve(to->uri, &to->address, c->why)) {
        to->name = address_uri(&to->address);
        to->link = udp_client_open(&to->address, c->timing, &c->stamps, c->why);
    }
    return to->link != NULL;
}

static bool restore(caller *c)
{
    const char *path = c->config.state.text;
    session_record *record = &c->record;
    record->peer = text_bytes(c->rs.name.text);
    if (!core_ok(c, "[as]", ace_oscore_derive(&c->as_context, c->config.as_keying)) ||
        !core_ok(c, "[as]",
                 client_config_digest(&c->config, record->owner) ? ACE_OK : ACE_PORT_FAILED))
        return false;
    c->state = client_state_open(path, c->timing.deadline_ms, c->why);
    if (!c->state || !client_state_load(c->state, c->config.as_keying.recipient_id,
                                        &c->as_context.sequence, record))
        return false;
    oscore_id id = id_from_number(record->number);
    ace_bytes saved = {record->saved, record->size};
    return core_ok(c, path,
                   saved.size > 0 ? ace_session_load(&c->session, c->config.core, saved, &c->work)
                                  : ace_session_init(&c->session, id_bytes(&id)));
}

static bool persist(caller *c)
{
    ace_result saved = ace_session_save(&c->session, BUFFER_OF(c->record.saved));
    c->record.size = saved.size;
    return core_ok(c, c->config.state.text, saved.status) &&
           client_state_store(c->state, c->as_context.sequence, &c->record);
}

static int finish(caller *c, const peer *from, const ace_outcome *outcome)
{
    ace_message response = outcome->response;
    code_text code = describe_code(response.code);
    if (outcome->status != ACE_OK) {
        bool is_stranger =
            from == &c->as && outcome->status == ACE_UNPROTECTED && response.code == ACE_CODE(4, 1);
        problem_set(c->why, "%s from %s: %s: %s%s", code.text, from->name.text,
                    ace_status_name(outcome->status), ace_status_sentence(outcome->status),
                    is_stranger ? STRANGER_HINT : "");
        return EXIT_REFUSED;
    }
    call_result *result = c->result;
    result->code = response.code;
    result->size = response.payload.size; /* it lies in work.message, which is as long */
    if (result->size > 0)
        memcpy(result->payload, response.payload.data, result->size);
    if (response.code / 32 == 2)
        return EXIT_DONE;
    problem_set(c->why, "%s from %s", code.text, from->name.text);
    return EXIT_REFUSED;
}

static int await(caller *c, const peer *from, uint32_t step)
{
    for (;;) {
        ace_bytes datagram;
        udp_outcome arrival = udp_client_await(from->link, &datagram, c->why);
        if (arrival != UDP_RESPONSE)
            return arrival == UDP_RESET ? EXIT_REFUSED : EXIT_NO_ANSWER;
        ace_outcome outcome = ace_session_receive(&c->session, &c->as_context, c->config.core,
                                                  unix_seconds(), datagram, &c->work);
        trace_response(c->request->trace, step, datagram, &outcome);
        if (outcome.progress != ACE_KEEP_WAITING)
            return outcome.progress == ACE_FINISHED ? finish(c, from, &outcome) : GO_ON;
    }
}

static int exchange(caller *c)
{
    udp_client_stamp(&c->stamps, &c->message);
    ace_outgoing outgoing =
        ace_session_send(&c->session, &c->as_context, c->config.core, unix_seconds(), c->message,
                         &c->work, BUFFER_OF(c->datagram));
    if (!core_ok(c, "cannot make the request", outgoing.status))
        return EXIT_REFUSED;
    peer *to = outgoing.step == ACE_STEP_TOKEN ? &c->as : &c->rs;
    if (!connect_peer(c, to))
        return EXIT_NO_ANSWER;
    /* No sequence number leaves before the next one is on disk (RFC 8613 Appendix B.1.1). */
    if (!persist(c))
        return EXIT_USAGE;
    trace_request(c->request->trace, &outgoing, to->name.text);
    udp_client_send(to->link, (ace_bytes){c->datagram, outgoing.size});
    c->result->exchanges++;
    return await(c, to, outgoing.step);
}

static int run(caller *c, const char *config_path)
{
    if (!client_config_load(&c->config, config_path, c->why) || !build_message(c))
        return EXIT_USAGE;
    if (!connect_peer(c, &c->rs))
        return EXIT_NO_ANSWER;
    if (!restore(c))
        return EXIT_USAGE;
    ace_session_begin(&c->session);
    int code = GO_ON;
    while (code == GO_ON)
        code = exchange(c);
    /* A refusal can make the session drop a token that is no good. */
    return code == EXIT_REFUSED && !persist(c) ? EXIT_USAGE : code;
}

int call(const char *config_path, const call_request *request, call_result *result, problem *why)
{
    memset(result, 0, sizeof *result);
    caller *c = allocate(1, sizeof *c);
    c->request = request;
    c->result = result;
    c->why = why;
    c->timing = (udp_timing){monotonic_ms() + request->timeout_ms, request->ack_timeout_ms};
    c->stamps = udp_stamps_new();
    c->rs.uri = &c->uri;
    c->as.uri = &c->config.as_uri;
    int code = run(c, config_path);
    udp_client_close(c->rs.link);
    udp_client_close(c->as.link);
    client_state_close(c->state);
    client_config_close(&c->config);
    release_secret(c, sizeof *c);
    return code;
}

#include "call.h"

#include <poll.h>
#include <string.h>

#include "adapters/host/claim.h"
#include "adapters/host/clock.h"
#include "adapters/host/counter.h"
#include "adapters/sqlite/client_state.h"
#include "call_blocks.h"
#include "call_storage.h"
#include "services/common/error_text.h"
#include "services/common/exit_code.h"
#include "services/common/output.h"

enum { DEFAULT_MAX_AGE_S = 60, MAX_PAUSES = 10, PAUSE_SPREAD_MS = 500 };

enum { MAX_STALLS = 2, LONGEST_STALL_MS = 8000 };

/* How long a verified answer gets, after a refusal that may be forged. */
enum { GRACE_ROUND_TRIPS = 4, LEAST_GRACE_MS = 10 };

static const char STRANGER_HINT[] =
    " The AS does not know this client, or its state file was lost or restored while its numbers "
    "were not following the clock. Register it again.";

static const char KEY_HINT[] = " Both need dtls-rpk on one curve; otherwise try --dtls psk.";

static const char MEMBER_HINT[] = " Give the server's own name in the group with --server.";

static const char LIFETIME_HINT[] =
    " The response has no expires_in: set default_lifetime in [client].";

uint32_t max_age_of(ace_message response)
{
    int64_t seconds = ace_option_uint(response.options, ACE_OPTION_MAX_AGE);
    return seconds < 0 ? DEFAULT_MAX_AGE_S : (uint32_t)seconds;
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

static bool has_observe(ace_message message)
{
    return ace_option_find(message.options, ACE_OPTION_OBSERVE).found;
}

static void note_registration(caller *c, ace_message response)
{
    c->result->has_observe = has_observe(response);
    c->result->max_age = max_age_of(response);
    if (c->result->has_observe && c->observation)
        *c->observation = ace_session_observation(&c->session);
}

static const char *hint_for(const caller *c, const peer *from, const ace_outcome *outcome)
{
    if (from != &c->as)
        return "";
    if (outcome->status == ACE_UNSUPPORTED_POP_KEY && c->config.core.key.type != ACE_KEY_NONE)
        return KEY_HINT;
    if (outcome->status == ACE_NO_EXPIRY && c->config.core.default_lifetime == 0)
        return LIFETIME_HINT;
    if (outcome->status == ACE_WRONG_AUDIENCE)
        return MEMBER_HINT;
    bool is_stranger =
        outcome->status == ACE_UNPROTECTED && outcome->response.code == ACE_CODE(4, 1);
    return is_stranger ? STRANGER_HINT : "";
}

static int finish(caller *c, const peer *from, const ace_outcome *outcome)
{
    ace_message response = outcome->response;
    code_text code = describe_code(response.code);
    if (outcome->status != ACE_OK) {
        bool is_named = outcome->status == ace_error_read(response.payload);
        error_text said = is_named ? describe_error_details(response) : describe_error(response);
        problem_set(c->why, "%s from %s: %s%s: %s%s", code.text, from->name.text,
                    ace_status_name(outcome->status), said.text,
                    ace_status_sentence(outcome->status), hint_for(c, from, outcome));
        return EXIT_REFUSED;
    }
    if (has_observe(c->message))
        note_registration(c, response);
    int verdict = call_take_block(c, response);
    return verdict == GO_ON ? call_begin_block(c) : verdict;
}

/* Waits for as long as a 4.29 says (RFC 8516), unless that would pass the deadline. The spread
 * keeps the clients that were refused together from coming back together. */
static bool pause_as_told(caller *c, ace_message refusal)
{
    uint32_t spread;
    fill_random(BUFFER_OF(spread));
    int64_t pause_ms = (int64_t)max_age_of(refusal) * 1000 + spread % PAUSE_SPREAD_MS;
    if (c->pauses++ == MAX_PAUSES || monotonic_ms() + pause_ms >= c->timing.deadline_ms)
        return false;
    poll(NULL, 0, (int)pause_ms);
    ace_session_begin(&c->session);
    return true;
}

/* Without an early renewal, the request goes on under the token held. */
static int go_without_answer(caller *c, int code)
{
    return ace_session_unanswered(&c->session) ? GO_ON : code;
}

/* With the token as its identity, a handshake that stalls has the kid and then a new token to fall
 * back on. Each gets a third of the time that is left, up to a limit. */
static int64_t stall_limit_ms(const caller *c, const peer *to)
{
    const ace_client_config *core = &c->config.core;
    if (to != &c->rs || !core->token_identity || c->stalls == MAX_STALLS)
        return 0;
    return 1 + earlier(LONGEST_STALL_MS, (c->timing.deadline_ms - monotonic_ms()) / 3);
}

static bool tries_another_identity(caller *c, const peer *from)
{
    if (stall_limit_ms(c, from) <= 1 || !peer_has_stalled(from))
        return false;
    c->stalls++;
    return ace_session_stalled(&c->session);
}

/* An RS that refuses or ends a session may have forgotten the token. One that stalls may hold
 * another key under its kid, so the next call posts it again. */
static int go_without_peer(caller *c, const peer *from, udp_outcome outcome)
{
    if (outcome == UDP_CLOSED && from == &c->rs)
        return ace_session_disconnected(&c->session) ? GO_ON : EXIT_REFUSED;
    if (outcome == UDP_SILENCE && tries_another_identity(c, from))
        return GO_ON;
    int code = go_without_answer(c, outcome == UDP_SILENCE ? EXIT_NO_ANSWER : EXIT_REFUSED);
    if (code != EXIT_NO_ANSWER || from != &c->rs || !peer_has_stalled(from))
        return code;
    ace_session_disconnected(&c->session);
    return call_persist(c) ? code : EXIT_USAGE;
}

/* With from_rs, the client makes a context with no post of its own. An update that was not uploaded
 * may be for an RS that has restarted, and would be silent in the old DTLS session. */
static void note_upload(caller *c, ace_bytes response)
{
    ace_client_config config = c->config.core;
    c->has_new_context |= ace_client_read_grant(config, response).from_rs.size > 0;
    ace_grant update = ace_client_read_update(config, response);
    if (config.dtls && update.status == ACE_OK && !update.uploaded)
        peer_disconnect(&c->rs);
}

/* The session is about to make the request again, and nothing proves that it has not run. */
static int repeat_request(caller *c, bool is_in_doubt)
{
    bool is_last_block = !ace_blocks_read(c->message.options).block1.more;
    uint32_t repetition = ace_repetition(c->whole.code, is_last_block, is_in_doubt);
    c->result->was_repeated |= repetition == ACE_REPEAT_OPENLY;
    if (repetition != ACE_REPEAT_NEVER)
        return GO_ON;
    problem_set(c->why, "%s may have carried out the request, so it was not sent again",
                c->rs.name.text);
    return EXIT_REFUSED;
}

static bool is_protected(const peer *from, ace_bytes datagram)
{
    return from->uri->secure ||
           ace_option_find(ace_coap_read(datagram).message.options, ACE_OPTION_OSCORE).found;
}

/* A verified refusal proves that the request has not run, unless it is the challenge of an RS that
 * has restarted since an earlier transmission. */
static int after_refusal(caller *c, ace_bytes datagram, ace_message refusal)
{
    bool was_resent = udp_client_has_retransmitted(c->rs.link);
    bool is_proof =
        is_protected(&c->rs, datagram) && !(was_resent && ace_echo_challenge(refusal).size > 0);
    return is_proof ? GO_ON : repeat_request(c, was_resent);
}

static int without_response(caller *c, const peer *from, uint32_t step, udp_outcome outcome)
{
    int code = go_without_peer(c, from, outcome);
    return code == GO_ON && step == ACE_STEP_REQUEST ? repeat_request(c, true) : code;
}

/* When confirming, an unprotected answer only shortens the wait for a verified one. */
static udp_outcome await_confirmation(caller *c, ace_bytes *datagram, int64_t *grace_ends_ms)
{
    udp_outcome arrival;
    while ((arrival = udp_client_await(c->rs.link, datagram, c->why)) == UDP_RESPONSE &&
           !is_protected(&c->rs, *datagram)) {
        int64_t grace_ms = GRACE_ROUND_TRIPS * c->round_trip_ms + LEAST_GRACE_MS;
        *grace_ends_ms = earlier(*grace_ends_ms, monotonic_ms() + grace_ms);
        udp_client_set_deadline(c->rs.link, earlier(*grace_ends_ms, c->timing.deadline_ms));
    }
    return arrival == UDP_SILENCE && *grace_ends_ms != ACE_NEVER ? UDP_UNUSABLE : arrival;
}

static ace_outcome read_response(caller *c, const peer *from, uint32_t step, ace_bytes datagram)
{
    ace_outcome outcome = ace_session_receive(&c->session, &c->as_context, c->config.core,
                                              unix_seconds(), datagram, &c->work);
    /* A new context has new keys, so it counts from now, and its Partial IVs stay short. */
    if (ace_session_sequence(&c->session) == 0)
        c->record.origin = counter_clock();
    trace_response(c->request->trace, step, from->uri->secure, datagram, &outcome);
    return outcome;
}

static int await(caller *c, const peer *from, uint32_t step)
{
    int64_t sent_ms = monotonic_ms(), grace_ends_ms = ACE_NEVER;
    ace_bytes datagram;
    ace_outcome outcome;
    do {
        udp_outcome arrival = c->confirms ? await_confirmation(c, &datagram, &grace_ends_ms)
                                          : udp_client_await(from->link, &datagram, c->why);
        if (arrival != UDP_RESPONSE)
            return without_response(c, from, step, arrival);
        outcome = read_response(c, from, step, datagram);
    } while (outcome.progress == ACE_KEEP_WAITING);
    c->round_trip_ms = monotonic_ms() - sent_ms;
    if (step == ACE_STEP_TOKEN && c->config.core.upload != ACE_UPLOAD_OFF)
        note_upload(c, outcome.response.payload);
    if (outcome.progress == ACE_SEND_NEXT)
        return step == ACE_STEP_REQUEST ? after_refusal(c, datagram, outcome.response) : GO_ON;
    if (outcome.status == ACE_TOO_MANY && pause_as_told(c, outcome.response))
        return GO_ON;
    c->confirms = false;
    return finish(c, from, &outcome);
}

static bool is_only_renewing(const caller *c)
{
    ace_session trial = c->session;
    bool dispensable = ace_session_unanswered(&trial);
    ace_port_wipe(BUFFER_OF(trial));
    return dispensable;
}

/* An early renewal gets time for one retransmission, and at most a third of what is left. */
static int64_t exchange_deadline_ms(const caller *c)
{
    if (!is_only_renewing(c))
        return c->timing.deadline_ms;
    int64_t now_ms = monotonic_ms();
    int64_t share_ms = (c->timing.deadline_ms - now_ms) / 3;
    int64_t enough_ms = 2 * (int64_t)c->timing.ack_timeout_ms;
    return now_ms + (share_ms < enough_ms ? share_ms : enough_ms);
}

/* Every request about one observation has the same token (RFC 7641 sections 3.3.1 and 3.6). The
 * other steps must not, or a notification would pass for their answer. */
static void send_step(caller *c, const peer *to, const ace_outgoing *outgoing)
{
    bool is_request = outgoing->step == ACE_STEP_REQUEST, registers = has_observe(c->message);
    c->has_new_context |= outgoing->step == ACE_STEP_POST;
    c->result->exchanges++;
    /* Notifications go on arriving while the rest of a value is fetched. */
    if (to == &c->rs)
        udp_client_observe(to->link, registers ? (udp_observer){0} : c->observer);
    /* The request itself was cut before it was protected. */
    ace_block_sizes sizes = is_request ? (ace_block_sizes){0} : call_block_sizes(c);
    udp_client_send(to->link, (ace_bytes){c->datagram, outgoing->size},
                    is_request && registers ? c->observer.token : random_token(),
                    is_request && outgoing->dtls ? NULL : &sizes);
}

/* A DTLS session's limit is known only after its handshake. True if the block had to shrink. */
static bool shrinks_to_fit(caller *c, const ace_outgoing *outgoing)
{
    if (outgoing->step != ACE_STEP_REQUEST || !outgoing->dtls)
        return false;
    uint32_t limit = channel_max_message(udp_client_channel(c->rs.link));
    uint32_t size = c->message.payload.size;
    if (outgoing->size <= limit)
        return false;
    c->blocks = ace_blockwise_fit(c->blocks, c->whole, limit);
    return call_cut_block(c) && c->message.payload.size < size;
}

static bool keys_for_rs(caller *c, dtls_keys *keys)
{
    ace_handshake due = ace_session_handshake(&c->session, c->config.core, &c->work);
    if (due.identity.size > 0)
        *keys = (dtls_keys){.identity = due.identity, .psk = due.key.key};
    else
        *keys = (dtls_keys){.own = &c->config.own_key,
                            .peer = public_key_from_pop(due.key),
                            .anchors = due.key.type == ACE_KEY_NONE ? due.anchors : (ace_bytes){0},
                            .name = c->config.core.server};
    return core_ok(c, "cannot make the handshake", due.status);
}

/* Has a link, and for a coaps:// peer a session with the keys that are due. */
static udp_outcome reach(caller *c, peer *to)
{
    dtls_keys keys = c->config.as_keys;
    if (to->uri->secure && to == &c->rs && !keys_for_rs(c, &keys))
        return UDP_UNUSABLE;
    bool needs_handshake = to->uri->secure && !peer_has_session(to, &keys);
    if (needs_handshake)
        peer_disconnect(to);
    if (!peer_connect(to, c->timing, c->why))
        return UDP_SILENCE;
    udp_client_set_deadline(to->link, exchange_deadline_ms(c));
    udp_client_channel(to->link)->stall_limit_ms = stall_limit_ms(c, to);
    if (needs_handshake && to == &c->rs)
        c->has_new_context = c->result->has_new_session = true;
    return needs_handshake ? peer_secure(to, &keys, c->request->trace, c->why) : UDP_RESPONSE;
}

static peer *peer_for(caller *c, const ace_outgoing *outgoing)
{
    if (outgoing->step == ACE_STEP_TOKEN)
        return &c->as;
    return c->uri.secure && !outgoing->dtls ? &c->plain_rs : &c->rs;
}

static void await_clock(const caller *c, const ace_outgoing *outgoing)
{
    if (outgoing->dtls)
        return;
    if (outgoing->step == ACE_STEP_TOKEN)
        counter_await(c->as_context.sequence - 1, 0);
    else if (outgoing->step >= ACE_STEP_REQUEST)
        counter_await(ace_session_sequence(&c->session) - 1, c->record.origin);
}

static int exchange(caller *c)
{
    static const uint8_t BLANK_TOKEN[ACE_TOKEN_SIZE]; /* the link fills it in */
    c->message.token = BYTES_OF(BLANK_TOKEN);
    ace_outgoing outgoing =
        ace_session_send(&c->session, &c->as_context, c->config.core, unix_seconds(), c->message,
                         &c->work, BUFFER_OF(c->datagram));
    if (!core_ok(c, "cannot make the request", outgoing.status))
        return EXIT_REFUSED;
    if (c->confirms && outgoing.step != ACE_STEP_REQUEST)
        return go_without_answer(c, EXIT_REFUSED);
    /* No sequence number leaves before the next one is on disk (RFC 8613 Appendix B.1.1). */
    if (!call_persist(c))
        return EXIT_USAGE;
    await_clock(c, &outgoing);
    peer *to = peer_for(c, &outgoing);
    udp_outcome reached = reach(c, to);
    if (reached != UDP_RESPONSE)
        return go_without_peer(c, to, reached);
    if (shrinks_to_fit(c, &outgoing))
        return GO_ON;
    trace_request(c->request->trace, &outgoing, ACE_PROFILE_OF(c->uri.secure), to->name.text);
    send_step(c, to, &outgoing);
    return await(c, to, outgoing.step);
}

static int converse(caller *c)
{
    int code = call_begin_block(c);
    while (code == GO_ON)
        code = exchange(c);
    /* A refusal can make the session drop a token that is no good. */
    return code == EXIT_REFUSED && !call_persist(c) ? EXIT_USAGE : code;
}

static bool prepare(caller *c, int64_t observe, call_result *result)
{
    memset(result, 0, sizeof *result);
    c->result = result;
    c->observe = observe;
    c->pauses = c->stalls = 0;
    c->timing = (udp_timing){monotonic_ms() + c->request->timeout_ms, c->request->ack_timeout_ms};
    return call_build_request(c);
}

static int carry_out(caller *c)
{
    if (!peer_resolve(&c->rs, c->why))
        return EXIT_NO_ANSWER;
    /* Another process may have used the session since the last request, so it is read anew. */
    int code = call_restore(c) ? converse(c) : EXIT_USAGE;
    client_state_close(c->state);
    c->state = NULL;
    claim_release(&c->as_key);
    /* An idle DTLS session may be forgotten without a word. */
    if (c->as.uri->secure)
        peer_disconnect(&c->as);
    return code;
}

int caller_perform(caller *c, int64_t observe, call_result *result)
{
    /* An RS that has restarted would be silent in the old session. */
    if (c->uri.secure && observe == OBSERVE_REGISTER)
        peer_disconnect(&c->rs);
    return prepare(c, observe, result) ? carry_out(c) : EXIT_USAGE;
}

int caller_confirm(caller *c, call_result *result)
{
    c->confirms = true;
    int code = caller_perform(c, OBSERVE_REGISTER, result);
    c->confirms = false;
    return code;
}

void caller_observe(caller *c, udp_observer observer, ace_observation *observation)
{
    c->observer = observer;
    c->observation = observation;
}

channel_news caller_listen(caller *c, int wait_ms, int stop)
{
    udp_client_observe(c->rs.link, c->observer);
    return udp_client_listen(c->rs.link, wait_ms, stop);
}

int caller_complete(caller *c, ace_message notification, call_result *result)
{
    if (!prepare(c, OBSERVE_ABSENT, result))
        return EXIT_USAGE;
    int code = call_take_block(c, notification);
    return code == GO_ON ? carry_out(c) : code;
}

int caller_open(caller **opened, const char *config_path, const call_request *request, problem *why)
{
    caller *c = *opened = allocate(1, sizeof *c);
    c->request = request;
    c->why = why;
    c->rs.uri = &c->uri;
    c->plain_rs.uri = &c->plain_uri;
    c->as.uri = &c->config.as_uri;
    c->as.traffic = &c->with_as;
    c->rs.traffic = c->plain_rs.traffic = &c->with_rs;
    bool ready = client_config_load(&c->config, config_path, why) &&
                 peer_parse_uri(request->uri, &c->uri, why) && choose_profile(c);
    choose_names(c);
    return ready ? EXIT_DONE : EXIT_USAGE;
}

static void hang_up(caller *c)
{
    peer_disconnect(&c->rs);
    peer_disconnect(&c->plain_rs);
    peer_disconnect(&c->as);
}

void caller_close(caller *c)
{
    hang_up(c);
    client_config_close(&c->config);
    release_secret(c, sizeof *c);
}

const ace_session *caller_session(const caller *c)
{
    return &c->session;
}

bool caller_uses_dtls(const caller *c)
{
    return c->uri.secure;
}

int call(const char *config_path, const call_request *request, call_result *result, problem *why)
{
    memset(result, 0, sizeof *result);
    caller *c;
    int code = caller_open(&c, config_path, request, why);
    if (code == EXIT_DONE)
        code = caller_perform(c, OBSERVE_ABSENT, result);
    hang_up(c);
    result->with_as = c->with_as;
    result->with_rs = c->with_rs;
    caller_close(c);
    return code;
}

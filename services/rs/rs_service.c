#include "rs_service.h"

#include <acecore/rs_server.h>
#include <stdlib.h>
#include <string.h>

#include "adapters/host/clock.h"
#include "adapters/host/pen.h"
#include "as_contact.h"
#include "envelope.h"
#include "resource_blocks.h"
#include "rs_gate.h"
#include "services/common/output.h"
#include "services/transport/tables.h"

/* A sleep notices neither a suspension nor a change of the date, so a long one is cut up. */
enum { LONGEST_SLEEP_S = 60 };

enum { WARN_EVERY_MS = 60000, POSTERS = 64 };

/* Turns an ACE_DO_SERVE event into one to send, and gives the response's code. */
static uint32_t carry_out(rs_state *rs, int64_t now, const udp_request *request, ace_event *event,
                          ace_buffer out)
{
    uint8_t options[RESOURCE_OPTIONS_SIZE];
    resource *target = rs_config_resource(rs->config, event->path);
    ace_message response = {.code = ace_status_code(ACE_NOT_FOUND)};
    if (target) {
        response = resource_serve_block(rs->transfers, monotonic_ms(), target, event,
                                        request->block_size, BUFFER_OF(options));
        response = publisher_enrol(&rs->news, request, event, target, response);
    }
    ace_result written = ace_rs_respond(&rs->server, now, *event, response, out);
    event->action = ACE_DO_SEND;
    event->status = written.status;
    event->size = written.status == ACE_OK ? written.size : 0;
    return response.code;
}

static ace_event receive(rs_state *rs, int64_t now, const udp_request *request, staged in,
                         ace_buffer out)
{
    if (request->session.id == 0)
        return ace_rs_receive_blocks(&rs->server, now, request->fresh_id, in.datagram, in.work,
                                     out);
    return ace_rs_receive_dtls(&rs->server, now, request->fresh_id,
                               rs_channel_of(request->session.pass), in.datagram, in.work, out);
}

static deferred_posts *posts_of(const rs_state *rs)
{
    return rs->contact ? rs->contact->posts : NULL;
}

static staged stage(rs_state *rs, const udp_request *request)
{
    deferred_posts *posts = posts_of(rs);
    return posts ? posts_stage(posts, request) : (staged){request->datagram, &rs->work};
}

typedef struct {
    rs_state *rs;
    envelope cover;
} opened_request;

static ace_event answer_plaintext(void *state, const udp_request *plain, ace_buffer out)
{
    const opened_request *opened = state;
    const envelope *cover = &opened->cover;
    rs_state *rs = opened->rs;
    int64_t now = rs_time_ms(rs) / 1000;
    staged in = stage(rs, plain);
    ace_event event =
        cover->is_upload
            ? ace_rs_receive_upload(&rs->server, now, plain->fresh_id, in.datagram, in.work, out)
            : ace_rs_receive_whole(&rs->server, now, cover->block, in.datagram, in.work, out);
    if (posts_of(rs) && event.action == ACE_DO_INTROSPECT)
        return posts_defer(posts_of(rs), plain, event, cover, out);
    problem detail;
    problem_set(&detail, "%s", cover->is_upload ? UPLOADED : "");
    if (event.action == ACE_DO_PERSIST)
        event = ace_rs_resume(&rs->server, now, event, rs_store_mark(rs, event.mark, &detail),
                              in.work, out);
    event.secured = true;
    observers_stir(rs->news.observers);
    log_request(&rs->log, plain, &event, detail.text);
    return event;
}

static ace_event answer_in_envelope(rs_state *rs, const udp_request *request, envelope cover,
                                    ace_message plain, ace_buffer out)
{
    uint8_t room[UDP_MAX_SEND];
    opened_request opened = {rs, cover};
    udp_service inner = {.state = &opened, .answer = answer_plaintext};
    if (cover.is_upload) /* if its response is lost, the client posts the token itself */
        udp_server_pin(rs->transport);
    ace_event event = udp_server_answer_inner(rs->transport, &inner, request,
                                              cover.is_upload ? UINT64_MAX : cover.block.serial + 1,
                                              plain, BUFFER_OF(room));
    ace_message response = ace_coap_read((ace_bytes){room, event.size}).message;
    if (event.action == ACE_DO_SEND && response.code != 0)
        return envelope_seal(rs, &cover, request, event, response, out);
    memcpy(out.data, room, event.size); /* at most an empty ACK */
    return event;
}

/* A protected request that is from no client may be from the AS. If not, `event` stands. */
static ace_event answer_if_upload(rs_state *rs, const udp_request *request, ace_event event,
                                  ace_buffer out)
{
    uint8_t clear[ACE_MAX_MESSAGE];
    problem detail = {""};
    ace_verified inner = context_verify_request(
        &rs->with_as, ace_coap_read(request->datagram).message, BUFFER_OF(clear), &detail);
    if (inner.status == ACE_OK)
        return answer_in_envelope(rs, request,
                                  (envelope){.is_upload = true, .binding = inner.binding},
                                  inner.message, out);
    if (inner.status != ACE_NO_CONTEXT)
        event = refuse_unprotected(request, inner.status, out);
    log_request(&rs->log, request, &event, detail.text);
    return event;
}

static bool has_path(ace_message request, const char *path)
{
    ace_bytes segments = text_bytes(path);
    ace_option at = ace_option_next(request.options, (ace_option){0});
    for (; at.found; at = ace_option_next(request.options, at))
        if (at.number == ACE_OPTION_URI_PATH &&
            (at.value.size == 0 || !same_bytes(at.value, next_word(&segments))))
            return false;
    return next_word(&segments).size == 0;
}

/* The core wants whole messages for its own two resources. */
static bool takes_blocks(ace_message request)
{
    return !has_path(request, "authz-info") && !has_path(request, ".well-known core");
}

static bool exceeds_share(rs_state *rs, const udp_request *request)
{
    uint32_t rate = rs->config->core.token_rate;
    ace_parsed parsed = ace_coap_read(request->datagram);
    return rate > 0 && request->session.id == 0 && parsed.message.code == ACE_POST &&
           udp_is_request(parsed) &&
           !ace_option_find(parsed.message.options, ACE_OPTION_OSCORE).found &&
           has_path(parsed.message, "authz-info") &&
           !ace_share_admits(rs->posters, rs_time_ms(rs), udp_peer_of(request), rate);
}

static ace_event turn_away(rs_state *rs, const udp_request *request, ace_buffer out)
{
    ace_event event = udp_refuse_for_now(request, out);
    event.request.code = ACE_POST;
    event.path = text_bytes("/authz-info");
    log_request(&rs->log, request, &event, "");
    return event;
}

static ace_event answer(void *state, const udp_request *request, ace_buffer out)
{
    rs_state *rs = state;
    observers_hear(rs->news.observers, request);
    if (exceeds_share(rs, request))
        return turn_away(rs, request, out);
    int64_t now = rs_time_ms(rs) / 1000;
    staged in = stage(rs, request);
    ace_event event = receive(rs, now, request, in, out);
    if (posts_of(rs) && event.action == ACE_DO_INTROSPECT)
        return posts_defer(posts_of(rs), request, event, NULL, out);
    if (event.status == ACE_NO_CONTEXT && rs->config->core.workflow)
        return answer_if_upload(rs, request, event, out);
    if (event.action == ACE_DO_GATHER)
        return answer_in_envelope(rs, request, (envelope){.block = event}, event.request, out);
    if (event.request.code != ACE_GET && (event.status == ACE_OK || event.action == ACE_DO_PERSIST))
        observers_stir(rs->news.observers);
    problem detail;
    pen details = PEN_ON(detail.text);
    if (event.action == ACE_DO_PERSIST)
        event = ace_rs_resume(&rs->server, now, event, rs_store_mark(rs, event.mark, &detail),
                              in.work, out);
    else if (event.action == ACE_DO_SERVE)
        pen_text(&details, describe_code(carry_out(rs, now, request, &event, out)).text);
    log_request(&rs->log, request, &event, detail.text);
    return event;
}

/* The core's deadline, on the monotonic clock. */
static int64_t next_sweep_ms(const rs_state *rs)
{
    int64_t deadline = ace_rs_deadline(&rs->server.rs), now_ms = rs_time_ms(rs);
    if (deadline == INT64_MAX)
        return INT64_MAX;
    int64_t latest = now_ms / 1000 + LONGEST_SLEEP_S;
    return monotonic_ms() + (deadline < latest ? deadline : latest) * 1000 - now_ms;
}

static void warn_of_milliseconds(rs_state *rs)
{
    uint64_t count = ace_rs_far_off_tokens(&rs->server.rs);
    if (count == rs->far_off_tokens || monotonic_ms() < rs->may_warn_at_ms)
        return;
    rs->far_off_tokens = count;
    rs->may_warn_at_ms = monotonic_ms() + WARN_EVERY_MS;
    log_line(
        "rs: warning: a token's exp or nbf is thousands of years away, and looks like "
        "milliseconds; set `time_unit = ms` for its key, or `max_lifetime` to refuse such tokens");
}

static int64_t attend(void *state)
{
    rs_state *rs = state;
    int64_t as_ms = rs->contact ? as_contact_attend(rs->contact) : INT64_MAX;
    int64_t now = rs_time_ms(rs) / 1000;
    if (now >= ace_rs_deadline(&rs->server.rs))
        ace_rs_sweep(&rs->server, now);
    warn_of_milliseconds(rs);
    if (now != rs->news.now) /* a token may have expired */
        observers_stir(rs->news.observers);
    rs->news.now = now;
    int64_t resend_ms = observers_attend(rs->news.observers, monotonic_ms());
    return earlier(as_ms, earlier(resend_ms, next_sweep_ms(rs)));
}

static bool serve_in_contact(rs_state *rs, udp_server *server, udp_service service, problem *why)
{
    if (rs_config_needs_as(rs->config)) {
        rs->contact = as_contact_open(rs, server, why);
        if (!rs->contact)
            return false;
        service.own_socket = as_link_socket(rs->contact->link);
    }
    bool served = announce_and_serve(server, service, rs->out, why);
    as_contact_close(rs->contact);
    return served;
}

static bool listen_and_serve(rs_state *rs, problem *why)
{
    udp_server *server = udp_server_open(rs->config->listen, why);
    if (!server)
        return false;
    rs->transport = server;
    rs->transfers = transfers_new(INNER_TRANSFERS, MAX_VALUE);
    rs->posters = table_new(POSTERS, 0);
    rs->news.server = &rs->server;
    publisher_start(&rs->news, server, rs->config->max_observers);
    udp_service service = {.state = rs,
                           .answer = answer,
                           .attend = attend,
                           .block_size = rs->config->block_size,
                           .has_inner_blocks = true,
                           .takes_blocks = takes_blocks};
    if (rs->config->has_dtls)
        service.gate = rs_gate(rs);
    bool served = serve_in_contact(rs, server, service, why);
    observers_free(rs->news.observers);
    transfers_free(rs->transfers);
    free(rs->posters.places);
    udp_server_close(server);
    return served;
}

static bool serve_from_mark(rs_state *rs, const char *path, uint64_t mark, problem *why)
{
    uint32_t capacity = rs->config->core.max_clients + PENDING_SLOTS;
    ace_rs_slot *slots = allocate(capacity, sizeof *slots);
    rs->server.contexts = allocate(capacity, sizeof(ace_oscore));
    if (rs->config->has_dtls)
        rs->server.keys = allocate(capacity, sizeof(ace_dtls_key));
    ace_status status = ace_rs_init(&rs->server.rs, &rs->config->core, mark, slots, capacity);
    if (status == ACE_OK && rs->config->has_revocation)
        rs->revoked = revoked_room_load(&rs->server.rs, &rs->config->core, rs->marks);
    bool served = status == ACE_OK ? listen_and_serve(rs, why)
                                   : FAIL(why, "%s: %s", path, ace_status_sentence(status));
    release_secret(rs->server.contexts, capacity * sizeof(ace_oscore));
    release_secret(rs->server.keys, capacity * sizeof(ace_dtls_key));
    free(slots);
    revoked_room_free(rs->revoked);
    return served;
}

static bool restore_context(rs_state *rs, problem *why)
{
    rs->with_as.ignores_clock = rs->config->ignores_clock;
    return !rs_config_shares_context(rs->config) ||
           context_restore(&rs->with_as, rs->config->as_keying, rs->marks, why);
}

static void warn_of_aif_reach(const rs_config *config)
{
    if (config->beyond_aif_count > 0)
        log_line("rs: AIF scopes reach %u resources, so not the %zu from %s on; "
                 "give `aif = false` to those that need none",
                 ACE_MAX_SCOPES / ACE_DELETE, config->beyond_aif_count, config->first_beyond_aif);
}

bool rs_serve(const char *path, FILE *out, problem *why)
{
    rs_state rs = {.config = rs_config_load(path, why), .log.role = "rs", .out = out};
    if (!rs.config)
        return false;
    warn_of_aif_reach(rs.config);
    uint64_t mark = 0;
    if (rs.config->has_state)
        rs.marks = mark_file_open(rs.config->state.text, &mark, why);
    bool served = (rs.marks || !rs.config->has_state) && restore_context(&rs, why) &&
                  serve_from_mark(&rs, path, mark, why);
    ace_oscore_discard(&rs.with_as.oscore);
    mark_file_close(rs.marks);
    rs_config_free(rs.config);
    return served;
}

#include "rs_service.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "adapters/host/bytes.h"
#include "adapters/host/clock.h"
#include "rs_endpoint.h"
#include "rs_gate.h"
#include "rs_tasks.h"
#include "services/common/output.h"

/* A sleep notices neither a suspension nor a change of the date, so a long one is cut up. */
enum { LONGEST_SLEEP_S = 60 };

enum { WARN_EVERY_MS = 60000, READS_PER_TURN = 64 };

static void take(void *state, const udp_request *request)
{
    rs_state *rs = state;
    ace_time now = rs_now(rs);
    ace_endpoint_receive_from(&rs->endpoint, now, request->origin,
                              rs_channel_of(request->session.pass), request->datagram);
    rs_run_tasks(rs, now);
}

static void read_from_as(rs_state *rs)
{
    uint8_t room[UDP_MAX_RECEIVE];
    ace_bytes datagram;
    for (int i = 0;
         i < READS_PER_TURN && rs->to_as.socket >= 0 &&
         connection_receive(&rs->to_as, 0, -1, BUFFER_OF(room), &datagram) == CONNECTION_READY;
         i++) {
        ace_time now = rs_now(rs);
        ace_endpoint_receive(&rs->endpoint, now, rs->endpoint.as.peer, datagram);
        rs_run_tasks(rs, now);
    }
}

/* When the next token ends, on the monotonic clock. The endpoint knows that only to a second. */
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
    read_from_as(rs);
    rs_run_tasks(rs, rs_now(rs));
    warn_of_milliseconds(rs);
    int64_t due_ms = ace_endpoint_deadline(&rs->endpoint);
    return earlier(due_ms == ACE_NEVER ? due_ms : monotonic_ms() + (due_ms - uptime_ms()),
                   next_sweep_ms(rs));
}

/* The RS may start before its network, so only a socket is needed now. */
static bool connect_to_as(rs_state *rs, problem *why)
{
    address_list addresses;
    return !rs_config_needs_as(rs->config) ||
           (address_resolve_all(&rs->config->as_uri, &addresses, why) &&
            (connection_open(&rs->to_as, &addresses) || rs->to_as.socket >= 0 ||
             FAIL(why, "no socket for the AS: %s", strerror(errno))));
}

static bool listen_and_serve(rs_state *rs, uint64_t mark, problem *why)
{
    rs->transport = udp_server_open(rs->config->listen, why);
    if (!rs->transport)
        return false;
    udp_service service = {.state = rs,
                           .responder = &rs->endpoint.responder,
                           .take = take,
                           .attend = attend,
                           .own_socket = &rs->to_as.socket};
    if (rs->config->has_dtls)
        service.gate = rs_gate(rs);
    rs->to_as.socket = -1;
    bool served = rs_endpoint_open(rs, mark, why) && connect_to_as(rs, why) &&
                  announce_and_serve(rs->transport, service, rs->out, why);
    connection_close(&rs->to_as);
    rs_endpoint_close(rs);
    udp_server_close(rs->transport);
    return served;
}

static bool serve_from_mark(rs_state *rs, const char *path, uint64_t mark, problem *why)
{
    uint32_t capacity = rs->config->core.max_clients + PENDING_SLOTS;
    ace_rs_slot *slots = allocate(capacity, sizeof *slots);
    rs->server.contexts = allocate(capacity, sizeof(ace_oscore));
    if (rs->config->has_dtls)
        rs->server.keys = allocate(capacity, sizeof(ace_dtls_key));
    ace_status status = ace_rs_init(&rs->server.rs, &rs->config->core, 0, slots, capacity);
    ace_rs_index *index = allocate(capacity, sizeof *index);
    if (status == ACE_OK && ACE_WITH_INDEX)
        status = ace_rs_use_index(&rs->server.rs, index);
    if (status == ACE_OK && rs->config->has_revocation)
        rs->list =
            (list_keeper){.room = revoked_room_load(&rs->server.rs, &rs->config->core, rs->marks),
                          .follower = &rs->follower,
                          .grace = rs->config->revocation_grace};
    bool served = status == ACE_OK ? listen_and_serve(rs, mark, why)
                                   : FAIL(why, "%s: %s", path, ace_status_sentence(status));
    release_secret(rs->server.contexts, capacity * sizeof(ace_oscore));
    release_secret(rs->server.keys, capacity * sizeof(ace_dtls_key));
    free(slots);
    free(index);
    revoked_room_free(rs->list.room);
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
                 ACE_MAX_PERMISSIONS / ACE_DELETE, config->beyond_aif_count,
                 config->first_beyond_aif);
}

static void warn_of_asterisks(const rs_config *config)
{
    for (size_t i = 0; i < config->resource_count; i++) {
        ace_bytes path = config->resources[i].path;
        if (memchr(path.data, '*', path.size))
            log_line("rs: warning: the * in %.*s stands only for itself; "
                     "`subtree = true` covers all below a path",
                     PRINTED(path));
    }
}

bool rs_serve(const char *path, FILE *out, problem *why)
{
    rs_state rs = {.config = rs_config_load(path, why), .log.role = "rs", .out = out};
    if (!rs.config)
        return false;
    warn_of_aif_reach(rs.config);
    warn_of_asterisks(rs.config);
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

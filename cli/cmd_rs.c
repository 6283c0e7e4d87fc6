#include <acecore/rs_server.h>
#include <stdlib.h>

#include "adapters/host/clock.h"
#include "command.h"
#include "output.h"
#include "rs_config.h"
#include "serve.h"

typedef struct {
    rs_config *config;
    ace_rs_server server;
    ace_rs_server_work work;
    request_log log;
} rs_state;

/* Turns an ACE_SERVE event into one to send, and gives the response's code. */
static uint32_t carry_out(rs_state *rs, int64_t now, ace_event *event, ace_buffer out)
{
    uint8_t options[RESOURCE_OPTIONS_SIZE];
    resource *target = rs_config_resource(rs->config, event->path);
    ace_message response = target ? resource_serve(target, event->request, BUFFER_OF(options))
                                  : (ace_message){.code = ace_status_code(ACE_NOT_FOUND)};
    ace_result written = ace_rs_respond(&rs->server, now, *event, response, out);
    event->action = ACE_SEND;
    event->status = written.status;
    event->size = written.status == ACE_OK ? written.size : 0;
    return response.code;
}

static ace_event answer(void *state, const udp_request *request, ace_buffer out)
{
    rs_state *rs = state;
    int64_t now = unix_seconds();
    ace_event event =
        ace_rs_receive(&rs->server, now, request->fresh_id, request->datagram, &rs->work, out);
    code_text detail = {""};
    if (event.action == ACE_SERVE)
        detail = describe_code(carry_out(rs, now, &event, out));
    log_request(&rs->log, request, &event, detail.text);
    return event;
}

static void sweep(void *state)
{
    rs_state *rs = state;
    ace_rs_sweep(&rs->server, unix_seconds());
}

static bool listen_and_serve(rs_state *rs, const char *listen, problem *why)
{
    udp_server *server = udp_server_open(listen, why);
    if (!server)
        return false;
    bool served = announce_and_serve(server, (udp_service){rs, answer, sweep}, why);
    udp_server_close(server);
    return served;
}

static int run(const arguments *args, problem *why)
{
    const char *path = option_text(args, "--config");
    rs_state rs = {.config = rs_config_load(path, why), .log.role = "rs"};
    if (!rs.config)
        return EXIT_USAGE;
    uint32_t capacity = rs.config->core.max_clients + PENDING_SLOTS;
    ace_rs_slot *slots = allocate(capacity, sizeof *slots);
    rs.server.contexts = allocate(capacity, sizeof(ace_oscore));
    ace_status status = ace_rs_init(&rs.server.rs, &rs.config->core, slots, capacity);
    bool served = status == ACE_OK ? listen_and_serve(&rs, rs.config->listen, why)
                                   : FAIL(why, "%s: %s", path, ace_status_sentence(status));
    release_secret(rs.server.contexts, capacity * sizeof(ace_oscore));
    free(slots);
    rs_config_free(rs.config);
    return served ? EXIT_DONE : EXIT_USAGE;
}

const command RS_COMMAND = {
    .name = "rs",
    .summary = "Run a resource server until SIGTERM or SIGINT.",
    .options =
        (const option[]){
            {"--config", "FILE", "the file that `as add-rs` wrote, with your resources",
             .flags = OPTION_REQUIRED},
            {0},
        },
    .run = run,
};

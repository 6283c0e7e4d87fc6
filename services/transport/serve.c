#include "serve.h"

#include "adapters/host/clock.h"
#include "adapters/host/pen.h"
#include "services/common/output.h"

enum { UNVERIFIED_LINES_PER_SECOND = 20 };

#define SUPPRESSED "further unverified requests in this second are not logged"

bool announce_and_serve(udp_server *server, udp_service service, FILE *out, problem *why)
{
    /* One write for a batch of requests, and not one for each. */
    static char log_buffer[1 << 18];
    fflush(stderr);
    setvbuf(stderr, log_buffer, _IOFBF, sizeof log_buffer);
    service.log = stderr;
    for (size_t i = 0; udp_server_address(server, i); i++)
        fprintf(out, "listening on %s\n", udp_server_uri(server, i).text);
    return udp_server_run(server, service, why);
}

bool may_log_unverified(request_log *log)
{
    int64_t second = monotonic_ms() / 1000;
    if (second != log->second)
        log->unverified_lines = 0;
    log->second = second;
    if (log->unverified_lines++ == UNVERIFIED_LINES_PER_SECOND)
        log_line(log->json ? "{\"what\":\"log\",\"role\":\"%s\",\"reason\":\"" SUPPRESSED "\"}"
                           : "%s: " SUPPRESSED,
                 log->role);
    return log->unverified_lines <= UNVERIFIED_LINES_PER_SECOND;
}

void log_request(request_log *log, const udp_request *request, const ace_event *event,
                 const char *detail)
{
    if (event->action == ACE_DO_NOTHING || (!event->secured && !may_log_unverified(log)))
        return;
    char text[MAX_LOG_LINE];
    pen line = PEN_ON(text);
    pen_text(&line, log->role);
    pen_text(&line, ": ");
    pen_text(&line, address_uri_as(request->peer, request->session.id != 0).text);
    pen_text(&line, event->secured ? " verified " : " unverified ");
    pen_text(&line, describe_code(event->request.code).text);
    pen_text(&line, " ");
    pen_bytes(&line, event->path.size > 0 ? event->path : text_bytes("-"));
    pen_text(&line, ": ");
    pen_text(&line, event->status == ACE_OK ? "ok" : ace_status_name(event->status));
    pen_text(&line, detail[0] ? " " : "");
    pen_text(&line, detail);
    log_bytes(pen_written(&line));
}

void log_handshake(request_log *log, const udp_address *peer, bool succeeded,
                   const char *description)
{
    if (succeeded || may_log_unverified(log))
        log_line("%s: %s handshake %s: %s", log->role, address_uri_as(peer, true).text,
                 succeeded ? "done" : "failed", description);
}

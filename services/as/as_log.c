#include "as_log.h"

#include <inttypes.h>

#include "adapters/host/bytes.h"
#include "adapters/host/clock.h"
#include "adapters/host/pen.h"
#include "services/common/as_json.h"
#include "services/common/output.h"

static void put_member(const char *name, ace_bytes value)
{
    if (value.size == 0)
        return;
    fprintf(stderr, ",\"%s\":", name);
    print_json_string(stderr, value);
}

static void begin_object(const char *what, const char *who, const char *peer)
{
    fprintf(stderr, "{\"time\":%" PRId64, unix_seconds());
    put_member("who", text_bytes(who));
    put_member("peer", text_bytes(peer));
    put_member("what", text_bytes(what));
}

static void end_object(ace_status status, const char *detail)
{
    put_member("verdict", text_bytes(status == ACE_OK ? "ok" : "refused"));
    put_member("reason", text_bytes(status == ACE_OK ? "" : ace_status_name(status)));
    put_member("detail", text_bytes(detail));
    fputs("}\n", stderr);
}

static problem in_brackets(const char *who, ace_status status, const char *detail)
{
    const char *joint = !who[0] || !detail[0] ? "" : status == ACE_NOT_STORED ? ": " : " ";
    problem both;
    pen out = PEN_ON(both.text);
    if (who[0] || detail[0]) {
        pen_text(&out, "(");
        pen_text(&out, who);
        pen_text(&out, joint);
        pen_text(&out, detail);
        pen_text(&out, ")");
    }
    return both;
}

void as_log_request(request_log *log, const udp_request *request, const ace_event *event,
                    const char *who, const char *detail)
{
    who = event->secured ? who : "";
    if (!log->json) {
        problem both = in_brackets(who, event->status, detail);
        log_request(log, request, event, both.text);
    } else if (event->action != ACE_DO_NOTHING && (event->secured || may_log_unverified(log))) {
        address_text peer = address_uri_as(request->peer, request->session.id != 0);
        code_text method = describe_code(event->request.code);
        begin_object("request", who, peer.text);
        put_member("method", text_bytes(method.text));
        put_member("path", event->path);
        end_object(event->status, detail);
    }
}

void as_log_handshake(request_log *log, const udp_address *peer, bool succeeded,
                      const char *description)
{
    if (!log->json) {
        log_handshake(log, peer, succeeded, description);
    } else if (succeeded || may_log_unverified(log)) {
        address_text name = address_uri_as(peer, true);
        begin_object("handshake", "", name.text);
        end_object(succeeded ? ACE_OK : ACE_INVALID_CLIENT, description);
    }
}

void as_log_event(const request_log *log, const char *what, const char *who, ace_status status,
                  const char *detail)
{
    if (log->json) {
        begin_object(what, who, "");
        end_object(status, detail);
        return;
    }
    problem both = in_brackets(who, status, detail);
    log_line("%s: %s: %s%s%s", log->role, what, status == ACE_OK ? "ok" : ace_status_name(status),
             both.text[0] ? " " : "", both.text);
}

#include "rs_tasks.h"

#include "adapters/host/bytes.h"
#include "adapters/host/pen.h"
#include "services/common/error_text.h"
#include "services/common/output.h"
#include "services/transport/ways.h"

static void log_task(rs_state *rs, const ace_task *task, const char *detail)
{
    udp_address address = address_of(task->peer);
    udp_request request = {.peer = &address, .session.id = task->peer.session};
    log_request(&rs->log, &request, &task->event, detail);
}

/* How the request came, and what the AS said of its token. */
static void log_own_answer(rs_state *rs, const ace_task *task)
{
    problem detail;
    pen details = PEN_ON(detail.text);
    pen_text(&details, task->is_upload ? "(uploaded)" : "");
    if (task->hearing != ACE_AS_UNASKED) {
        pen_text(&details, task->is_upload ? " (AS: " : "(AS: ");
        pen_text(&details, task->answer.code ? describe_response(task->answer).text : "no answer");
        pen_text(&details, ")");
    }
    log_task(rs, task, detail.text);
}

static void log_ended_observation(ace_bytes path, ace_status status)
{
    log_line("rs: an observation of %.*s ends: %s", PRINTED(path), ace_status_name(status));
}

static void log_recheck(const ace_task *task)
{
    if (task->answer.code >= ACE_CODE(4, 0))
        log_line("rs: the AS refuses a recheck: %s", describe_response(task->answer).text);
    if (task->event.status != ACE_OK)
        log_line("rs: a recheck ends a token: %s", ace_status_name(task->event.status));
}

static void take_report(rs_state *rs, const ace_task *task)
{
    if (task->reason == ACE_NEWS_REQUEST)
        log_own_answer(rs, task);
    else if (task->reason == ACE_NEWS_BLOCK)
        log_task(rs, task, describe_code(task->code).text);
    else if (task->reason == ACE_NEWS_CROWDED)
        log_task(rs, task, "(too many wait for the AS)");
    else if (task->reason == ACE_NEWS_OBSERVATION)
        log_ended_observation(task->event.path, task->event.status);
    else if (task->reason == ACE_NEWS_RECHECK)
        log_recheck(task);
    else if (task->reason == ACE_NEWS_LIST)
        keeper_take(&rs->list, task->follow);
    else if (task->hearing == ACE_AS_ANSWERED)
        keeper_hear(&rs->list, task->answer);
}

static void store(rs_state *rs, const ace_task *task)
{
    problem why;
    bool is_written = rs_store(rs, task, &why);
    ace_task report = ace_endpoint_stored(&rs->endpoint, *task, is_written);
    report.hearing = task->hearing;
    report.answer = task->answer;
    if (is_written && report.reason == ACE_NEWS_REQUEST)
        log_own_answer(rs, &report);
    else if (report.reason == ACE_NEWS_REQUEST)
        log_task(rs, &report, why.text);
    else if (!is_written)
        log_line("rs: cannot %s the AS: %s", task->reason == ACE_FOR_QUESTION ? "ask" : "answer",
                 why.text);
}

/* An observer's Accept option was for its first response, whose format the endpoint keeps. */
static void serve(rs_state *rs, ace_task *task)
{
    uint8_t options[RESOURCE_OPTIONS_SIZE];
    ace_answer answer = {.code = ace_status_code(ACE_NOT_FOUND)};
    resource *target = rs_config_resource(rs->config, task->event.path);
    if (target) {
        uint64_t version = target->version;
        ace_message response = resource_serve(
            target, task->is_notification ? (ace_message){.code = ACE_GET} : task->event.request,
            BUFFER_OF(options));
        answer = (ace_answer){response.code, response.options, response.payload, version, 0};
        if (target->version != version && target->is_subtree)
            ace_endpoint_subtree_changed(&rs->endpoint, target->path);
        else if (target->version != version)
            ace_endpoint_changed(&rs->endpoint, target->path);
    }
    ace_answered answered = ace_endpoint_answer(&rs->endpoint, *task, answer);
    task->event.status = answered.status;
    if (!task->is_notification)
        log_task(rs, task, describe_code(answered.code).text);
    else if (answered.status != ACE_OK)
        log_ended_observation(task->event.path, answered.status);
}

static void send_datagram(rs_state *rs, const ace_task *task)
{
    context_await_clock(&rs->with_as);
    if (task->peer.port != rs->endpoint.as.peer.port) {
        udp_server_send(rs->transport, task->peer, task->bytes);
        return;
    }
    if (task->is_repeat)
        connection_reroute(&rs->to_as);
    connection_send(&rs->to_as, task->bytes);
}

/* After a request is given up, the next may try the AS's other addresses. */
static void note_hearing(rs_state *rs, uint32_t hearing)
{
    if (hearing == ACE_AS_SILENT)
        rs->to_as.was_answered = false;
    else if (hearing == ACE_AS_NOT_UNDERSTOOD)
        log_line("rs: the AS's answer has an unknown critical option");
}

void rs_run_tasks(rs_state *rs, ace_time now)
{
    for (;;) {
        ace_task task = ace_endpoint_next(&rs->endpoint, now);
        note_hearing(rs, task.hearing);
        if (task.kind == ACE_IDLE)
            return;
        if (task.kind == ACE_SEND)
            send_datagram(rs, &task);
        else if (task.kind == ACE_SERVE)
            serve(rs, &task);
        else if (task.kind == ACE_STORE)
            store(rs, &task);
        else
            take_report(rs, &task);
    }
}

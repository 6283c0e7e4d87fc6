#include "endpoint/rs_task.h"

int64_t ace_now_ms(const ace_endpoint *e)
{
    return ace_time_of(e->state->now_ms);
}

int64_t ace_now_seconds(const ace_endpoint *e)
{
    return ace_time_of(e->state->now_seconds);
}

ace_task ace_plain_task(uint32_t kind)
{
    return (ace_task){.kind = kind};
}

ace_task ace_send_task(ace_peer to, ace_bytes datagram, bool is_repeat)
{
    return (ace_task){.kind = datagram.size > 0 ? ACE_SEND : ACE_REPORT,
                      .peer = to,
                      .bytes = datagram,
                      .is_repeat = is_repeat};
}

ace_task ace_request_task(const ace_endpoint *e, uint32_t kind, uint32_t reason, ace_event event)
{
    return (ace_task){.kind = kind,
                      .peer = e->responder.state->current.peer,
                      .event = event,
                      .is_upload = e->state->cover.uploaded,
                      .reason = reason};
}

bool ace_is_covered(const ace_endpoint *e)
{
    return e->state->cover.secured || e->state->cover.uploaded;
}

ace_task ace_request_report(const ace_endpoint *e, uint32_t news, ace_event event)
{
    event.secured = event.secured || ace_is_covered(e);
    return ace_request_task(e, ACE_REPORT, news, event);
}

ace_sender_key ace_key_of(ace_event event)
{
    ace_sender_key key = {event.slot, event.serial,   event.binding, event.secured,
                          event.dtls, event.uploaded, event.in_clear};
    return key;
}

ace_event ace_event_under(ace_sender_key key, uint32_t action, uint16_t id, ace_message request)
{
    return (ace_event){.action = action,
                       .secured = key.secured,
                       .dtls = key.dtls,
                       .request = request,
                       .slot = ace_stored_number(key.slot),
                       .uploaded = key.uploaded,
                       .reply_id = id,
                       .serial = key.serial,
                       .binding = key.binding,
                       .in_clear = key.in_clear};
}

void ace_note_draft(const ace_endpoint *e, uint32_t size, uint32_t method, bool is_verified,
                    bool has_effect)
{
    ace_endpoint_state *state = e->state;
    state->is_verified = is_verified || ace_is_covered(e);
    state->has_effect = has_effect;
    state->method = method;
    state->size = size;
    state->phase = ACE_DRAFTED;
}

ace_task ace_refuse_request(const ace_endpoint *e, uint32_t news, ace_event event,
                            ace_status status, int32_t max_age)
{
    uint32_t size = ace_responder_refusal(&e->responder, status, max_age,
                                          ace_part_buffer(&e->responder.pool, &e->draft));
    ace_note_draft(e, size, event.request.code, false, false);
    event.action = ACE_DO_SEND;
    event.status = status;
    return ace_request_report(e, news, event);
}

void ace_review_within(const ace_endpoint *e, uint32_t span_ms)
{
    if (e->responder.state->extent > 0)
        e->state->review_due =
            ace_sooner(e->state->review_due, ace_after(e->state->now_ms, span_ms));
}

void ace_endpoint_sweep(const ace_endpoint *e)
{
    ace_review_within(e, 0);
    ace_rs_sweep(e->server, ace_now_seconds(e));
}

/* The endpoint's tasks, in the order of their urgency. */
#include "endpoint/rs_cover.h"
#include "endpoint/rs_follow.h"
#include "endpoint/rs_judge.h"
#include "endpoint/rs_observers.h"
#include "endpoint/rs_posts.h"
#include "endpoint/rs_rechecks.h"
#include "endpoint/rs_record.h"

/*@ requires ValidEndpoint(e) && ReadableMessage(outcome.response);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && Chore(\result);
*/
static ace_task route_outcome(const ace_endpoint *e, ace_link_outcome outcome)
{
    uint32_t first_post = ace_first_post_request(e);
    ace_bytes answer = ace_introspection_answer(outcome.response);
    if (outcome.number != ACE_NOWHERE && outcome.number >= first_post)
        return outcome.number - first_post < e->as.posts.count
                   ? ace_settle_post(e, outcome.subject, answer)
                   : ace_settle_recheck(e, outcome.subject, answer);
    if (outcome.number != ACE_NOWHERE || outcome.hearing == ACE_AS_ANSWERED)
        ace_tell_follower(e, outcome.number, outcome.response);
    return ace_plain_task(ACE_REPORT);
}

/*@ requires ValidEndpoint(e) && ReadableMessage(outcome.response);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && Chore(\result);
*/
static ace_task take_outcome(const ace_endpoint *e, ace_link_outcome outcome)
{
    ace_task task = route_outcome(e, outcome);
    task.hearing = outcome.hearing;
    task.answer = outcome.response;
    return task;
}

/*@ requires ValidEndpoint(e);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && Chore(\result);
*/
static ACE_APART ace_task hear_as(const ace_endpoint *e)
{
    ace_parsed parsed =
        ace_coap_read(ace_part_bytes(&e->responder.pool, &e->request, e->state->size));
    e->state->phase = ACE_READY;
    return parsed.status == ACE_OK ? take_outcome(e, ace_link_receive(e, parsed.message))
                                   : ace_plain_task(ACE_REPORT);
}

/*@ requires ValidEndpoint(e);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && Chore(\result);
*/
static ACE_APART ace_task tend_link(const ace_endpoint *e)
{
    ace_message none = {0};
    ace_link_turn turn = ace_link_next(e);
    if (turn.must_reserve)
        return ace_reserve_task(e, ACE_FOR_QUESTION);
    if (turn.silent != ACE_NOWHERE)
        return take_outcome(e, ace_link_conclude(e, turn.silent, ACE_AS_SILENT, none));
    return ace_send_task(e->as.peer, turn.datagram, turn.is_repeat);
}

/*@ requires ValidParts(e);
    assigns *e->state, OWN_BYTES(e);
*/
static void wipe_as_response(const ace_endpoint *e)
{
    if (e->state->holds_secret)
        ace_port_wipe(ace_part_buffer(&e->responder.pool, &e->as.clear));
    e->state->holds_secret = false;
}

/*@ requires ValidEndpoint(e);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && Readable(\result.bytes);
*/
static ace_turn tend_messaging(const ace_endpoint *e)
{
    wipe_as_response(e);
    if (ace_now_seconds(e) >= ace_rs_deadline(&e->server->rs))
        ace_endpoint_sweep(e);
    if (e->state->now_ms >= e->state->review_due)
        ace_review_observers(e);
    return ace_responder_next(&e->responder, ace_now_ms(e));
}

/*@ requires ValidEndpoint(e);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && ReadableTask(\result) && Authorised(\result, &e->server->rs, now);
*/
static ace_task tend_timers(const ace_endpoint *e, int64_t now)
{
    if (ace_with(ACE_PART_REVOCATION) && e->state->now_ms >= e->state->requests_due)
        return tend_link(e);
    if (ace_with(ACE_PART_REVOCATION) && e->state->now_ms >= e->state->rechecks_due)
        return ace_recheck_next(e);
    ace_turn turn = tend_messaging(e);
    if (turn.kind == ACE_SERVE)
        return ace_notification_task(e, now, turn.observer);
    return turn.kind == ACE_IDLE ? ace_plain_task(ACE_IDLE)
                                 : ace_send_task(turn.peer, turn.bytes, false);
}

/*@ requires ValidParts(e);
    assigns e->responder.state->out_size;
    ensures Chore(\result);
*/
static ace_task send_queued(const ace_endpoint *e)
{
    ace_turn turn = ace_responder_take(&e->responder);
    return ace_send_task(turn.peer, turn.bytes, false);
}

/* A response's hashes come before all else. */
ace_task ace_endpoint_next(const ace_endpoint *e, ace_time now)
{
    uint64_t phase = e->state->phase;
    if (phase == ACE_UNSTARTED)
        return ace_plain_task(ACE_IDLE);
    ace_note_time(e, now);
    if (e->responder.state->out_size > 0)
        return send_queued(e);
    if (ace_with(ACE_PART_REVOCATION) && e->state->now_ms >= e->state->follower_due)
        return ace_follow_list(e);
    if (phase == ACE_RECEIVED)
        return ace_judge_received(e, now.seconds);
    if (phase == ACE_DRAFTED)
        return ace_send_draft(e);
    if (phase == ACE_OPENED)
        return ace_judge_opened(e);
    if (ace_with(ACE_PART_REVOCATION) && phase == ACE_FROM_AS)
        return hear_as(e);
    e->state->phase = ACE_READY;
    return tend_timers(e, now.seconds);
}

/*@ requires ValidEndpoint(e);
    assigns *e->state, e->server->rs.counters;
*/
static void note_stored(const ace_endpoint *e, ace_record record)
{
    e->state->stored = record;
    e->state->has_new_hashes = false;
    ace_rs_mark_written(&e->server->rs, record.mark);
}

/*@ requires ValidEndpoint(e) && ReadableEvent(event);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && Chore(\result);
*/
static ace_task go_on_after_store(const ace_endpoint *e, uint32_t reason, ace_event event,
                                  bool written)
{
    if (ace_with(ACE_PART_CLOCKLESS) && reason == ACE_FOR_TOKEN)
        return ace_conclude_event(e, ace_rs_resume(e->server, ace_now_seconds(e), event, written,
                                                   e->work,
                                                   ace_part_buffer(&e->responder.pool, &e->draft)));
    if (!ace_with(ACE_PART_WORKFLOW) || reason != ACE_FOR_UPLOAD)
        return ace_plain_task(ACE_REPORT);
    if (!written)
        return ace_refuse_request(e, ACE_NEWS_REQUEST, event, ACE_NOT_STORED, 0);
    ace_open_upload(e, event);
    return ace_plain_task(ACE_REPORT);
}

ace_task ace_endpoint_stored(const ace_endpoint *e, ace_task task, bool written)
{
    if (task.kind != ACE_STORE || e->state->phase == ACE_UNSTARTED)
        return ace_plain_task(ACE_REPORT);
    if (written)
        note_stored(e, task.record);
    return go_on_after_store(e, task.reason, task.event, written);
}

/* It is exact if a second begins with each thousand of `ms`, and otherwise up to one late. */
/*@ requires ValidEndpoint(e);
    assigns \nothing;
*/
static ace_moment sweep_due(const ace_endpoint *e)
{
    int64_t deadline = ace_rs_deadline(&e->server->rs), now_ms = ace_now_ms(e);
    ace_moment due = ace_moment_of(deadline), now = e->state->now_seconds;
    if (due <= now)
        return ACE_AT_ONCE;
    if (deadline == INT64_MAX || due - now > UINT32_MAX)
        return ACE_NO_MOMENT;
    return ace_after(ace_moment_of(ace_whole_seconds(now_ms) * 1000), (due - now) * 1000);
}

int64_t ace_endpoint_deadline(const ace_endpoint *e)
{
    const ace_endpoint_state *state = e->state;
    if (state->phase == ACE_UNSTARTED)
        return ACE_NEVER;
    ace_moment due = ace_sooner(ace_moment_of(ace_responder_deadline(&e->responder)), sweep_due(e));
    due = ace_sooner(due, ace_sooner(state->review_due, state->follower_due));
    due = ace_sooner(due, ace_sooner(state->requests_due, state->rechecks_due));
    return state->phase != ACE_READY || due < state->now_ms ? ace_now_ms(e) : ace_time_of(due);
}

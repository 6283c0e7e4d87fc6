#include "endpoint/rs_serve.h"

#include "endpoint/rs_observers.h"
#include "oscore/serve.h"

/* A response that cannot be made or does not fit becomes a 5.00. */
/*@ requires ValidEndpoint(e) && ReadableEvent(event) && ReadableMessage(response.message);
    assigns *e->state, OWN_BYTES(e), TOKENS(e);
    ensures ValidEndpoint(e);
*/
static ace_answered draft_response(const ace_endpoint *e, ace_event event, ace_parsed response)
{
    ace_buffer room = ace_part_buffer(&e->responder.pool, &e->draft);
    int64_t now = ace_now_seconds(e);
    ace_message failure = {.code = ace_status_code(ACE_NO_ROOM)};
    ace_result written = {ACE_NO_ROOM, 0};
    if (response.status == ACE_OK)
        written = ace_rs_respond(e->server, now, event, response.message, room);
    ace_answered answered = {written.status, response.message.code};
    if (written.status == ACE_NO_ROOM) {
        written = ace_rs_respond(e->server, now, event, failure, room);
        answered.code = failure.code;
    }
    ace_note_draft(e, written.status == ACE_OK ? written.size : 0, event.request.code, true, true);
    return answered;
}

/*@ requires ValidParts(e) && ReadableEvent(event);
    assigns e->state->cutting, e->state->phase;
    ensures ReadableTask(\result) && \result.event == event;
*/
static ace_task serve_task(const ace_endpoint *e, ace_event event, ace_table_key key,
                           ace_block wanted, ace_edit block1)
{
    e->state->cutting = ace_cutting_of(key, wanted, block1, false);
    e->state->phase = ACE_SERVING;
    ace_task task = ace_request_task(e, ACE_SERVE, ACE_NEWS_NONE, event);
    task.wanted = wanted;
    return task;
}

/*@ requires ValidEndpoint(e) && ReadableEvent(event) && ReadableMessage(passage.message);
    assigns *e->state, POOL(&e->responder), TOKENS(e);
    ensures ValidEndpoint(e) && Chore(\result);
*/
static ace_task answer_for_body(const ace_endpoint *e, ace_event event, ace_passage passage)
{
    ace_answered answered = draft_response(
        e, event,
        ace_give_block(&e->responder, &e->bodies, ace_now_ms(e), passage, true, passage.message));
    ace_task task = ace_request_report(e, ACE_NEWS_BLOCK, event);
    task.event.status = answered.status;
    task.code = answered.code;
    return task;
}

/* Asking for a later block of a response that is not kept must not carry out the request again. */
/*@ requires ValidParts(e) && ReadableMessage(request);
    assigns POOL(&e->responder);
    ensures ReadableMessage(\result.message);
*/
static ace_passage gather_body(const ace_endpoint *e, uint64_t serial, ace_message request)
{
    ace_passage passage = ace_take_block(&e->responder, &e->bodies, ace_now_ms(e),
                                         ace_peer_named(serial), request, false);
    ace_release_place(&e->responder, &e->bodies.uploads, passage.upload);
    if (passage.is_answered && passage.message.code == ACE_CODE_INCOMPLETE &&
        ace_blocks_read(request.options).block2.offset > 0)
        passage.message.code = ACE_CODE_BAD_REQUEST;
    return passage;
}

/* Gathering has written to memory, so the path is judged once more, as the application will read it. */
/*@ requires ValidEndpoint(e) && ReadableEvent(event);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && ReadableTask(\result) && Authorised(\result, &e->server->rs, now);
*/
static ACE_APART ace_task serve_block(const ace_endpoint *e, int64_t now, ace_event event)
{
    ace_passage passage = gather_body(e, event.serial, event.request);
    if (passage.is_answered)
        return answer_for_body(e, event, passage);
    event.request.payload = passage.message.payload;
    if (ace_rs_authorize(&e->server->rs, now, event.slot, event.request.code, event.path, false) !=
        ACE_OK)
        return ace_plain_task(ACE_REPORT);
    return serve_task(e, event, passage.key, passage.wanted, passage.block1);
}

ace_task ace_serve_event(const ace_endpoint *e, int64_t now, ace_event event)
{
    ace_blocks blocks = ace_blocks_read(event.request.options);
    bool is_get = event.request.code == ACE_GET;
    if (blocks.refusal != 0 || blocks.block1.size > 0 || (!is_get && blocks.block2.offset > 0))
        return serve_block(e, now, event);
    const ace_responder_state *messaging = e->responder.state;
    ace_edit kept = {ACE_EDIT_KEEP, 0, 0};
    ace_table_key key = {{0, 0, 0, 0}, 0};
    if (!is_get)
        key = ace_transfer_key(messaging->seed, ace_peer_named(event.serial), event.request);
    return serve_task(e, event, key,
                      ace_block_at_most(blocks.block2, messaging->current.block_size), kept);
}

/*@ requires ValidEndpoint(e) && ReadableEvent(event);
    requires Readable(answer.options) && Readable(answer.payload);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e);
*/
static ace_answered answer_get(const ace_endpoint *e, ace_event event, ace_answer answer)
{
    ace_passage passage = ace_passage_of(e->state->cutting);
    uint32_t observer = ace_enrol_observer(e, event, passage.wanted, answer);
    ace_answered answered = draft_response(
        e, event, ace_cut_representation(e, observer, passage.wanted, passage.block1, answer));
    if (observer != ACE_NOWHERE && (answered.status != ACE_OK || answered.code != ACE_CONTENT))
        ace_responder_forget(&e->responder, event.slot);
    return answered;
}

ace_answered ace_endpoint_answer(const ace_endpoint *e, ace_task task, ace_answer answer)
{
    ace_answered unasked = {ACE_BAD_SETUP, 0};
    if (task.kind != ACE_SERVE || e->state->phase != ACE_SERVING)
        return unasked;
    e->state->phase = ACE_READY;
    if (task.is_notification)
        return ace_notify_observer(e, task.observer, answer);
    if (task.event.request.code == ACE_GET)
        return answer_get(e, task.event, answer);
    ace_message response = {
        .code = answer.code, .options = answer.options, .payload = answer.payload};
    return draft_response(e, task.event,
                          ace_cut_response(&e->responder, &e->bodies, ace_now_ms(e),
                                           e->state->cutting, false, true, response));
}

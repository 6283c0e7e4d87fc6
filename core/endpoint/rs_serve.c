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

/* Gives the body's place, or ACE_NOWHERE unless the part begins or continues one. A place's `value` is the
 * offset that is due. */
/*@ requires ValidParts(e);
    assigns PLACES(&e->responder.pool);
*/
static uint32_t place_for_part(const ace_endpoint *e, ace_table_key key, uint32_t offset)
{
    ace_table uploads = ace_part_table(&e->responder.pool, &e->bodies.uploads);
    uint32_t place = ace_table_find(uploads, ace_now_ms(e), key);
    if (offset > 0 && (place == ACE_NOWHERE || uploads.places[place].value != offset))
        return ACE_NOWHERE;
    place = ace_table_claim(uploads, ace_now_ms(e), key);
    if (place != ACE_NOWHERE)
        uploads.places[place].value = 0;
    return place;
}

/*@ requires ValidEndpoint(e) && ReadableEvent(event) && ValidBlock(blocks.block1);
    assigns ENDPOINT(e);
    ensures ValidEndpoint(e) && ReadableTask(\result);
    ensures \forall integer now;
      \old(Passed(event, &e->server->rs, now)) ==> Authorised(\result, &e->server->rs, now);
*/
static ACE_APART ace_task serve_part(const ace_endpoint *e, ace_event event, ace_blocks blocks)
{
    const ace_responder_state *messaging = e->responder.state;
    ace_block part = blocks.block1;
    ace_table_key key =
        ace_transfer_key(messaging->seed, ace_peer_named(event.serial), event.request);
    bool is_sound = part.more ? event.request.payload.size == part.size
                              : event.request.payload.size <= part.size;
    uint32_t place = is_sound ? place_for_part(e, key, part.offset) : ACE_NOWHERE;
    ace_passage refusal = {.message.code = is_sound ? ACE_CODE_INCOMPLETE : ACE_CODE_BAD_REQUEST};
    if (place == ACE_NOWHERE)
        return answer_for_body(e, event, refusal);
    e->state->upload = place;
    e->state->upload_end = part.more ? part.offset + part.size : 0;
    ace_task task =
        serve_task(e, event, key, ace_block_at_most(blocks.block2, messaging->current.block_size),
                   ace_block_edit(part));
    task.kind = ACE_WRITE;
    task.part = part;
    task.upload = place;
    return task;
}

ace_task ace_serve_event(const ace_endpoint *e, int64_t now, ace_event event)
{
    ace_blocks blocks = ace_blocks_read(event.request.options);
    bool is_get = event.request.code == ACE_GET;
    if (e->takes_parts && !is_get && blocks.refusal == 0 && blocks.block1.size > 0 &&
        blocks.block2.offset == 0)
        return serve_part(e, event, blocks);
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

/* True if the next part is due. Otherwise the body is over, whole or refused. */
/*@ requires ValidParts(e);
    assigns PLACES(&e->responder.pool);
*/
static bool continues_body(const ace_endpoint *e, uint32_t code)
{
    ace_table uploads = ace_part_table(&e->responder.pool, &e->bodies.uploads);
    uint64_t place = e->state->upload;
    bool continues = code / 32 == 2 && e->state->upload_end > 0 && place < uploads.count;
    if (continues)
        uploads.places[(uint32_t)place].value = e->state->upload_end;
    else
        ace_release_place(&e->responder, &e->bodies.uploads, place);
    return continues;
}

ace_answered ace_endpoint_answer(const ace_endpoint *e, ace_task task, ace_answer answer)
{
    ace_answered unasked = {ACE_BAD_SETUP, 0};
    if ((task.kind != ACE_SERVE && task.kind != ACE_WRITE) || e->state->phase != ACE_SERVING)
        return unasked;
    e->state->phase = ACE_READY;
    if (task.is_notification)
        return ace_notify_observer(e, task.observer, answer);
    if (task.event.request.code == ACE_GET)
        return answer_get(e, task.event, answer);
    ace_message response = {
        .code = answer.code, .options = answer.options, .payload = answer.payload};
    ace_message go_on = {.code = ACE_CODE_CONTINUE};
    if (task.kind == ACE_WRITE && continues_body(e, answer.code))
        response = go_on;
    return draft_response(e, task.event,
                          ace_cut_response(&e->responder, &e->bodies, ace_now_ms(e),
                                           e->state->cutting, false, true, response));
}

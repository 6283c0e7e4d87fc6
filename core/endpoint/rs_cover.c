#include "endpoint/rs_cover.h"

#include <acecore/oscore_restart.h>

#include "endpoint/rs_record.h"

void ace_open_cover(const ace_endpoint *e, ace_sender_key cover, ace_message plain)
{
    const ace_pool *pool = &e->responder.pool;
    e->state->cover = cover;
    ace_intake intake =
        ace_responder_open(&e->responder, ace_now_ms(e), cover.uploaded ? UINT64_MAX : cover.serial,
                           plain, ace_part_buffer(pool, &e->request));
    e->state->size = intake.bytes.size;
    e->state->phase = ACE_OPENED;
    if (intake.kind != ACE_SERVE)
        ace_note_draft(e, ace_part_fill(pool, &e->draft, intake.bytes), plain.code, true, true);
}

/* The replay window moves only once its top is stored (RFC 8613 section 7.5). Nothing tells an old
 * record, so the response never takes the request's nonce. */
ace_upload_check ace_check_upload(const ace_endpoint *e, ace_message outer)
{
    ace_oscore *context = e->as.context;
    ace_upload_check check = {.status = ACE_NO_CONTEXT};
    if (!context)
        return check;
    ace_window before = context->window;
    ace_verified verified =
        ace_oscore_verify_request(context, outer, ace_room(e->work->message, ACE_MAX_MESSAGE));
    ace_oscore_guard_nonce(context, true);
    uint64_t stored = e->state->stored.received;
    uint64_t received = ace_oscore_received_to_store(context->window, stored);
    e->state->window = context->window;
    context->window = before;
    return (ace_upload_check){verified.status,
                              {.request = verified.status == ACE_OK ? verified.message : outer,
                               .binding = verified.binding},
                              received != stored ? received : 0};
}

void ace_open_upload(const ace_endpoint *e, ace_event event)
{
    ace_sender_key cover = {.binding = event.binding, .uploaded = true};
    if (e->as.context)
        e->as.context->window = e->state->window;
    ace_open_cover(e, cover, event.request);
}

/*@ requires ValidParts(e) && ReadableMessage(response);
    assigns OWN_BYTES(e), *e->as.context;
*/
static ace_result seal_for_as(const ace_endpoint *e, ace_message response)
{
    ace_result result = {ACE_NOT_STORED, 0};
    if (!ace_with(ACE_PART_WORKFLOW) || !ace_has_number(e))
        return result;
    ace_protected sealed =
        ace_oscore_protect_response(e->as.context, e->state->cover.binding, response,
                                    ace_part_buffer(&e->responder.pool, &e->request));
    result.status = sealed.status;
    result.size = sealed.size;
    return result;
}

/*@ requires ValidEndpoint(e) && ReadableMessage(response);
    assigns OWN_BYTES(e), TOKENS(e);
    ensures ValidEndpoint(e);
*/
static ace_result seal_for_client(const ace_endpoint *e, ace_message response)
{
    return ace_rs_protect(e->server, ace_now_seconds(e),
                          ace_event_under(e->state->cover, ACE_DO_GATHER, 0, response), response,
                          ace_part_buffer(&e->responder.pool, &e->request));
}

/* Writes the protected response into `request`, which is no longer needed. */
/*@ requires ValidEndpoint(e) && ReadableMessage(response);
    assigns POOL(&e->responder), *e->as.context, TOKENS(e);
    ensures ValidEndpoint(e);
*/
static ace_result seal_under_cover(const ace_endpoint *e, ace_message response)
{
    ace_parsed block = ace_responder_cut(&e->responder, ace_now_ms(e), response);
    ace_result failed = {block.status, 0};
    if (block.status != ACE_OK)
        return failed;
    return e->state->cover.uploaded ? seal_for_as(e, block.message)
                                    : seal_for_client(e, block.message);
}

/* If the response to an upload is lost, the client posts the token itself. */
/*@ requires ValidParts(e) && Readable(datagram);
    assigns RESPONDER(&e->responder);
    ensures Chore(\result);
*/
static ace_task hand_over_response(const ace_endpoint *e, ace_bytes datagram, bool is_verified,
                                   bool has_effect)
{
    ace_response response = {datagram,
                             ace_stored_number(e->state->method),
                             is_verified,
                             has_effect,
                             is_verified && e->responder.state->current.peer.session == 0,
                             e->state->cover.uploaded};
    ace_responder_answer(&e->responder, ace_now_ms(e), response);
    ace_turn turn = ace_responder_take(&e->responder);
    return ace_send_task(turn.peer, turn.bytes, false);
}

/* RFC 8613 section 8.2 has the Max-Age of a refusal without protection. */
/*@ requires ValidParts(e);
    assigns RESPONDER(&e->responder);
    ensures Chore(\result);
*/
static ace_task send_sealed(const ace_endpoint *e, ace_result sealed)
{
    const ace_pool *pool = &e->responder.pool;
    bool is_sealed = sealed.status == ACE_OK;
    uint32_t size = is_sealed ? sealed.size
                              : ace_responder_refusal(&e->responder, sealed.status, 0,
                                                      ace_part_buffer(pool, &e->request));
    return hand_over_response(e, ace_part_bytes(pool, &e->request, size), is_sealed, is_sealed);
}

/* An empty ACK goes under no cover. */
ace_task ace_send_draft(const ace_endpoint *e)
{
    ace_bytes draft = ace_part_bytes(&e->responder.pool, &e->draft, e->state->size);
    bool needs_seal = ace_is_covered(e) && ace_coap_read(draft).message.code != 0;
    if (ace_with(ACE_PART_WORKFLOW) && needs_seal && e->state->cover.uploaded &&
        ace_must_reserve(e))
        return ace_reserve_task(e, ACE_FOR_RESPONSE);
    e->state->phase = ACE_READY;
    return needs_seal ? send_sealed(e, seal_under_cover(e, ace_coap_read(draft).message))
                      : hand_over_response(e, draft, e->state->is_verified, e->state->has_effect);
}

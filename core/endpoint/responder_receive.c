/* From a datagram to a whole request: receipts, duplicates and blocks. */
#include "base/numbers.h"
#include "endpoint/responder.h"
#include "oscore/serve.h"

/* What a response in a DTLS record takes beside its payload, at most. */
enum { RESPONSE_OVERHEAD = 96 };

/*@ requires Readable(bytes);
    assigns \nothing;
    ensures Readable(\result.bytes);
*/
static ace_intake intake_of(uint32_t kind, ace_bytes bytes, bool is_gathered)
{
    ace_intake intake = {kind, bytes, is_gathered, ACE_NOWHERE, {0, ACE_NOWHERE}};
    return intake;
}

/*@ requires ValidResponder(r);
    assigns *r->state, POOL(r), OBSERVERS(r);
    ensures Readable(\result.bytes);
*/
static ace_intake take_receipt(const ace_responder *r, int64_t now_ms, ace_peer from, bool is_reset,
                               uint16_t id)
{
    ace_bytes nothing = ace_view(0, 0);
    if (r->state->separates_due != ACE_NO_MOMENT)
        ace_string_put(&r->pool, &r->separates,
                       ace_separate_heard(ace_separates_of(r), now_ms, from, id), nothing);
    ace_intake intake = intake_of(ACE_IDLE, nothing, false);
    intake.arrived = ace_hear_observer(r, from, is_reset, id);
    return intake;
}

/*@ requires ValidResponder(r) && ReadableMessage(request);
    assigns r->state->current;
*/
static void note_sender(const ace_responder *r, ace_origin from, ace_message request, uint16_t id)
{
    uint32_t limit = from.max_message > 0 ? from.max_message : r->out.room;
    bool has_token = request.token.size <= sizeof r->state->token;
    ace_reply_to to = {.peer = from.peer,
                       .id = id,
                       .block_size =
                           (uint16_t)ace_block_size_within(r->block_size, limit, RESPONSE_OVERHEAD),
                       .is_confirmable = request.type == ACE_CON,
                       .token_size = has_token ? (uint8_t)request.token.size : 0,
                       .token = has_token ? ace_big_endian(request.token) : 0};
    r->state->current = to;
}

/*@ requires ValidResponder(r) && Readable(options) && Readable(datagram);
    assigns *r->state;
*/
static void note_datagram(const ace_responder *r, ace_origin from, ace_bytes options,
                          ace_bytes datagram)
{
    ace_responder_state *state = r->state;
    ace_bytes echo = ace_option_find(options, ACE_OPTION_ECHO).value;
    state->name = ace_request_name_of(state->seed, from.peer, datagram);
    state->upload = ACE_NOWHERE;
    state->is_late = false;
    state->is_to_many = from.is_to_many;
    state->has_echo = echo.size == ACE_ECHO_SIZE;
    if (echo.size == ACE_ECHO_SIZE)
        ace_copy(echo, state->echo);
}

/* What has become of one block. */
typedef struct {
    bool is_answered, is_refused;
    uint32_t size; /* of the answer, or of the whole request */
    uint32_t upload;
    ace_cutting cutting;
} block_result;

/* A refusal, a 2.31, or a later block. A non-confirmable request with a bad option gets none (RFC 7252
 * section 5.4.1). */
/*@ requires ValidResponder(r) && ReadableMessage(passage.message) && Writable(room);
    assigns *r->state, POOL(r), BUFFER(room);
    ensures \result.size <= room.size;
*/
static block_result write_block_answer(const ace_responder *r, int64_t now_ms, ace_passage passage,
                                       ace_buffer room)
{
    block_result result = {
        .is_answered = true, .is_refused = passage.message.code / 32 != 2, .upload = ACE_NOWHERE};
    if (passage.message.code == ACE_CODE_BAD_OPTION && !r->state->current.is_confirmable)
        return result;
    ace_parsed cut =
        ace_give_block(r, &r->transfers, now_ms, passage, false, ace_addressed(r, passage.message));
    result.size = cut.status == ACE_OK ? ace_coap_write(cut.message, room).size : 0;
    return result;
}

/* The token is taken from the state, since the request's own may lie in `room`. */
/*@ requires ValidResponder(r) && ReadableMessage(request) && Writable(room);
    assigns *r->state, BYTES(&r->pool), BUFFER(room);
    ensures \result.size <= room.size;
*/
static ace_result write_without_blocks(const ace_responder *r, ace_message request, ace_buffer room)
{
    ace_edits edits = {.block1.kind = ACE_EDIT_DROP, .block2.kind = ACE_EDIT_DROP};
    ace_bytes token = ace_current_token(r);
    ace_message whole = {request.type, request.code,    request.id,
                         token,        request.options, request.payload};
    ace_parsed edited = ace_edits_apply(edits, whole, ace_part_buffer(&r->pool, &r->options));
    ace_result result = {ACE_BAD_MESSAGE, 0};
    if (edited.status != ACE_OK)
        return result;
    result.size = ace_coap_write(edited.message, room).size;
    result.status = result.size > 0 ? ACE_OK : ACE_TOO_LARGE;
    return result;
}

/*@ requires ValidResponder(r) && ReadableMessage(passage.message) && Writable(room);
    assigns *r->state, BYTES(&r->pool), BUFFER(room);
    ensures \result.size <= room.size;
*/
static block_result write_whole_request(const ace_responder *r, ace_passage passage,
                                        ace_buffer room)
{
    bool is_asked = ace_serve_has(passage.message.options, ACE_OPTION_BLOCK2);
    ace_result whole = write_without_blocks(r, passage.message, room);
    block_result result = {.is_answered = true, .is_refused = true, .upload = passage.upload};
    if (whole.status != ACE_OK) {
        result.size = ace_responder_refusal(r, whole.status, -1, room);
        return result;
    }
    block_result served = {false, false, whole.size, passage.upload,
                           ace_cutting_of(passage.key, passage.wanted, passage.block1, is_asked)};
    return served;
}

/* Only an unprotected GET may be served anew for a later block. */
/*@ requires ValidResponder(r) && ReadableMessage(request) && Writable(room);
    assigns *r->state, POOL(r), BUFFER(room);
    ensures \result.size <= room.size;
*/
static block_result pass_block(const ace_responder *r, int64_t now_ms, ace_peer sender,
                               ace_message request, ace_buffer room)
{
    bool may_rerun = request.code == ACE_GET && !ace_serve_has(request.options, ACE_OPTION_OSCORE);
    ace_passage passage = ace_take_block(r, &r->transfers, now_ms, sender, request, may_rerun);
    return passage.is_answered ? write_block_answer(r, now_ms, passage, room)
                               : write_whole_request(r, passage, room);
}

/* What was sent in a session must not be mixed with, or fetched by, anything outside it. */
/*@ assigns \nothing; */
static ace_peer outer_sender(ace_peer from)
{
    return from.session != 0 ? ace_peer_named(from.session) : from;
}

/*@ requires ValidResponder(r) && ReadableMessage(request) && Writable(room);
    assigns *r->state, POOL(r), TIMERS(r), BUFFER(room);
    ensures Readable(\result.bytes);
*/
static ACE_APART ace_intake take_outer_block(const ace_responder *r, int64_t now_ms, ace_peer from,
                                             ace_message request, ace_buffer room)
{
    block_result result = pass_block(r, now_ms, outer_sender(from), request, room);
    ace_bytes bytes = ace_view(room.data, result.size);
    r->state->current.outer = result.cutting;
    r->state->upload = result.upload;
    if (!result.is_answered)
        return intake_of(ACE_SERVE, bytes, true);
    ace_response response = {.datagram = bytes, .has_effect = !result.is_refused};
    ace_intake intake = intake_of(ACE_IDLE, ace_view(0, 0), false);
    intake.kept = ace_responder_answer(r, now_ms, response);
    return intake;
}

/* The response to a request without blocks may yet be too long for one. */
/*@ requires ValidResponder(r) && ReadableMessage(request);
    assigns r->state->current.outer;
*/
static void note_whole_request(const ace_responder *r, ace_peer from, ace_message request)
{
    ace_cutting cutting = {.key = ace_transfer_key(r->state->seed, outer_sender(from), request),
                           .size = r->state->current.block_size};
    r->state->current.outer = cutting;
}

/*@ requires ValidResponder(r) && ReadableMessage(request) && Readable(datagram) && Writable(room);
    assigns *r->state, POOL(r), TIMERS(r), BUFFER(room);
    ensures Readable(\result.bytes);
*/
static ace_intake take_new_message(const ace_responder *r, int64_t now_ms, ace_peer from,
                                   bool minds_blocks, ace_message request, ace_bytes datagram,
                                   ace_buffer room)
{
    if (minds_blocks && (ace_serve_has(request.options, ACE_OPTION_BLOCK1) ||
                         ace_serve_has(request.options, ACE_OPTION_BLOCK2)))
        return take_outer_block(r, now_ms, from, request, room);
    if (minds_blocks)
        note_whole_request(r, from, request);
    return intake_of(ACE_SERVE, datagram, false);
}

/*@ requires ValidResponder(r) && ReadableMessage(message) && Readable(datagram);
    assigns *r->state, PLACES(&r->pool);
*/
static void note_message_from(const ace_responder *r, int64_t now_ms, ace_origin from,
                              bool is_request, ace_message message, ace_bytes datagram)
{
    uint16_t id = is_request && message.type == ACE_NON ? ace_next_id(r, now_ms, from.peer)
                                                        : (uint16_t)(message.id % 0x10000);
    note_sender(r, from, message, id);
    note_datagram(r, from, message.options, datagram);
}

ace_intake ace_responder_receive(const ace_responder *r, int64_t now_ms, ace_origin from,
                                 bool leaves_blocks, ace_bytes datagram, ace_buffer room)
{
    ace_parsed parsed = ace_coap_read(datagram);
    ace_message message = parsed.message;
    if (parsed.status == ACE_OK && message.code == 0 && message.type >= ACE_ACK)
        return take_receipt(r, now_ms, from.peer, message.type == ACE_RST,
                            (uint16_t)(message.id % 0x10000));
    bool is_request = ace_is_request(parsed);
    note_message_from(r, now_ms, from, is_request, message, datagram);
    ace_recalled recalled = ace_recall_response(r, now_ms);
    if (!recalled.is_known)
        return take_new_message(r, now_ms, from.peer, is_request && !leaves_blocks, message,
                                datagram, room);
    if (message.type == ACE_CON && !from.is_to_many)
        ace_queue_copy(r, from.peer, recalled.response);
    return intake_of(ACE_IDLE, ace_view(0, 0), false);
}

/* The port tells a context's name from a session's. */
ace_intake ace_responder_open(const ace_responder *r, int64_t now_ms, uint64_t context,
                              ace_message plain, ace_buffer room)
{
    ace_peer sender = ace_peer_named(context);
    sender.port = 1;
    block_result result = pass_block(r, now_ms, sender, plain, room);
    r->state->current.inner = result.cutting;
    ace_release_place(r, &r->transfers.uploads, result.upload);
    return intake_of(result.is_answered ? ACE_SEND : ACE_SERVE, ace_view(room.data, result.size),
                     true);
}

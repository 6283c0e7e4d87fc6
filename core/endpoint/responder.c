/* The request that is being served, and the datagram that is to be sent. */
#include "endpoint/responder.h"

#include <acecore/port.h>

#include "base/numbers.h"

ace_status ace_responder_start(const ace_responder *r)
{
    uint8_t seed[8];
    ace_responder_state *state = r->state;
    state->separates_due = ACE_NO_MOMENT;
    state->observers_due = ACE_NO_MOMENT;
    if (r->pool.bytes_needed == 0 || r->pool.bytes_needed > r->pool.byte_count ||
        r->pool.places_needed > r->pool.place_count)
        return ACE_NO_ROOM;
    if (!ace_port_random(ace_room(seed, sizeof seed)) ||
        !ace_port_random(ace_room(state->secret, sizeof state->secret)))
        return ACE_PORT_FAILED;
    state->seed = ace_big_endian(ace_view(seed, sizeof seed));
    return ACE_OK;
}

bool ace_is_request(ace_parsed parsed)
{
    return parsed.status == ACE_OK && parsed.message.type <= ACE_NON &&
           parsed.message.code >= ACE_GET && parsed.message.code < ACE_CODE(1, 0);
}

ace_bytes ace_current_token(const ace_responder *r)
{
    ace_responder_state *state = r->state;
    ace_buffer room = ace_room(state->token, sizeof state->token);
    return ace_written(ace_put_number(0, state->current.token, state->current.token_size, room),
                       room);
}

ace_message ace_addressed(const ace_responder *r, ace_message response)
{
    uint32_t type = r->state->current.is_confirmable ? ACE_ACK : ACE_NON;
    uint32_t id = r->state->current.id;
    ace_bytes token = ace_current_token(r);
    ace_message addressed = {type, response.code, id, token, response.options, response.payload};
    return addressed;
}

uint32_t ace_responder_refusal(const ace_responder *r, ace_status status, int32_t max_age,
                               ace_buffer room)
{
    uint8_t bytes[6];
    ace_buffer options = ace_room(bytes, sizeof bytes);
    ace_cursor end = {0, 0};
    if (max_age >= 0)
        end = ace_option_put_uint(end, ACE_OPTION_MAX_AGE, (uint32_t)max_age, options);
    ace_message refusal = {.code = ace_status_code(status),
                           .options = ace_written(end.size, options)};
    return ace_coap_write(ace_addressed(r, refusal), room).size;
}

ace_cutting ace_cutting_of(ace_table_key key, ace_block wanted, ace_edit block1, bool is_asked)
{
    uint64_t receipt = block1.kind == ACE_EDIT_SET ? block1.value % 0x1000000 + 1 : 0;
    ace_cutting cutting = {key, wanted.offset, wanted.size, receipt, is_asked};
    return cutting;
}

ace_passage ace_passage_of(ace_cutting cutting)
{
    ace_passage passage = {
        .wanted = {ace_stored_number(cutting.offset), ace_stored_number(cutting.size), false},
        .upload = ACE_NOWHERE,
        .key = cutting.key};
    if (cutting.block1 > 0)
        passage.block1 = ace_edit_number(ace_stored_number(cutting.block1 - 1));
    return passage;
}

void ace_responder_resume(const ace_responder *r, ace_reply_to to)
{
    r->state->current = to;
    r->state->is_late = true;
}

void ace_queue_datagram(const ace_responder *r, ace_peer to, uint32_t size)
{
    r->state->out_peer = to;
    r->state->out_size = size;
}

void ace_queue_copy(const ace_responder *r, ace_peer to, ace_bytes datagram)
{
    ace_queue_datagram(r, to, ace_part_fill(&r->pool, &r->out, datagram));
}

ace_turn ace_turn_of(uint32_t kind, ace_peer peer, ace_bytes bytes, uint32_t observer)
{
    ace_turn turn = {kind, peer, bytes, observer};
    return turn;
}

ace_turn ace_responder_take(const ace_responder *r)
{
    ace_bytes datagram = ace_part_bytes(&r->pool, &r->out, r->state->out_size);
    r->state->out_size = 0;
    return ace_turn_of(datagram.size > 0 ? ACE_SEND : ACE_IDLE, r->state->out_peer, datagram,
                       ACE_NOWHERE);
}

int64_t ace_responder_deadline(const ace_responder *r)
{
    const ace_responder_state *state = r->state;
    if (state->out_size > 0 || state->first_stirred > 0)
        return INT64_MIN;
    return ace_time_of(ace_sooner(state->separates_due, state->observers_due));
}

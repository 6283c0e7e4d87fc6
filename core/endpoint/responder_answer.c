/* From a whole response to a datagram: blocks, the limit on amplification, and separate responses. */
#include "endpoint/responder.h"

ace_parsed ace_cut_response(const ace_responder *r, const ace_transfer_parts *parts, int64_t now_ms,
                            ace_cutting cutting, bool only_if_asked, bool is_verified,
                            ace_message response)
{
    if (only_if_asked && !cutting.is_asked)
        cutting.size = 0;
    ace_parsed whole = {ACE_OK, response};
    if (cutting.block1 == 0 && cutting.offset == 0 &&
        (cutting.size == 0 || response.payload.size <= cutting.size))
        return whole;
    return ace_give_block(r, parts, now_ms, ace_passage_of(cutting), is_verified, response);
}

ace_parsed ace_responder_cut(const ace_responder *r, int64_t now_ms, ace_message response)
{
    return ace_cut_response(r, &r->transfers, now_ms, r->state->current.inner, true, true,
                            response);
}

/* Gives the size in `r->out`, or 0 if it does not fit. */
/*@ requires ValidResponder(r) && ReadableMessage(message);
    assigns POOL(r);
*/
static uint32_t write_first_block(const ace_responder *r, int64_t now_ms, ace_response response,
                                  ace_message message)
{
    if (message.code == 0)
        return ace_part_write(&r->pool, &r->out, message);
    ace_parsed cut = ace_cut_response(r, &r->transfers, now_ms, r->state->current.outer,
                                      response.is_cut, response.is_verified, message);
    return cut.status == ACE_OK ? ace_part_write(&r->pool, &r->out, cut.message) : 0;
}

/*@ requires ValidResponder(r);
    assigns *r->state, POOL(r), TIMERS(r);
*/
static void send_separately(const ace_responder *r, int64_t now_ms, uint16_t id, bool is_verified,
                            uint32_t size)
{
    ace_peer to = r->state->current.peer;
    uint32_t count =
        size > 0 ? ace_separate_transmissions(r->state->current.is_confirmable, is_verified, size)
                 : 0;
    uint32_t place = ace_separate_sent(ace_separates_of(r), now_ms, to, id, count);
    ace_string_put(&r->pool, &r->separates, place, ace_part_bytes(&r->pool, &r->out, size));
    r->state->separates_due = ACE_AT_ONCE;
    ace_queue_datagram(r, to, count > 0 ? size : 0);
}

/*@ requires ValidResponder(r) && Readable(response.datagram);
    assigns *r->state, POOL(r), TIMERS(r);
*/
static ACE_APART void answer_late(const ace_responder *r, int64_t now_ms, ace_response response)
{
    ace_message given = ace_coap_read(response.datagram).message;
    uint32_t type = r->state->current.is_confirmable ? ACE_CON : ACE_NON;
    uint16_t id = ace_next_id(r, now_ms, r->state->current.peer);
    ace_message message = {type, given.code, id, given.token, given.options, given.payload};
    uint32_t size = given.code != 0 ? write_first_block(r, now_ms, response, message) : 0;
    send_separately(r, now_ms, id, response.is_verified, size);
}

/* With ACE_OK, the response has passed. */
/*@ requires ValidResponder(r) && Readable(response.datagram);
    assigns POOL(r);
*/
static ace_result write_within_limit(const ace_responder *r, int64_t now_ms, ace_response response)
{
    const ace_responder_state *state = r->state;
    ace_result result = {ACE_OK, 0};
    if (response.datagram.size == 0)
        return result;
    result.size = write_first_block(r, now_ms, response, ace_coap_read(response.datagram).message);
    ace_buffer out = ace_part_buffer(&r->pool, &r->out);
    if (response.is_verified || state->current.peer.session != 0 || result.size > out.size)
        return result;
    return ace_limit_amplification(state->secret, now_ms, state->current.peer,
                                   ace_view(state->echo, state->has_echo ? ACE_ECHO_SIZE : 0),
                                   result.size, out);
}

/* What was sent to many gets no error, Reset or ACK (RFC 7252 sections 8.1 and 8.2). */
/*@ requires ValidResponder(r) && Readable(datagram);
    assigns *r->state;
*/
static void send_at_once(const ace_responder *r, ace_bytes datagram)
{
    if (!r->state->is_to_many || (datagram.size > 1 && datagram.data[1] / 32 == 2))
        ace_queue_datagram(r, r->state->current.peer, datagram.size);
}

ace_reply_place ace_responder_answer(const ace_responder *r, int64_t now_ms, ace_response response)
{
    ace_reply_place nowhere = {ACE_REPLY_UNVERIFIED, ACE_NOWHERE};
    if (r->state->is_late) {
        answer_late(r, now_ms, response);
        return nowhere;
    }
    ace_result written = write_within_limit(r, now_ms, response);
    ace_bytes datagram = ace_part_bytes(&r->pool, &r->out, written.size);
    send_at_once(r, datagram);
    /* An unprotected refusal has changed nothing, so it is worked out again, from all its blocks. */
    if (!response.is_verified && !response.has_effect)
        return nowhere;
    ace_release_place(r, &r->transfers.uploads, r->state->upload);
    return written.status == ACE_OK ? ace_keep_response(r, now_ms, response, datagram) : nowhere;
}

/*@ requires ValidResponder(r);
    assigns *r->state, POOL(r), TIMERS(r);
*/
static void repeat_separate(const ace_responder *r, int64_t now_ms)
{
    ace_separates waiting = ace_separates_of(r);
    ace_separate_turn turn = ace_separate_due(waiting, now_ms);
    r->state->separates_due = ace_moment_of(turn.next_ms);
    if (turn.place >= waiting.table.count)
        return;
    ace_queue_copy(r, waiting.table.places[turn.place].key.sender,
                   ace_string_get(&r->pool, &r->separates, turn.place));
    if (turn.is_last)
        ace_string_put(&r->pool, &r->separates, turn.place, ace_view(0, 0));
}

ace_turn ace_responder_next(const ace_responder *r, int64_t now_ms)
{
    if (r->state->out_size == 0 && ace_moment_of(now_ms) >= r->state->separates_due)
        repeat_separate(r, now_ms);
    return r->state->out_size > 0 ? ace_responder_take(r) : ace_tend_observers(r, now_ms);
}
